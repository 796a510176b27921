// The optional base shear of a building on the chosen site.

import { Latest, ask } from "./api.js";
import { Findings, buildingNotices, checkTable, irregularities } from "./check-table.js";
import { say } from "./config.js";
import { byId, el, fill, table } from "./dom.js";
import { about, number, subscripted, unit, withDecimalMark } from "./format.js";
import { problemMessage } from "./messages.js";
import { onResult } from "./site.js";
import { siteAndLog } from "./soil.js";
import { BUILDING_KEYS, clear, edition, state, update, watch } from "./state.js";

const [section, form, rows, output] = ["shear", "shear-form", "storey-rows", "shear-result"].map(
  byId,
);
const STOREY_FIELDS = ["count", "height_m", "weight_kn"];
const STEPS = ["r", "ie", "i", "hn", "ta", "t_max", "t", "c", "cs", "w"];
const STOREY_COLUMNS = ["elevation", "force", "shear"];

const findings = new Findings(section);
const request = new Latest(output);
let site;
let accepted = null;
let isAwaited = false; // the user has just asked, and the answer may come below the screen

/** The building whose base shear is on show, as the service takes it, or null. */
export const shownBuilding = () => accepted;

export function startShear() {
  for (const key of ["period", "r", "i"]) form.elements[key].value = withDecimalMark(state[key]);
  for (const key of ["system", "rho"]) form.elements[key].value = state[key];
  findings.written = state.irregular;
  (state.storeys ? state.storeys.split("_") : ["1"]).forEach(addRow);
  section.open = Boolean(state.storeys);
  byId("add-storeys").addEventListener("click", () => addRow("1").querySelector("input").focus());
  form.addEventListener("submit", submit);
  form.addEventListener("input", withdraw);
  form.addEventListener("reset", () => {
    withdraw();
    fill(rows);
    addRow("1");
  });
  watch(["edition"], showFieldsOfEdition);
  watch(BUILDING_KEYS, calculate);
  onResult((result) => {
    site = result;
    section.hidden = !site?.design;
    calculate();
  });
}

/** A result must not stand beside inputs that are no longer its own. */
function withdraw() {
  clear(BUILDING_KEYS);
  fill(output);
}

function showFieldsOfEdition() {
  const isZoned = Boolean(edition().zones); // such an edition has no table of systems here
  const { system, rho, r, i } = form.elements;
  system.closest("label").hidden = rho.closest("label").hidden = isZoned;
  findings.block.hidden = isZoned;
  byId("own-factors").hidden = !isZoned;
  system.required = !isZoned;
  r.required = i.required = isZoned;
}

/** In the address, a row is count, height and weight, as in `5x3.5x6000`. */
function addRow(written) {
  const row = byId("storey-row").content.firstElementChild.cloneNode(true);
  const values = written.split("x");
  row.querySelectorAll("input").forEach((box, index) => {
    Object.assign(box, { defaultValue: withDecimalMark(values[index] ?? ""), required: true });
  });
  row.querySelector("button").addEventListener("click", () => {
    row.remove();
    withdraw();
    if (!rows.children.length) addRow("1");
    byId("add-storeys").focus();
  });
  return rows.appendChild(row);
}

function submit(event) {
  event.preventDefault();
  // An x or an underscore would shift the fields of the address; the server refuses the stand-in.
  const plain = (box) => box.value.trim().replace(/[x_]/g, "?");
  const storeys = [...rows.children].map((row) =>
    [...row.querySelectorAll("input")].map(plain).join("x"),
  );
  const numbers = ["period", "rho", "r", "i"].map((key) => [key, plain(form.elements[key])]);
  isAwaited = true;
  update({
    system: form.elements.system.value,
    storeys: storeys.join("_"),
    irregular: findings.written,
    ...Object.fromEntries(numbers),
  });
}

function building() {
  const storey = (written) =>
    Object.fromEntries(written.split("x").map((value, at) => [STOREY_FIELDS[at], value]));
  const common = { storeys: state.storeys.split("_").map(storey), period_s: state.period };
  const { system, rho, r, i } = state;
  if (edition().zones) return r && { ...common, system, sni2002: { r, i } };
  return system && { ...common, system, rho, irregularities: irregularities(state.irregular) };
}

function calculate() {
  request.cancel();
  accepted = null;
  const body = { ...siteAndLog(), building: state.storeys && building() };
  if (!site?.design || !body.building) return fill(output);
  request.run(
    (signal) => ask("v1/shear", { body, signal }),
    (result) => {
      accepted = body.building;
      show(describe(result));
    },
    (problem) => show(problemMessage(problem, calculate)),
  );
}

function show(content) {
  fill(output, content);
  if (isAwaited) output.firstElementChild.scrollIntoView({ block: "nearest" });
  isAwaited = false;
}

/** Whether the system is permitted, as a row like those of the other checks. */
function systemCheck({ permitted, clause, message }) {
  const result = { true: "passes", false: "fails", null: "incomplete" }[permitted];
  return { code: "system", name: say("System and height"), result, clause, message };
}

function describe(answer) {
  const { figures, columns, storeys, permission, governs, is_estimate: estimate } = answer;
  const checks = permission ? [systemCheck(permission), ...answer.checks] : [];
  const written = ({ value, decimals, unit: itsUnit }) => [
    el("data", { value }, number(value, decimals)),
    unit(itsUnit),
  ];
  const step = (figure) => [
    [subscripted(figure.symbol), figure.name, el("small", {}, figure.clause)],
    written(figure),
  ];
  const headline = (key) =>
    el(
      "div",
      {},
      el("dt", {}, figures[key].name, ", ", subscripted(figures[key].symbol)),
      el("dd", { "data-figure": key }, about(estimate), written(figures[key])),
    );
  return [
    el(
      "div",
      { class: estimate ? "verdict estimate" : "verdict" },
      estimate && el("p", {}, el("b", {}, say("ESTIMATE, not for final design"))),
      el("dl", {}, headline("v")),
    ),
    checks.length > 0 && checkTable(checks),
    table(
      null,
      STEPS.filter((key) => key in figures).map((key) => step(figures[key])),
      { class: "figures steps" },
    ),
    governs && el("p", { class: "hint" }, governs.message),
    storeys.length > 0 && storeyTable(storeys, columns),
    buildingNotices(answer, checks),
  ];
}

function storeyTable(storeys, columns) {
  const heading = (key) =>
    el(
      "span",
      { title: columns[key].name },
      subscripted(columns[key].symbol),
      ` (${columns[key].unit})`,
    );
  const row = (storey) => [
    storey.name,
    ...STOREY_COLUMNS.map((key) => number(storey[key], columns[key].decimals)),
  ];
  return table([say("Storey"), ...STOREY_COLUMNS.map(heading)], [...storeys].reverse().map(row), {
    id: "storey-forces",
  });
}

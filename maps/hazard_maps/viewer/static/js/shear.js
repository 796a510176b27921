// The optional base shear of a building on the chosen site.

import { Latest, Problem, ask } from "./api.js";
import { say } from "./config.js";
import { byId, el, fill, table } from "./dom.js";
import { about, number, subscripted, unit, withDecimalMark } from "./format.js";
import { noticeList, problemMessage } from "./messages.js";
import { lookupQuery, onResult } from "./site.js";
import { BUILDING_KEYS, clear, state, update, watch } from "./state.js";

const [section, form, rows, output] = ["shear", "shear-form", "storey-rows", "shear-result"].map(
  byId,
);
const STOREY_FIELDS = ["count", "height_m", "weight_kn"];
const STEPS = ["r", "ie", "i", "hn", "ta", "t_max", "t", "c", "cs", "w"];
const STOREY_COLUMNS = ["elevation", "force", "shear"];
// "6.000" is six thousand in Indonesia and six elsewhere, and a wrong guess is not seen.
const AMBIGUOUS = /^\d{1,3}([.,]\d{3})+([.,]\d*)?$/;

const request = new Latest(output);
let site;
let accepted = null;

/** The building whose base shear is on show, as the service takes it, or null. */
export const shownBuilding = () => accepted;

export function startShear() {
  for (const key of ["period", "r", "i"]) form.elements[key].value = withDecimalMark(state[key]);
  form.elements.rho.value = state.rho;
  (state.storeys ? state.storeys.split("_") : ["1"]).forEach(addRow);
  section.open = Boolean(state.storeys);
  section.addEventListener("toggle", listSystems);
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
  const is2002 = state.edition === "2002";
  const { system, rho, r, i } = form.elements;
  system.closest("label").hidden = rho.closest("label").hidden = is2002;
  byId("factors-2002").hidden = !is2002;
  system.required = !is2002;
  r.required = i.required = is2002;
}

async function listSystems() {
  const select = form.elements.system;
  if (!section.open || select.length > 1) return;
  try {
    const { systems } = await ask("v1/systems");
    const label = ({ name, abbreviations: [short], r }) =>
      `${short ? `${short} – ` : ""}${name} (R = ${withDecimalMark(r)})`;
    fill(
      select,
      select.options[0],
      systems.map((system) => el("option", { value: system.key }, label(system))),
    );
    select.value = state.system;
  } catch (problem) {
    fill(output, problemMessage(problem, listSystems));
  }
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
  const weights = [...rows.querySelectorAll("[name=weight_kn]")].map((box) => box.value.trim());
  const unclear = weights.find((typed) => AMBIGUOUS.test(typed));
  if (unclear)
    return fill(output, problemMessage(new Problem(say("ambiguous_weight", { typed: unclear }))));
  // An x or an underscore would shift the fields of the address; the server refuses the stand-in.
  const plain = (box) => box.value.trim().replace(",", ".").replace(/[x_]/g, "?");
  const storeys = [...rows.children].map((row) =>
    [...row.querySelectorAll("input")].map(plain).join("x"),
  );
  const numbers = ["period", "rho", "r", "i"].map((key) => [key, plain(form.elements[key])]);
  update({
    system: form.elements.system.value,
    storeys: storeys.join("_"),
    ...Object.fromEntries(numbers),
  });
}

function building() {
  const storey = (written) =>
    Object.fromEntries(written.split("x").map((value, at) => [STOREY_FIELDS[at], value]));
  const common = { storeys: state.storeys.split("_").map(storey), period_s: state.period };
  if (state.edition !== "2002")
    return state.system && { ...common, system: state.system, rho: state.rho };
  return state.r && { ...common, system: state.system, sni2002: { r: state.r, i: state.i } };
}

function calculate() {
  request.cancel();
  accepted = null;
  const body = { site: lookupQuery(), building: state.storeys && building() };
  if (!site?.design || !body.building) return fill(output);
  request.run(
    (signal) => ask("v1/shear", { body, signal }),
    (result) => {
      accepted = body.building;
      fill(output, describe(result));
    },
    (problem) => fill(output, problemMessage(problem, calculate)),
  );
}

function describe({
  figures,
  columns,
  storeys,
  permission,
  governs,
  notices,
  is_estimate: estimate,
}) {
  const written = ({ value, decimals, unit: itsUnit }) => [
    el("data", { value }, number(value, decimals)),
    unit(itsUnit),
  ];
  const step = (figure) => [
    [subscripted(figure.symbol), el("small", {}, figure.name)],
    written(figure),
    el("small", {}, figure.clause),
  ];
  const headline = (key) =>
    el(
      "div",
      {},
      el("dt", {}, figures[key].name, ", ", subscripted(figures[key].symbol)),
      el("dd", { "data-figure": key }, about(estimate), written(figures[key])),
    );
  const own = notices.filter(
    ({ code, message }) =>
      !site.notices.some((told) => told.code === code) && message !== permission?.message,
  );
  return [
    el(
      "div",
      { class: estimate ? "verdict estimate" : "verdict" },
      estimate && el("p", {}, el("b", {}, say("estimate_mark"))),
      el("dl", {}, headline("v")),
    ),
    permission &&
      el(
        "p",
        { class: permission.permitted === false ? "message error" : "hint" },
        permission.message,
      ),
    table(
      null,
      STEPS.filter((key) => key in figures).map((key) => step(figures[key])),
      { class: "figures steps" },
    ),
    governs && el("p", { class: "hint" }, governs.message),
    storeys.length > 0 && storeyTable(storeys, columns),
    own.length > 0 && noticeList(own),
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
  return table([say("storey"), ...STOREY_COLUMNS.map(heading)], [...storeys].reverse().map(row), {
    id: "storey-forces",
  });
}

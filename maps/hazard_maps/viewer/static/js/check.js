// The building check, from a workbook of ETABS or a building file.
// The file is sent once. What was read from it is then checked at each site.

import { Latest, ask } from "./api.js";
import { Findings, buildingNotices, checkTable, irregularities, outcome } from "./check-table.js";
import { say } from "./config.js";
import { byId, el, fill } from "./dom.js";
import { bringUp, chooseFile, copyOf, filledIn, formOf, pointAt } from "./files.js";
import { isUrgent, problemMessage, toast } from "./messages.js";
import { MissingForm } from "./missing-form.js";
import { lookupQuery, onResult } from "./site.js";
import { siteAndLog } from "./soil.js";
import { DEFAULTS, state, update } from "./state.js";

const [section, form, output] = ["check", "workbook-form", "check-result"].map(byId);
const findings = new Findings(section);
const missing = new MissingForm(form, findings, (isForReading) =>
  isForReading ? readAgain() : check(),
);
const request = new Latest(output);
let file = null; // promises of copies
let details = null;
let isNew = false; // no answer for this file has been shown yet
let site;
let read = null;
let accepted = null;

/** The building whose check is on show, as the service takes it, or null. */
export const checkedBuilding = () => accepted;

export function startCheck() {
  const setDetails = chooseFile(byId("details-file"), (chosen) => {
    details = chosen && copyOf(chosen);
    readAgain();
  });
  const take = (chosen) => {
    [file, isNew] = [chosen && copyOf(chosen), true];
    form.reset();
    form.hidden = /\.(toml|json)$/i.test(chosen?.name);
    findings.written = "";
    missing.clear();
    byId("check-inputs").hidden = !chosen;
    setDetails(null);
    if (chosen) bringUp(section);
  };
  chooseFile(byId("check-file"), take, "building");
  form.addEventListener("change", readAgain);
  form.addEventListener("submit", (event) => event.preventDefault());
  findings.block.addEventListener("input", check);
  onResult((result) => {
    site = result;
    check();
  });
}

function readAgain() {
  read = null;
  check();
}

function check() {
  request.cancel();
  accepted = null;
  const prompt = (text) => fill(output, el("p", { class: "message" }, text));
  if (!file) return fill(output);
  if (!site?.design)
    return prompt(say("Choose a site that has a result, and the building is checked there."));
  if (!read) prompt(say("Reading the file…"));
  request.run(
    async (signal) => {
      read ??= await readFile(signal);
      const building = missing.addedTo(read);
      building.irregularities = irregularities(findings.written, read);
      return [building, await ask("v1/check", { body: { ...siteAndLog(), building }, signal })];
    },
    ([building, answer]) => {
      accepted = building;
      missing.ask(answer.missing);
      show(describe(answer));
    },
    (problem) => {
      const { field, missing: lacking } = problem.details ?? {};
      if (field === "risk" && isNew && read?.risk && state.risk === DEFAULTS.risk)
        return takeRisk();
      if (!lacking) return show(problemMessage(problem, check), problem);
      missing.ask(lacking);
      const advice =
        field === "system"
          ? say("The workbook does not name its structural system. Choose it above.")
          : say("Choose or fill in above: {name}.", lacking[0]);
      show(el("p", { class: "message" }, advice), problem);
    },
  );
}

/** Without the chosen risk category, so that a file that states another is still read. */
async function readFile(signal) {
  const chosen = !form.hidden && { ...filledIn(form), ...missing.forReading };
  const fields = { ...lookupQuery(), risk: null, ...chosen };
  const body = formOf({ ...fields, file: await file, details: await details });
  const { building } = await ask("v1/check/file", { body, signal });
  signal.throwIfAborted();
  return building;
}

function takeRisk() {
  isNew = false;
  toast(say("The risk category is now {risk}, as the building file says.", read));
  update({ risk: read.risk });
}

function show(content, problem) {
  fill(output, content);
  pointAt(form, problem);
  if (isNew && section.open) section.scrollIntoView({ block: "start" });
  if (!problem) isNew = false;
}

function describe(answer) {
  const { name, verdict, summary, checks, category, site: at, is_estimate: estimate } = answer;
  return [
    el(
      "div",
      { id: "check-verdict", "data-result": verdict },
      el("p", {}, outcome(verdict), name && el("span", {}, name)),
      el("p", {}, summary),
      el(
        "p",
        { class: "hint" },
        say(
          "{standard}, site class {site_class}, risk category {risk}, design category {category}",
          { ...at, ...at.source, category },
        ),
      ),
      estimate && el("p", { class: "estimate-mark" }, say("ESTIMATE, not for final design")),
    ),
    buildingNotices({ ...answer, notices: answer.notices.filter(isUrgent) }, checks),
    checkTable(checks),
    buildingNotices(
      { ...answer, notices: answer.notices.filter((each) => !isUrgent(each)) },
      checks,
    ),
  ];
}

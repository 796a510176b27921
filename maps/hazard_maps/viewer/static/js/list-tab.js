// Dropping in a site list: sending it, showing what comes back, and downloading the result.

import { Latest, upload, uploadJob } from "./api.js";
import { columnsOf } from "./batch-answer.js";
import { config, say } from "./config.js";
import { byId, el, fill } from "./dom.js";
import { save } from "./downloads.js";
import { chooseFile, filledIn, formWith, pointAt } from "./files.js";
import { setHazardVisible } from "./hazard-layers.js";
import { officialChoices } from "./list-official.js";
import { summarise } from "./list-summary.js";
import { noticeList, problemMessage } from "./messages.js";
import { SiteList } from "./site-list.js";
import { state, update, watch } from "./state.js";
import { loadStore } from "./stored.js";

const CHOICES = ["edition", "site_class", "risk", "conservative", "fix_positions", "existing"];

const [picker, progress, output, alert, actions] = [
  "file",
  "progress",
  "result",
  "error",
  "actions",
].map((part) => byId(`list-${part}`));
const reading = byId("list-reading");
const readingForm = reading.querySelector("form");
const request = new Latest(output);
let form = null; // a promise of the form that holds the file
let list = null;
let isFramed = false;
let asked = null; // the query that the list on show, or on its way, answers
let official = ""; // the parameter that the user chose for this file, to ask the ministry

const isServed = ({ edition }) => config.editions[edition].hasOfficialService;

export const listIsOnMap = () => state.tab === "list" && list !== null;

function query() {
  const { lat, lon, column: otherColumns = [], ...others } = filledIn(readingForm);
  const column = [lat && `lat=${lat}`, lon && `lon=${lon}`, ...otherColumns];
  const choices = Object.fromEntries(CHOICES.map((key) => [key, state[key]]));
  // Existing buildings are held against today's edition, whichever map is on show.
  if (state.existing) choices.edition = config.defaultEdition;
  if (official && isServed(choices)) choices[official] = true;
  return { ...choices, ...others, column };
}

export function startListTab() {
  const setFile = chooseFile(picker, take, "list");
  readingForm.addEventListener("submit", (event) => {
    event.preventDefault();
    reading.open = false;
    evaluate();
  });
  progress
    .querySelector("button")
    .addEventListener("click", () => (official ? askMinistry("") : setFile(null)));
  const button = actions.querySelector("button");
  button.addEventListener("click", async () => {
    const [{ value: format, dataset }] = byId("list-format").selectedOptions;
    const options = { ...asked, format, decimal_comma: "decimalComma" in dataset };
    save(button, alert, "v1/batch", { query: options, body: await form }, `sites.${format}`);
  });
  watch(["maps"], () => (asked = null));
  watch(["tab", "maps", ...CHOICES], () => {
    if (state.tab === "list" && form && JSON.stringify(asked) !== JSON.stringify(query()))
      evaluate();
    else showOnMap();
  });
}

function askMinistry(parameter) {
  official = parameter;
  evaluate();
  if (!parameter) loadStore(); // with what was answered before the user stopped
}

function take(file) {
  official = "";
  [form, isFramed, asked] = [file && formWith(file), false, null];
  readingForm.reset();
  Object.assign(reading, { hidden: !file, open: false });
  update({ tab: "list" });
  if (!asked) evaluate();
}

function evaluate() {
  request.cancel();
  setList(null);
  fill(alert);
  pointAt(readingForm);
  fill(byId("list-read-as"));
  progress.hidden = !form;
  if (!form) return;
  asked = query();
  showProgress(0);
  reveal(progress);
  request.run(
    async (signal) =>
      (official ? uploadJob : upload)("v1/batch", {
        query: asked,
        body: await form,
        signal,
        onProgress: showProgress,
        onNews: showNews,
      }),
    (answer) => {
      progress.hidden = true;
      setList(new SiteList(columnsOf(answer), answer.summary.existing));
      showReading(answer.summary);
      const choices = isServed(asked) && officialChoices(list, askMinistry);
      if (choices) output.querySelector(".estimate-mark")?.after(choices);
      if (official) loadStore();
      reveal(output.querySelector(".totals"));
    },
    (problem) => {
      progress.hidden = true;
      reading.open = !problem.isPassing;
      pointAt(readingForm, problem);
      fill(alert, problemMessage(problem, evaluate));
      reveal(alert);
    },
  );
}

// A phone's lowered sheet has room for one thing at a time.
const reveal = (part) => part.scrollIntoView({ block: "nearest" });

/** What was inferred is said openly, as it may be wrong. */
function showReading({ columns, notes, unused_columns: unused }) {
  const roles = Object.entries(columns).map(([role, heading]) => `${role} = ${heading}`);
  const listed = (lines) => noticeList(lines.map((message) => ({ message })));
  const used = roles.length > 0 && listed([`${say("Columns used")}: ${roles.join("; ")}`]);
  fill(byId("list-read-as"), used);
  const lines = [
    ...notes,
    ...(unused.length
      ? [`${say("Columns that were copied but not used")}: ${unused.join("; ")}`]
      : []),
  ];
  if (!lines.length) return;
  const section = el("section", { id: "list-notes" }, el("h3", {}, say("Notices")), listed(lines));
  const summary = output.firstElementChild;
  summary.insertBefore(section, summary.querySelector("section:has(.rows)"));
}

/** The bar is exact while the file is sent; the server then answers in one piece. */
function showProgress(sent) {
  const [text, , bar] = progress.children;
  text.textContent =
    sent < 1
      ? say("Sending the file… {percent}%", { percent: Math.round(100 * sent) })
      : say("Evaluating the sites…");
  if (sent < 1) bar.value = sent;
  else bar.removeAttribute("value");
}

function showNews({ step, fraction }) {
  const [text, , bar] = progress.children;
  if (step) [text.textContent, bar.value] = [step, fraction];
}

function setList(next) {
  list?.hide();
  list = next;
  actions.hidden = !list;
  fill(output, list && summarise(list));
  fill(byId("colour-by"), list?.switcher());
  showOnMap();
}

function showOnMap() {
  const isShown = listIsOnMap();
  list?.hide();
  setHazardVisible(!isShown, "list");
  document.body.classList.toggle("shows-list", isShown);
  byId("colour-by").hidden = !isShown;
  if (!isShown) return;
  if (!isFramed)
    list.frame({
      paddingTopLeft: [24, byId("tools").offsetHeight + 30],
      paddingBottomRight: [24, 100],
    });
  isFramed = true;
  list.show();
}

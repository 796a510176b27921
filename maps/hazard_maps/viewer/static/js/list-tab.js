// Dropping in a site list: sending it, showing what comes back, and downloading the result.

import { Latest, upload } from "./api.js";
import { say } from "./config.js";
import { byId, fill } from "./dom.js";
import { save } from "./downloads.js";
import { setHazardVisible } from "./hazard-layers.js";
import { summarise } from "./list-summary.js";
import { problemMessage } from "./messages.js";
import { SiteList } from "./site-list.js";
import { state, update, watch } from "./state.js";

const [picker, progress, output, alert, actions] = ["file", "progress", "result", "error", "actions"].map((part) => byId(`list-${part}`));
const crsField = byId("list-crs");
const crs = crsField.querySelector("input");
const request = new Latest(output);
let file = null;
let list = null;
let isFramed = false;
let asked = null; // the query that the list on show, or on its way, answers

export const listIsOnMap = () => state.tab === "list" && list !== null;

const query = () => ({
  edition: state.edition,
  site_class: state.site_class,
  risk: state.risk,
  conservative: state.conservative,
  crs: crs.value.trim(),
});

function form() {
  const body = new FormData();
  body.append("file", file);
  return body;
}

export function startListTab() {
  picker.addEventListener("change", () => take(picker.files[0]));
  crs.addEventListener("change", evaluate);
  progress.querySelector("button").addEventListener("click", () => take(null));
  const button = actions.querySelector("button");
  button.addEventListener("click", () => {
    const format = byId("list-format").value;
    save(button, alert, "v1/batch", { query: { ...asked, format }, body: form() }, `sites.${format}`);
  });
  acceptDrops();
  watch(["tab", "edition", "site_class", "risk", "conservative"], () => {
    if (state.tab === "list" && file && JSON.stringify(asked) !== JSON.stringify(query())) evaluate();
    else showOnMap();
  });
}

function acceptDrops() {
  const veil = byId("drop-veil");
  const on = (type, act) =>
    window.addEventListener(type, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      act(event);
    });
  on("dragover", () => (veil.hidden = false));
  on("dragleave", ({ relatedTarget }) => (veil.hidden = !relatedTarget));
  on("drop", ({ dataTransfer }) => {
    veil.hidden = true;
    take(dataTransfer.files[0]);
  });
}

function take(chosen) {
  [file, isFramed, asked] = [chosen, false, null];
  picker.value = crs.value = ""; // so that the same file, once mended, can be chosen again
  crsField.hidden = true;
  byId("list-name").textContent = file?.name ?? say("drop_list");
  byId("list-hint").textContent = say(file ? "choose_another" : "list_formats");
  update({ tab: "list" });
  if (!asked) evaluate();
}

function evaluate() {
  request.cancel();
  setList(null);
  fill(alert);
  progress.hidden = !file;
  if (!file) return;
  asked = query();
  showProgress(0);
  request.run(
    (signal) => upload("viewer/sites", { query: asked, body: form(), signal, onProgress: showProgress }),
    ({ columns }) => {
      progress.hidden = true;
      setList(new SiteList(columns));
      crsField.hidden &&= !columns.status.length || list.measures.length > 0;
    },
    (problem) => {
      progress.hidden = true;
      crsField.hidden &&= problem.details?.field !== "crs";
      fill(alert, problemMessage(problem, evaluate));
    },
  );
}

/** The bar is exact while the file is sent; the server then answers in one piece. */
function showProgress(sent) {
  const [text, , bar] = progress.children;
  text.textContent = sent < 1 ? say("uploading", { percent: Math.round(100 * sent) }) : say("evaluating");
  if (sent < 1) bar.value = sent;
  else bar.removeAttribute("value");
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
  setHazardVisible(!isShown);
  document.body.classList.toggle("shows-list", isShown);
  byId("colour-by").hidden = !isShown;
  if (!isShown) return;
  if (!isFramed) list.frame({ paddingTopLeft: [24, byId("tools").offsetHeight + 30], paddingBottomRight: [24, 100] });
  isFramed = true;
  list.show();
}

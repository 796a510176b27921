// The form for values from the official service, or from anywhere else.

import { ask } from "./api.js";
import { config, say } from "./config.js";
import { byId, fill } from "./dom.js";
import { withDecimalMark } from "./format.js";
import { problemMessage, toast } from "./messages.js";
import { raiseSheet } from "./sheet.js";
import { onResult, ownValues } from "./site.js";
import { OWN_KEYS, clear, edition, state, update, watch } from "./state.js";
import { saveTyped, store } from "./stored.js";

const [section, form, saver, alert] = ["values", "form", "save", "error"].map((part) =>
  byId(`own-${part}`),
);
const boxes = [...form.querySelectorAll("input")];
const keyOf = (box) => edition().typed[box.name];
const refuse = (problem) => fill(alert, problemMessage(problem));

export function startOwnValues() {
  watch(["edition", "lat", "lon", "stored", ...OWN_KEYS], showState);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    useBoxes();
    section.closest(".scroll").scrollTo({ top: 0 });
  });
  saver.addEventListener("click", () => {
    useBoxes();
    fill(alert);
    const saved = () => toast(say("Saved for this site, as your own values."));
    saveTyped({ lat: state.lat, lon: state.lon, ...ownValues() }).then(saved, refuse);
  });
  form.addEventListener("paste", (event) => {
    const where = event.clipboardData.getData("text");
    if (!where.includes("=")) return;
    event.preventDefault();
    ask("v1/lookup", { query: { where } }).then(takePasted, refuse);
  });
  form.addEventListener("reset", () => clear(boxes.map(keyOf).filter(Boolean)));
  onResult((_, problem) => {
    for (const box of boxes) box.ariaInvalid = box.name === problem?.details?.field;
    section.open ||= boxes.some((box) => box.ariaInvalid === "true");
  });
}

function useBoxes() {
  const typed = boxes.filter(keyOf).map((box) => [keyOf(box), box.value.trim().replace(",", ".")]);
  update(Object.fromEntries(typed));
}

/** Make these the user's own values, under the edition that the ministry's service is for. */
export function takeValues(values) {
  const [year, { typed }] = Object.entries(config.editions).find(
    ([, each]) => each.hasOfficialService,
  );
  const own = Object.entries(typed).map(([name, key]) => [key, `${values[name] ?? ""}`]);
  update({ edition: year, tab: "site", ...Object.fromEntries(own) });
}

/** From the server's answer for the address of the ministry's result page. */
export function takePasted({ hazard }) {
  const pasted = Object.entries(hazard).filter(([, reading]) => reading?.quality === "user");
  if (!pasted.length) return;
  takeValues(Object.fromEntries(pasted.map(([name, { value }]) => [name, value])));
  toast(say("The values in the address were entered. Check that they are for this site."));
}

export function openOwnValues() {
  raiseSheet();
  section.open = true;
  section.scrollIntoView({ block: "start" });
  section.querySelector("button").focus({ preventScroll: true });
}

function showState() {
  section.hidden = !boxes.some(keyOf);
  byId("official-steps").hidden = !edition().hasOfficialService || !state.lat;
  saver.hidden = byId("official-steps").hidden || !store.may_ask;
  fill(alert);
  for (const box of boxes) {
    box.closest("label").hidden = !keyOf(box);
    box.value = withDecimalMark(state[keyOf(box)] ?? "");
  }
}

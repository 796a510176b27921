// The form for values from the official service, or from anywhere else.

import { byId } from "./dom.js";
import { withDecimalMark } from "./format.js";
import { raiseSheet } from "./sheet.js";
import { onResult } from "./site.js";
import { OWN_KEYS, clear, edition, state, update, watch } from "./state.js";

const [section, form] = ["own-values", "own-form"].map(byId);
const boxes = [...form.querySelectorAll("input")];
const keyOf = (box) => edition().typed[box.name];

export function startOwnValues() {
  watch(["edition", "lat", "lon", ...OWN_KEYS], showState);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const typed = boxes
      .filter(keyOf)
      .map((box) => [keyOf(box), box.value.trim().replace(",", ".")]);
    update(Object.fromEntries(typed));
    section.closest(".scroll").scrollTo({ top: 0 });
  });
  form.addEventListener("reset", () => clear(boxes.map(keyOf).filter(Boolean)));
  onResult((_, problem) => {
    for (const box of boxes) box.ariaInvalid = box.name === problem?.details?.field;
    section.open ||= boxes.some((box) => box.ariaInvalid === "true");
  });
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
  for (const box of boxes) {
    box.closest("label").hidden = !keyOf(box);
    box.value = withDecimalMark(state[keyOf(box)] ?? "");
  }
}

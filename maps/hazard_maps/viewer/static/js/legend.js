// The key to the map's colours.

import { map, say } from "./config.js";
import { el, fill } from "./dom.js";
import { levelText } from "./format.js";

const box = el("div", { id: "legend", class: "floating", hidden: true });
L.DomEvent.disableClickPropagation(box);
Object.assign(L.control({ position: "bottomleft" }), { onAdd: () => box }).addTo(map);

const faultMark = el("span", { class: "fault", hidden: true }, say("Faults"));

/** The faults stay while the layers change, so their mark is switched by itself. */
export const markFaults = (isShown) => (faultMark.hidden = !isShown);

/** `legend` is as the service gives it, or null. `marks` are pairs of a class and its meaning. */
export function showLegend(legend, marks = []) {
  box.hidden = !legend;
  if (!legend) return;
  const { title, unit, bands, note, undecided, is_estimate: isEstimate } = legend;
  const warns = isEstimate && legend.layer !== "uncertainty";
  fill(
    box,
    el(
      "p",
      { class: "legend-title" },
      el("b", {}, title, unit && ` (${unit === "s" ? say("s") : unit})`),
      note && el("span", { class: warns ? "estimate-mark" : "hint" }, note),
    ),
    el(
      "ol",
      { class: bands.length > 10 ? "ramp long" : "ramp" },
      bands.map((each) => band(each, unit)),
    ),
    el(
      "p",
      { class: "marks" },
      marks.map(([kind, text]) => el("span", { class: kind }, text)),
      undecided &&
        el(
          "span",
          {},
          el("i", { class: "swatch", style: `background:${undecided.colour}` }),
          ` ${undecided.label}`,
        ),
      faultMark,
    ),
  );
}

/** A class is named under its middle, and a range at its lower edge. */
function band({ colour, label, low }, unit) {
  const isClass = /^\w$/.test(label);
  return el(
    "li",
    { title: label, "aria-label": label },
    el("i", { style: `background:${colour}` }),
    isClass
      ? el("span", {}, label)
      : low != null && el("span", { class: "edge" }, levelText(low, unit)),
  );
}

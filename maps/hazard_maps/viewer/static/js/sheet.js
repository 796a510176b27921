// On a phone the panel is a sheet over the foot of the map, which is tapped or dragged open.

import { byId } from "./dom.js";

const DRAG_PIXELS = 24;
const [panel, handle] = ["panel", "sheet-handle"].map(byId);

function setRaised(raised) {
  panel.dataset.sheet = raised ? "high" : "low";
  handle.ariaExpanded = raised;
  if (!raised) for (const part of panel.querySelectorAll(".scroll")) part.scrollTop = 0;
}

export const raiseSheet = () => setRaised(true);
export const lowerSheet = () => handle.offsetHeight && setRaised(false);

export function startSheet() {
  const isRaised = () => panel.dataset.sheet === "high";
  handle.addEventListener("click", () => setRaised(!isRaised()));
  byId("stage").addEventListener("pointerdown", lowerSheet);

  let start;
  panel.addEventListener(
    "touchstart",
    ({ touches, target }) => {
      start = { y: touches[0].clientY, inContent: Boolean(target.closest(".scroll")) };
    },
    { passive: true },
  );
  panel.addEventListener(
    "touchmove",
    ({ touches }) => {
      const rise = start.y - touches[0].clientY;
      if (rise > DRAG_PIXELS) setRaised(true);
      else if (rise < -DRAG_PIXELS && !start.inContent) setRaised(false);
    },
    { passive: true },
  );
}

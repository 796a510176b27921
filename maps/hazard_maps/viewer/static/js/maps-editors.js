// The two folds in which a picture's reading is corrected: its legend and its control points.

import { say } from "./config.js";
import { byId, fill } from "./dom.js";
import { coloursOf, hasMeaning, legendEditor, rowsOf } from "./maps-legend.js";
import { markPoints, showLegend } from "./maps-picture.js";
import { hasPlace, placingOf, pointsEditor } from "./maps-points.js";

const [legend, points] = ["maps-legend", "maps-points"].map(byId);

/** `changing(key)` hears the corrections of the review's `rows`, `limits` or `placing`. */
export function drawEditors(review, scale, isBusy, changing) {
  const focused = document.activeElement?.ariaLabel;
  legend.hidden = points.hidden = !review;
  markPoints([]);
  if (!review) return;
  const listed = review.rows ?? rowsOf(review);
  const rows = review.limits == null ? listed : coloursOf(listed);
  showLegend(legend.open && !points.open && review.legend_box, rows);
  const placing = review.placing ?? placingOf(review);
  const isByCoast = review.coast && !review.placing;
  const setFold = (fold, summary, editor) => {
    fold.querySelector("small").textContent = summary;
    fill(fold.lastElementChild, fold.open && editor());
  };
  setFold(legend, say("{count} bands", { count: rows.length }), () =>
    legendEditor(rows, scale, changing("rows"), review.limits, (line) =>
      changing("limits")(line, true),
    ),
  );
  setFold(
    points,
    isByCoast
      ? say("placed by the coastline")
      : say("{count} points", { count: placing.point.length }),
    () => pointsEditor(placing, changing("placing")),
  );
  if (isBusy) markPoints([]);
  const controls = byId("maps-tab").querySelectorAll(".fold [aria-label]");
  [...controls].find(({ ariaLabel }) => ariaLabel === focused)?.focus();
}

/** What the corrections still lack, if anything. */
export function unfinished({ rows, limits, placing }) {
  if (limits == null && rows?.some(hasMeaning) && !rows.every(hasMeaning))
    return say("Give every band its value, or remove the band.");
  return (
    placing &&
    !placing.point.every(hasPlace) &&
    say("Give every control point its longitude and latitude, or remove the point.")
  );
}

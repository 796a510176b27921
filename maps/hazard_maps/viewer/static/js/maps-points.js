// A picture's control points, as a list and as marks on the picture.

import { say } from "./config.js";
import { el, linkButton } from "./dom.js";
import { withDecimalMark } from "./format.js";
import { removeButton, replaced, select } from "./maps-legend.js";
import { markPoints, pickPixel, pickPlace } from "./maps-picture.js";

const TOLERANCES = [6, 12, 25];

export const hasPlace = ({ lon = "", lat = "" }) => lon !== "" && lat !== "";

/** The keys of a spec that say where the picture lies. */
export const placingOf = ({ spec: { point = [], projection, tolerance, exclude } }) => ({
  point,
  projection,
  tolerance,
  exclude,
});

/**
 * `change(placing, isTyping)` gets the corrected keys, or null to place the picture by its
 * coastline. While the user is typing, the list must not be drawn again.
 */
export function pointsEditor(placing, change) {
  const replace = (index, point) =>
    change({ ...placing, point: replaced(placing.point, index, point) });
  const set = (index, changes) => replace(index, { ...placing.point[index], ...changes });
  const pixelFor = (index) =>
    pickPixel(
      say("Click where point {number} is in the picture. A cape or a small island is best.", {
        number: index + 1,
      }),
    );
  const move = async (index) => {
    const pixel = await pixelFor(index);
    if (pixel) set(index, { pixel });
  };
  const place = async (index, pixel) => {
    const at = await pickPlace(say("Now click the same place on this map. Zoom in to be exact."));
    const position = at && { lon: Number(at.lng.toFixed(3)), lat: Number(at.lat.toFixed(3)) };
    if (at || pixel) set(index, { ...(pixel && { pixel }), ...position });
  };
  const add = async () => {
    const pixel = await pixelFor(placing.point.length);
    if (pixel) await place(placing.point.length, pixel);
  };

  const line = (point, index) => {
    const number = index + 1;
    const degrees = (key, words) =>
      el("input", {
        value: typeof point[key] === "number" ? withDecimalMark(point[key]) : point[key],
        placeholder: words,
        "aria-label": `${words} ${number}`,
        oninput: ({ target }) => {
          const typed = { ...placing.point[index], [key]: target.value.trim() };
          placing = { ...placing, point: replaced(placing.point, index, typed) };
          change(placing, true);
        },
      });
    const moving = {
      "aria-label": say("Move point {number}", { number }),
      onclick: () => move(index),
    };
    return el(
      "li",
      {},
      el("button", { type: "button", class: "point-number", ...moving }, number),
      degrees("lon", say("Longitude")),
      degrees("lat", say("Latitude")),
      linkButton(say("On the map"), () => place(index)),
      removeButton(say("Remove point {number}", { number }), () => replace(index, null)),
    );
  };
  const setting = (words, key, options) =>
    el(
      "label",
      { class: "field" },
      el("span", {}, words),
      select({ "aria-label": words }, options, placing[key], (value) =>
        change({ ...placing, [key]: value || null }),
      ),
    );

  const pixels = placing.point.map(({ pixel }) => pixel);
  markPoints(pixels, { moved: (index, pixel) => set(index, { pixel }), chosen: move });
  return [
    el(
      "p",
      { class: "hint" },
      say(
        "The pink coastline should lie on the picture’s own. To move a point, drag it, or click its number and then the right place. Three points place a picture, and a fourth checks them.",
      ),
    ),
    el("ol", { class: "editor" }, placing.point.map(line)),
    el(
      "p",
      { class: "editor-actions" },
      linkButton(say("Add a point"), add),
      linkButton(say("Place by the coastline again"), () => change(null)),
    ),
    el(
      "div",
      { class: "fields" },
      setting(say("A point may be off by"), "tolerance", [
        ["", say("automatic")],
        ...TOLERANCES.map((count) => [String(count), say("{count} pixels", { count })]),
      ]),
      setting(say("Projection"), "projection", [
        ["", say("Geographic")],
        ["mercator", "Mercator"],
      ]),
    ),
  ];
}

// The published official values that an estimated map passes through.

import { Latest, ask } from "./api.js";
import { map, say } from "./config.js";
import { el, table } from "./dom.js";
import { Dots } from "./dots.js";
import { quantity, symbol } from "./format.js";

export const POINT_MARKS = [
  ["dot", say("Published official value")],
  ["cross", say("Doubtful value")],
];

const request = new Latest();
const tooltip = L.tooltip({ direction: "top", offset: [0, -8], opacity: 1 });
let dots = null;

/** With no edition, the points are taken off. */
export function showPoints(edition, onFailure) {
  request.cancel();
  dots?.remove();
  dots = null;
  tooltip.remove();
  if (edition)
    request.run((signal) => ask(`viewer/points/${edition}`, { signal }), draw, onFailure);
}

function draw({ features }) {
  const points = features.map(
    ({
      geometry: {
        coordinates: [lon, lat],
      },
      properties,
    }) => ({ lat, lon, ...properties }),
  );
  const look = ({ trusted }) =>
    trusted ? { colour: "#12466b", rank: 0 } : { colour: "#b3261e", rank: 1, cross: true };
  dots = Object.assign(new Dots(points, look), { radius: 2.5 }).addTo(map);
}

map.on("mousemove click", ({ latlng }) => {
  const point = dots?.at(latlng);
  if (point) tooltip.setLatLng([point.lat, point.lon]).setContent(describe(point)).addTo(map);
  else tooltip.remove();
});

function describe(point) {
  const known = ["ss", "s1", "pga"].filter((name) => point[name] != null);
  return el(
    "div",
    { class: "site-card" },
    el("b", {}, point.name),
    el(
      "p",
      { class: "hint" },
      point.trusted ? say("Published official value") : say("Doubtful value"),
    ),
    table(
      null,
      known.map((name) => [symbol(name), quantity(name, point[name])]),
    ),
  );
}

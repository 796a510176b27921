// Town names and contour levels: as many as fit without touching, the largest towns first.

import { map } from "./config.js";
import { el, fill } from "./dom.js";
import { levelText } from "./format.js";

const CITY_POPULATION = 500_000;
// The smallest town that is named, by zoom level. Closer in, villages are named too.
const SMALLEST_TOWN = { 3: 2e6, 4: 8e5, 5: 2e5, 6: 1e5, 7: 5e4, 8: 2e4, 9: 1 };
const LETTER_WIDTH = 6.4;
const SHORTEST_LABELLED_LINE = 90;
const SAME_LEVEL_APART = 220;

const shown = { towns: [], contours: [], isLand: () => true };

/** Change any of `towns`, `contours` and `isLand`. */
export function setLabels(changes) {
  Object.assign(shown, changes);
  place();
}

map.on("moveend", place);
map.on("zoomstart", () => map.getPane("labels").replaceChildren());

function place() {
  const taken = [];
  const claim = (box) => !taken.some((other) => other.intersects(box)) && taken.push(box);
  const view = map.getBounds();
  fill(map.getPane("labels"), [...townLabels(view, claim), ...contourLabels(view, claim)]);
}

function* townLabels(view, claim) {
  const smallest = SMALLEST_TOWN[Math.round(map.getZoom())] ?? 0;
  for (const [name, lat, lon, population] of shown.towns) {
    if (population < smallest) return;
    if (!view.contains([lat, lon])) continue;
    const { x, y } = map.latLngToLayerPoint([lat, lon]);
    const width = 22 + name.length * LETTER_WIDTH;
    const isAtEdge = map.layerPointToContainerPoint([x + width, y]).x > map.getSize().x;
    const [west, east] = isAtEdge ? [width, 14] : [14, width];
    if (claim(L.bounds([x - west, y - 15], [x + east, y + 15]))) {
      const kinds = ["town", population >= CITY_POPULATION && "city", isAtEdge && "west"];
      yield label(kinds.filter(Boolean).join(" "), el("bdi", {}, name), x, y);
    }
  }
}

function* contourLabels(view, claim) {
  const placed = [];
  for (const { level, unit, points, bounds } of shown.contours) {
    if (!view.intersects(bounds) || pixelsAcross(bounds) < SHORTEST_LABELLED_LINE) continue;
    for (const { at, angle } of stations(points, view)) {
      const crowded = placed.some(
        (other) => other.at.distanceTo(at) < (other.level === level ? SAME_LEVEL_APART : 56),
      );
      if (crowded || !liesOnLand(at)) continue;
      if (claim(L.bounds(at.subtract([13, 9]), at.add([13, 9])))) {
        placed.push({ level, at });
        yield label("level", levelText(level, unit), at.x, at.y, angle);
      }
    }
  }
}

const liesOnLand = (at) =>
  [-9, 0, 9].every((aside) => shown.isLand(map.layerPointToLatLng(at.add([aside, 0]))));

const pixelsAcross = (bounds) =>
  map.project(bounds.getNorthWest()).distanceTo(map.project(bounds.getSouthEast()));

/** Points along a line where a label could lie, each with the line's slope there. */
function* stations(points, view) {
  const STEP = 24;
  let from = null;
  for (let index = 1; index < points.length; index++) {
    if (!view.intersects(L.latLngBounds(points[index - 1], points[index]))) {
      from = null;
      continue;
    }
    from ??= map.latLngToLayerPoint(points[index - 1]);
    const to = map.latLngToLayerPoint(points[index]);
    const length = from.distanceTo(to);
    if (length < STEP) continue;
    const angle = Math.atan((to.y - from.y) / (to.x - from.x));
    const start = map.latLngToLayerPoint(points[index - 1]);
    const pieces = Math.ceil(start.distanceTo(to) / SAME_LEVEL_APART) || 1;
    for (let piece = 0.5; piece < pieces; piece++) {
      const at = start.add(to.subtract(start).multiplyBy(piece / pieces));
      if (view.contains(map.layerPointToLatLng(at))) yield { at, angle };
    }
    from = to;
  }
}

const label = (kind, text, x, y, angle = 0) =>
  el(
    "span",
    { class: kind, "aria-hidden": "true", style: `left:${x}px;top:${y}px;rotate:${angle}rad` },
    text,
  );

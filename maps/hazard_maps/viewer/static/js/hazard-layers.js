// The chosen layer on the map: its switch, tiles, contours and legend.

import { Latest, ask } from "./api.js";
import { config, map, say } from "./config.js";
import { drawContours } from "./contours.js";
import { byId, fill, segments } from "./dom.js";
import { symbol } from "./format.js";
import { mapsTabLink } from "./installed.js";
import { setLabels } from "./labels.js";
import { showLegend } from "./legend.js";
import { toast } from "./messages.js";
import { POINT_MARKS, showPoints } from "./official-points.js";
import { edition, state, update, watch } from "./state.js";

const [legendRequest, contourRequest] = [new Latest(), new Latest()];
let tiles;
let isWanted = true;
const hiddenBy = new Set();

const offered = () => edition().layers;
const chosenLayer = () => (offered().includes(state.layer) ? state.layer : offered()[0]);
const layerPath = () => `v1/maps/${state.edition}/${chosenLayer()}`;
const hasPoints = () => edition().hasPoints;
const pointsAreShown = () => isWanted && state.points && hasPoints();
const complain = () => toast(say("Part of the map did not load."));

export function startHazardLayers() {
  watch(["maps", "edition"], offerLayers);
  watch(["layer"], () => (byId("layers").querySelector(`[value=${chosenLayer()}]`).checked = true));
  watch(["maps", "edition", "layer"], showTiles);
  watch(["maps", "edition", "layer", "contours"], showContours);
  watch(["maps", "edition", "layer", "points"], showKey);
  watch(["opacity"], () =>
    document.body.style.setProperty("--hazard-opacity", state.opacity / 100),
  );
}

/** The layer makes way while any `part` of the viewer draws something else in its colours. */
export function setHazardVisible(visible, part) {
  hiddenBy[visible ? "delete" : "add"](part);
  if (isWanted === !hiddenBy.size) return;
  isWanted = !isWanted;
  byId("layers").hidden = !isWanted;
  for (const show of [showTiles, showContours, showKey]) show();
}

function offerLayers() {
  const choices = offered().map((layer) => [layer, symbol(layer)]);
  fill(byId("layers"), segments("layer", choices, chosenLayer(), choose));
  byId("points-option").hidden = !hasPoints();
}

/** The points explain the uncertainty, so they come and go with it. */
function choose(layer) {
  const concernsPoints = hasPoints() && [layer, state.layer].includes("uncertainty");
  update({ layer, points: concernsPoints ? layer === "uncertainty" : state.points });
}

function showTiles() {
  tiles?.remove();
  if (!isWanted) return;
  const bounds = L.latLngBounds(config.bounds).pad(0.2);
  tiles = L.tileLayer(`${layerPath()}/tiles/{z}/{x}/{y}.png?_maps=${state.maps}`, {
    pane: "hazard",
    bounds,
    updateWhenZooming: false,
  });
  tiles.once("tileerror", complain).addTo(map);
}

function showContours() {
  const draw = (collection) => setLabels({ contours: drawContours(collection) });
  contourRequest.cancel();
  draw(null);
  if (isWanted && state.contours) {
    contourRequest.run((signal) => ask(`${layerPath()}/contours`, { signal }), draw, complain);
  }
}

function showKey() {
  showPoints(pointsAreShown() ? state.edition : null, complain);
  legendRequest.cancel();
  if (!isWanted) return;
  legendRequest.run(
    (signal) => ask(`${layerPath()}/legend`, { signal }),
    (legend) => {
      const note =
        legend.note ??
        (legend.layer === "zone" && [
          say("Only the coloured areas have a known zone. Elsewhere, choose it yourself."),
          " ",
          mapsTabLink(),
        ]);
      showLegend({ ...legend, note }, pointsAreShown() ? POINT_MARKS : []);
    },
    () => {
      showLegend(null);
      complain();
    },
  );
}

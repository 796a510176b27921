// The chosen layer on the map: its switch, tiles, contours and legend.

import { Latest, ask } from "./api.js";
import { config, map, say } from "./config.js";
import { drawContours } from "./contours.js";
import { byId, el, fill, segments } from "./dom.js";
import { symbol } from "./format.js";
import { mapsTabLink } from "./installed.js";
import { setLabels } from "./labels.js";
import { showLegend } from "./legend.js";
import { toast } from "./messages.js";
import { POINT_MARKS, showPoints } from "./official-points.js";
import { edition, siteClass, state, update, watch } from "./state.js";

const DESIGN_NAMES = {
  sds: "SDS",
  sd1: "SD1",
  sdc: say("Category"),
  sds_change: say("Change of SDS"),
  sd1_change: say("Change of SD1"),
};

const [legendRequest, contourRequest] = [new Latest(), new Latest()];
let tiles;
let isWanted = true;
const hiddenBy = new Set();

const offered = () => edition().layers;
const isDesignLayer = () => edition().designLayers.includes(state.layer);
const chosenLayer = () =>
  isDesignLayer() || offered().includes(state.layer) ? state.layer : offered()[0];
const layerPath = () => `v1/maps/${state.edition}/${chosenLayer()}`;
/** A design layer is for the panel's site class and risk, so that a click agrees with its colour. */
const conditions = () =>
  isDesignLayer()
    ? { site_class: siteClass(), risk: state.risk, conservative: state.conservative }
    : {};
const hasPoints = () => edition().hasPoints;
const pointsAreShown = () => isWanted && state.points && hasPoints();
const complain = () => toast(say("Part of the map did not load."));

export function startHazardLayers() {
  watch(["maps", "edition"], offerLayers);
  watch(["layer"], markChosen);
  watch(["maps", "edition", "layer"], showTiles);
  watch(["maps", "edition", "layer", "contours"], showContours);
  watch(["maps", "edition", "layer", "points"], showKey);
  let drawnFor;
  watch(["edition", "layer"], () => (drawnFor = JSON.stringify(conditions())));
  watch(["site_class", "log_class", "risk", "conservative"], () => {
    const wanted = JSON.stringify(conditions());
    if (wanted !== drawnFor) showAll();
    drawnFor = wanted;
  });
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
  showAll();
}

function showAll() {
  for (const show of [showTiles, showContours, showKey]) show();
}

function offerLayers() {
  const choices = offered().map((layer) => [layer, symbol(layer)]);
  fill(byId("layers"), segments("layer", choices, chosenLayer(), choose), designMenu());
  byId("points-option").hidden = !hasPoints();
  markChosen();
}

/** The design layers share one menu, which keeps the row short. */
function designMenu() {
  const layers = edition().designLayers;
  const onchange = ({ target }) => choose(target.value);
  return (
    layers.length > 0 &&
    el(
      "select",
      { id: "design-layer", "aria-label": say("Design values"), onchange },
      el("option", { value: "", disabled: true }, say("Design values")),
      layers.map((value) => el("option", { value }, DESIGN_NAMES[value])),
    )
  );
}

function markChosen() {
  for (const radio of byId("layers").querySelectorAll("input")) {
    radio.checked = radio.value === chosenLayer();
  }
  const menu = byId("design-layer");
  if (!menu) return;
  menu.value = isDesignLayer() ? state.layer : "";
  menu.classList.toggle("chosen", isDesignLayer());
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
  const query = new URLSearchParams({ ...conditions(), _maps: state.maps });
  tiles = L.tileLayer(`${layerPath()}/tiles/{z}/{x}/{y}.png?${query}`, {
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
    contourRequest.run(
      (signal) => ask(`${layerPath()}/contours`, { query: conditions(), signal }),
      draw,
      complain,
    );
  }
}

function showKey() {
  showPoints(pointsAreShown() ? state.edition : null, complain);
  legendRequest.cancel();
  if (!isWanted) return;
  legendRequest.run(
    (signal) => ask(`${layerPath()}/legend`, { query: conditions(), signal }),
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

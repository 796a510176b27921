// Land and sea, and the controls that every map has.

import { config, map, say } from "./config.js";

const SEA = "#dfe9f1";
// Close in, the coast may be 3 km out and small islands are missing, so more shows through.
const VEIL = [
  { upTo: 6, opacity: 0.97 },
  { upTo: 10, opacity: 0.92 },
  { upTo: Infinity, opacity: 0.55 },
];
const WORLD = [
  [-85, -180],
  [85, -180],
  [85, 360],
  [-85, 360],
];

/** A canvas in one of the map's panes, with room to pan before it is drawn again. */
export const canvasIn = (pane) => L.canvas({ pane, padding: 0.4 });

export function addControls() {
  document.documentElement.lang = config.language;
  const [zoomInTitle, zoomOutTitle] = [say("zoom_in"), say("zoom_out")];
  map.attributionControl
    .setPrefix("Leaflet")
    .addAttribution("Natural Earth · GeoNames (CC BY 4.0)");
  L.control.scale({ position: "bottomright", imperial: false }).addTo(map);
  L.control.zoom({ position: "bottomright", zoomInTitle, zoomOutTitle }).addTo(map);
}

/** Fit closely, between the whole zoom levels that the buttons step to. */
export function frame(bounds, options = {}) {
  map.options.zoomSnap = 0.25;
  map.fitBounds(bounds, { animate: false, ...options });
  map.options.zoomSnap = 1;
}

/**
 * The maps also have values offshore, so the sea is a veil over them, not a mask.
 * Returns the layers, and a test for Indonesian land.
 */
export function drawLand({ features }) {
  const ringsOf = (indonesia) =>
    features
      .filter(({ properties }) => properties.indonesia === indonesia)
      .flatMap(({ geometry }) => geometry.coordinates.flat());
  const [home, abroad] = [ringsOf(true), ringsOf(false)];
  const [under, over] = [canvasIn("land"), canvasIn("coast")];
  const shape = (rings, renderer, style) =>
    L.polygon(rings, {
      renderer,
      interactive: false,
      stroke: false,
      fillOpacity: 1,
      smoothFactor: 0.5,
      ...style,
    });
  const [islands, neighbours] = [home, abroad].map((rings) => L.GeoJSON.coordsToLatLngs(rings, 1));
  const veil = shape([WORLD, ...islands], over, { fillColor: SEA });
  const foreign = shape(neighbours, over, {
    fillColor: "#f3f4f3",
    stroke: true,
    color: "#c2cdd6",
    weight: 0.7,
  });
  // The neighbours are cut off at the edge of the data, so they fade into the sea before it.
  const fade = [0.002, 0.015, 0.03, 0.045, 0.06, 0.075].map((inset, step) =>
    shape([WORLD, corners(foreign.getBounds().pad(-inset))], over, {
      fillColor: SEA,
      fillOpacity: 1 / (step + 1),
    }),
  );
  const thinVeil = () =>
    veil.setStyle({ fillOpacity: VEIL.find(({ upTo }) => map.getZoom() <= upTo).opacity });
  map.on("zoomend", thinVeil);
  thinVeil();
  const layers = L.layerGroup([
    shape(islands, under, { fillColor: "#fff" }),
    veil,
    foreign,
    ...fade,
    shape(islands, over, { fill: false, stroke: true, color: "#566573", weight: 0.7 }),
  ]).addTo(map);
  return { layers, isLand: insideTest(home) };
}

const corners = (box) => [
  box.getSouthWest(),
  box.getNorthWest(),
  box.getNorthEast(),
  box.getSouthEast(),
];

function insideTest(rings) {
  const outline = new Path2D(rings.map((ring) => `M${ring.join("L")}Z`).join(""));
  const context = document.createElement("canvas").getContext("2d");
  return ({ lat, lng }) => context.isPointInPath(outline, lng, lat, "evenodd");
}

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
export function canvasIn(pane) {
  // After a jump Leaflet leaves the canvas between two pixels, which blurs its lines.
  const align = () => {
    const canvas = map.getPane(pane).querySelector("canvas");
    if (canvas) L.DomUtil.setPosition(canvas, L.DomUtil.getPosition(canvas));
  };
  return L.canvas({ pane, padding: 0.25 }).once("add", () => map.on("viewreset", align));
}

export function addControls() {
  document.documentElement.lang = config.language;
  const [zoomInTitle, zoomOutTitle] = [say("Zoom in"), say("Zoom out")];
  map.attributionControl
    .setPrefix("Leaflet")
    .addAttribution("Natural Earth · GeoNames (CC BY 4.0) · Kemendagri");
  L.control.scale({ position: "bottomright", imperial: false }).addTo(map);
  L.control.zoom({ position: "bottomright", zoomInTitle, zoomOutTitle }).addTo(map);
}

/** Fit closely, between the whole zoom levels that the buttons step to. */
export function frame(bounds, options = {}) {
  map.options.zoomSnap = 0.25;
  map.fitBounds(bounds, { animate: false, ...options });
  map.options.zoomSnap = 1;
}

const shape = (rings, renderer, style) =>
  L.polygon(rings, {
    renderer,
    interactive: false,
    weight: 0.7,
    fillOpacity: 1,
    smoothFactor: 0.6,
    ...style,
  });

/** Returns the layers, and a test for Indonesian land. */
export function drawLand({ features }) {
  const ringsOf = (indonesia) =>
    features
      .filter(({ properties }) => properties.indonesia === indonesia)
      .flatMap(({ geometry }) => geometry.coordinates.flat());
  const [home, abroad] = [ringsOf(true), ringsOf(false)];
  const [islands, neighbours] = [home, abroad].map((rings) => L.GeoJSON.coordsToLatLngs(rings, 1));
  const [under, over] = [canvasIn("land"), canvasIn("coast")];
  const land = shape(islands, under, { fillColor: "#fff", stroke: false });
  const foreign = shape(neighbours, over, { fillColor: "#f3f4f3", color: "#c2cdd6" });
  const layers = [land, sea(islands, over), foreign, ...fadeAround(foreign.getBounds(), over)];
  return { layers: L.layerGroup(layers).addTo(map), isLand: insideTest(home) };
}

/** The maps also have values offshore, so the sea is a veil over them. Its edge is the coast. */
function sea(islands, renderer) {
  const veil = shape([WORLD, ...islands], renderer, { fillColor: SEA, color: "#566573" });
  const thin = () => {
    const { opacity } = VEIL.find(({ upTo }) => map.getZoom() <= upTo);
    if (opacity !== veil.options.fillOpacity) veil.setStyle({ fillOpacity: opacity });
  };
  map.on("zoomend", thin);
  thin();
  return veil;
}

/** The neighbours are cut off at the edge of the data, so they fade into the sea before it. */
const fadeAround = (box, renderer) =>
  [0.002, 0.02, 0.04, 0.06].map((inset, step) =>
    shape([WORLD, corners(box.pad(-inset))], renderer, {
      fillColor: SEA,
      fillOpacity: 1 / (step + 1),
      stroke: false,
    }),
  );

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

// Contour lines, from GeoJSON.

import { canvasIn } from "./backdrop.js";
import { map } from "./config.js";

const renderer = canvasIn("contours");
const drawn = L.featureGroup().addTo(map);

// Seen from afar the lines crowd together, so they fade until there is room for them.
const fade = () => (map.getPane("contours").style.opacity = map.getZoom() < 6.5 ? 0.14 : 0.34);
map.on("zoomend", fade);
fade();

/** Replaces the lines on the map, and returns each as `{level, unit, points, bounds}`. */
export function drawContours(collection) {
  drawn.clearLayers();
  return (collection?.features ?? []).flatMap(({ geometry, properties: { level, unit } }) =>
    geometry.coordinates.map((line) => {
      const points = L.GeoJSON.coordsToLatLngs(line);
      const polyline = L.polyline(points, {
        renderer,
        interactive: false,
        smoothFactor: 0.6,
        color: "#33261f",
        weight: 0.7,
      });
      return { level, unit, points, bounds: polyline.addTo(drawn).getBounds() };
    }),
  );
}

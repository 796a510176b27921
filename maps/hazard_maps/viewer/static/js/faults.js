// The installed faults on the map, with the one nearest to the site drawn heavier.

import { Latest, ask } from "./api.js";
import { canvasIn } from "./backdrop.js";
import { map, say } from "./config.js";
import { byId } from "./dom.js";
import { markFaults } from "./legend.js";
import { toast } from "./messages.js";
import { onResult } from "./site.js";
import { state, watch } from "./state.js";

const request = new Latest();
let nearest;

const common = { renderer: canvasIn("faults"), interactive: false };
// A pale casing keeps the line clear on the darkest colours of the layer.
const casing = L.geoJSON(null, { ...common, style: (fault) => look(fault, "#ffffffb0", 2) });
const traces = L.geoJSON(null, { ...common, style: (fault) => look(fault, "#17232e", 0) });
const both = [casing, traces];

const look = ({ properties: { name } }, color, wider) => ({
  color,
  weight: wider + (name && name === nearest ? 3 : 1.2),
});

export function startFaults() {
  watch(["maps"], () =>
    request.run(
      (signal) => ask("v1/faults", { signal }),
      draw,
      () => toast(say("Part of the map did not load.")),
    ),
  );
  watch(["faults"], show);
  onResult((result) => {
    nearest = result?.faults?.nearest.name;
    for (const layer of both) layer.resetStyle();
  });
}

function draw(collection) {
  for (const layer of both) layer.clearLayers().addData(collection);
  byId("faults-option").hidden = !collection.features.length;
  show();
}

function show() {
  const isShown = state.faults && traces.getLayers().length > 0;
  for (const layer of both) map[isShown ? "addLayer" : "removeLayer"](layer);
  markFaults(isShown);
}

// What lies under and over the hazard: land, towns, and OpenStreetMap if it is asked for.

import { ask } from "./api.js";
import { drawLand } from "./backdrop.js";
import { map, say } from "./config.js";
import { setLabels } from "./labels.js";
import { toast } from "./messages.js";
import { DEFAULTS, state, update, watch } from "./state.js";

const OPACITY_OVER_STREETS = "50";

const streets = L.tileLayer("https://tile.openstreetmap.org/{z}/{x}/{y}.png", {
  attribution: '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a>',
});
let own = null;
let streetsArrived = false;

export async function startBackground() {
  // Our own coast stays until a tile has really come, so that offline nothing changes.
  streets.on("tileload", () => {
    if (streetsArrived || !state.osm) return;
    streetsArrived = true;
    if (state.opacity === DEFAULTS.opacity) update({ opacity: OPACITY_OVER_STREETS });
    showOwn();
  });
  watch(["osm"], toggleStreets);
  try {
    const { land, towns } = await ask("viewer/backdrop");
    own = { ...drawLand(land), towns };
  } catch {
    toast(say("Part of the map did not load."));
  }
  watch(["towns"], showOwn);
}

function toggleStreets() {
  if (streetsArrived && state.opacity === OPACITY_OVER_STREETS)
    update({ opacity: DEFAULTS.opacity });
  streetsArrived = false;
  if (state.osm) streets.addTo(map);
  else streets.remove();
  showOwn();
}

function showOwn() {
  if (!own) return;
  if (streetsArrived) own.layers.remove();
  else own.layers.addTo(map);
  setLabels({ towns: state.towns && !streetsArrived ? own.towns : [], isLand: own.isLand });
}

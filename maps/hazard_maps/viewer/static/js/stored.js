// The server's store of official and saved values, as this page last saw it.

import { ask, send } from "./api.js";
import { state, update } from "./state.js";

const PATH = "v1/official";
const SAME_POSITION = 0.0000051; // the store keeps five decimals

export const store = { may_ask: false, sites: [] };

/** Without the store, the viewer still gives estimates and takes typed values. */
export async function loadStore() {
  Object.assign(store, await ask(PATH).catch(() => ({})));
  update({ stored: state.stored + 1 });
}

/** What is stored for the chosen site with this quality, if anything. */
export const storedHere = (quality) =>
  store.sites.find(
    (site) =>
      site.quality === quality &&
      ["lat", "lon"].every((axis) => Math.abs(site[axis] - state[axis]) < SAME_POSITION),
  );

async function change(options) {
  await send(PATH, options);
  await loadStore();
}

/** Beside a site list's buttons, the only call that makes the server ask the ministry. */
export const getOfficial = ({ lat, lon }, refresh) => change({ body: { lat, lon, refresh } });

export const saveTyped = (body) => change({ body, method: "PUT" });

export const removeStored = ({ lat, lon, quality }) =>
  change({ query: { lat: `${lat}`, lon: `${lon}`, quality }, method: "DELETE" });

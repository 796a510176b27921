// The chosen site, and the service's answer for it.

import { Latest, ask } from "./api.js";
import { say } from "./config.js";
import { byId } from "./dom.js";
import { toast } from "./messages.js";
import { OWN_KEYS, OWN_VALUES, readAddress, state, update, watch } from "./state.js";

const SHARED_KEYS = ["lat", "lon", "site_class", "risk", "conservative"];
const request = new Latest(byId("result"));
const listeners = [];

const pick = (keys) =>
  Object.fromEntries(keys.filter((key) => state[key]).map((key) => [key, state[key]]));

/** What the user typed for the chosen edition, under the names that /v1/lookup takes. */
export function ownValues() {
  const typed = Object.entries(OWN_VALUES[state.edition]).filter(([, key]) => state[key]);
  return Object.fromEntries(typed.map(([name, key]) => [name, state[key]]));
}

export const lookupQuery = () => ({ ...pick([...SHARED_KEYS, "edition"]), ...ownValues() });

export const compareQuery = () => pick([...SHARED_KEYS, ...OWN_KEYS]);

export const hasSite = () => Boolean(state.lat || state.lon || Object.keys(ownValues()).length);

/** Values typed for one place must never be taken for those of the next. */
export function moveSite(lat, lon, place = "") {
  const moved = { lat: String(lat), lon: String(lon), place, tab: "site" };
  const isElsewhere = moved.lat !== state.lat || moved.lon !== state.lon;
  const typed = isElsewhere ? Object.keys(pick(OWN_KEYS)) : [];
  if (isElsewhere && hasSite()) history.pushState(null, "", location.href);
  update({ ...moved, ...Object.fromEntries(typed.map((key) => [key, ""])) });
  if (typed.length) toast(say("own_cleared"));
}

/** The browser's Back button returns to the last site, with what was typed for it. */
export function returnToSite() {
  const earlier = readAddress();
  update(
    Object.fromEntries(["lat", "lon", "place", ...OWN_KEYS].map((key) => [key, earlier[key]])),
  );
}

/** `listener(result, problem)` hears every answer. With no site, both are undefined. */
export const onResult = (listener) => listeners.push(listener);

export function lookUp() {
  const tell = (result, problem) => listeners.forEach((listener) => listener(result, problem));
  request.cancel();
  if (!hasSite()) return tell();
  request.run(
    (signal) => ask("v1/lookup", { query: lookupQuery(), signal }),
    tell,
    (problem) => tell(undefined, problem),
  );
}

export const startLookups = () => watch([...SHARED_KEYS, "maps", "edition", "place", ...OWN_KEYS], lookUp);

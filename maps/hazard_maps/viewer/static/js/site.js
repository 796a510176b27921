// The chosen site, and the service's answer for it.

import { Latest, ask } from "./api.js";
import { say } from "./config.js";
import { byId } from "./dom.js";
import { toast } from "./messages.js";
import { OWN_KEYS, edition, readAddress, siteClass, state, update, watch } from "./state.js";
import { storedHere } from "./stored.js";

const POSITION_KEYS = ["lat", "lon", "where", "place"];
const CHOICE_KEYS = ["edition", "site_class", "log_class", "risk", "conservative", "official"];
const request = new Latest(byId("result"));
const listeners = [];

const pick = (keys) =>
  Object.fromEntries(keys.filter((key) => state[key]).map((key) => [key, state[key]]));

/** What the user typed for the chosen edition, under the names that /v1/lookup takes. */
export function ownValues() {
  const typed = Object.entries(edition().typed).filter(([, key]) => state[key]);
  return Object.fromEntries(typed.map(([name, key]) => [name, state[key]]));
}

/** A place is asked for by its name, so that a regency answers with its range. */
const sharedQuery = () => ({
  ...pick([...(state.where ? ["where"] : ["lat", "lon"]), "risk", "conservative"]),
  site_class: siteClass(),
});

/** Only values that are stored, so that no link and no other control sends a position away. */
const official = () => state.official && Boolean(storedHere("official"));

export const lookupQuery = () => ({
  ...sharedQuery(),
  edition: state.edition,
  ...(edition().hasOfficialService && official() && { official: true }),
  ...ownValues(),
});

export const compareQuery = () => ({ ...sharedQuery(), official: official(), ...pick(OWN_KEYS) });

export const hasSite = () =>
  Boolean(state.lat || state.lon || state.where || Object.keys(ownValues()).length);

/** Values typed for one place must never be taken for those of the next. */
export function moveSite(lat, lon, where = "") {
  const moved = { lat: String(lat), lon: String(lon), where, place: "", tab: "site" };
  const isElsewhere = moved.lat !== state.lat || moved.lon !== state.lon;
  const typed = isElsewhere ? Object.keys(pick(OWN_KEYS)) : [];
  if (isElsewhere && hasSite()) history.pushState(null, "", location.href);
  update({ ...moved, ...Object.fromEntries(typed.map((key) => [key, ""])) });
  if (typed.length)
    toast(
      say(
        "The site moved, so the values that you entered were cleared. The browser’s Back button restores them.",
      ),
    );
}

/** The browser's Back button returns to the last site, with what was typed for it. */
export function returnToSite() {
  const earlier = readAddress();
  update(Object.fromEntries([...POSITION_KEYS, ...OWN_KEYS].map((key) => [key, earlier[key]])));
}

/** `listener(result, problem)` hears every answer. With no site, both are undefined. */
export const onResult = (listener) => listeners.push(listener);

export function lookUp() {
  const tell = (result, problem) => {
    for (const listener of listeners) listener(result, problem);
  };
  request.cancel();
  if (!hasSite()) return tell();
  request.run(
    (signal) => ask("v1/lookup", { query: lookupQuery(), signal }),
    tell,
    (problem) => tell(undefined, problem),
  );
}

export const startLookups = () =>
  watch(["maps", "stored", ...POSITION_KEYS, ...CHOICE_KEYS, ...OWN_KEYS], lookUp);

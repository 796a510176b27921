// The viewer's state. It lives in the address, so that a link reproduces the view.

import { config } from "./config.js";

export const OWN_KEYS = Object.values(config.editions).flatMap(({ typed }) => Object.values(typed));
export const TABS = ["site", "list", "maps"];
export const BUILDING_KEYS = ["system", "storeys", "period", "rho", "r", "i", "irregular"];

const blank = (keys) => Object.fromEntries(keys.map((key) => [key, ""]));

export const DEFAULTS = {
  ...blank(["lat", "lon", "where", "place"]),
  edition: config.defaultEdition,
  site_class: "unknown",
  risk: "II",
  conservative: false,
  official: false,
  fix_positions: false,
  existing: false,
  ...blank([...OWN_KEYS, ...BUILDING_KEYS]),
  chart: "site",
  span: "4",
  tab: "site",
  layer: "",
  opacity: "85",
  contours: true,
  towns: true,
  points: false,
  faults: true,
  osm: false,
  ...blank(["view", "lang"]),
};

// A bad choice of view falls back. A bad site class or value goes to the server, which names it.
const IS_VALID = {
  edition: (value) => Object.hasOwn(config.editions, value),
  chart: (value) => ["site", "classes", "editions"].includes(value),
  span: (value) => ["4", "6", "10"].includes(value),
  tab: (value) => TABS.includes(value),
  opacity: (value) => /^(100|\d\d?)$/.test(value),
};

export function readAddress() {
  const read = { ...DEFAULTS };
  for (const [key, value] of new URLSearchParams(location.search)) {
    if (Object.hasOwn(DEFAULTS, key) && (IS_VALID[key]?.(value) ?? true)) {
      read[key] = typeof DEFAULTS[key] === "boolean" ? ["1", "true"].includes(value) : value;
    }
  }
  return read;
}

// No link holds these: counts of changes to the maps and to the store, and the class of a soil log.
export const state = { ...readAddress(), maps: 0, stored: 0, log_class: "" };

/** What the server says of the chosen edition. */
export const edition = () => config.editions[state.edition];

/** The site's class. A list keeps the chosen one, as a log belongs to one site. */
export const siteClass = () => state.log_class || state.site_class;

const watchers = [];

/** Call `react` now, and whenever one of `keys` changes. */
export function watch(keys, react) {
  watchers.push({ keys, react });
  react();
}

export function update(changes) {
  const changed = Object.keys(changes).filter((key) => state[key] !== changes[key]);
  if (!changed.length) return;
  Object.assign(state, changes);
  for (const { keys, react } of watchers) {
    if (keys.some((key) => changed.includes(key))) react();
  }
  try {
    history.replaceState(null, "", address());
  } catch {
    // Safari refuses a burst of these, as from a slider; the next change catches up.
  }
}

export const clear = (keys) => update(blank(keys));

export function address(changes = {}) {
  const written = Object.entries({ ...state, site_class: siteClass(), ...changes })
    .filter(([key, value]) => key in DEFAULTS && value !== DEFAULTS[key])
    .map(([key, value]) => [key, typeof value === "boolean" ? Number(value) : value]);
  const url = new URL(location.pathname, location.origin);
  url.search = new URLSearchParams(written);
  return url.href;
}

/** Tie each control that has `data-state="KEY"` to that key, both ways. */
export function bindControls() {
  for (const control of document.querySelectorAll("[data-state]")) {
    const {
      type,
      dataset: { state: key },
    } = control;
    control.addEventListener(type === "range" ? "input" : "change", () =>
      update({ [key]: type === "checkbox" ? control.checked : control.value }),
    );
    watch([key], () => {
      if (type === "checkbox") control.checked = state[key];
      else if (type === "radio") control.checked = control.value === state[key];
      else control.value = state[key];
    });
  }
}

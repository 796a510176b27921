// The viewer's state. It lives in the address, so that a link reproduces the view.

import { config } from "./config.js";

// The names under which each edition keeps what the user typed: those of /v1/compare.
export const OWN_VALUES = {
  2019: { ss: "ss", s1: "s1", pga: "pga", tl: "tl" },
  2012: { ss: "ss_2012", s1: "s1_2012", pga: "pga_2012" },
  2002: { zone: "zone" },
};
export const OWN_KEYS = Object.values(OWN_VALUES).flatMap(Object.values);
export const TABS = ["site", "list", "maps"];
export const BUILDING_KEYS = ["system", "storeys", "period", "rho", "r", "i"];

const blank = (keys) => Object.fromEntries(keys.map((key) => [key, ""]));

export const DEFAULTS = {
  ...blank(["lat", "lon", "place"]),
  edition: "2019",
  site_class: "unknown",
  risk: "II",
  conservative: false,
  ...blank([...OWN_KEYS, ...BUILDING_KEYS]),
  chart: "site",
  span: "4",
  tab: "site",
  layer: "",
  opacity: "85",
  contours: true,
  towns: true,
  points: false,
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

// `maps` counts the changes to the installed maps. Like every key without a default, no link holds it.
export const state = { ...readAddress(), maps: 0 };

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
  const written = Object.entries({ ...state, ...changes })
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

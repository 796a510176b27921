// What lies around a site: its village, the nearest fault, and the range over its regency.

import { say } from "./config.js";
import { el, table } from "./dom.js";
import { count, number, quantity, symbol, unit } from "./format.js";
import { mapsTabLink } from "./installed.js";

const away = (km) =>
  el("span", { class: "away" }, el("data", { value: km }, number(km, 1)), unit("km"));

function fault({ name, magnitude, distance_km: km }) {
  const size = magnitude != null && ` (Mw ${number(magnitude, 1)})`;
  return [name || say("unnamed_fault"), size, ", ", away(km)];
}

export function surroundings({ nearest_village: village, faults }) {
  const row = (name, ...content) => [
    el("dt", {}, say(name)),
    el("dd", { "data-about": name }, content),
  ];
  const { nearest, governing } = faults ?? {};
  return el(
    "dl",
    { class: "block surroundings" },
    row("nearest_village", village.label, ", ", away(village.distance_km)),
    row(
      "nearest_fault",
      nearest ? fault(nearest) : [say("faults_unchecked"), " ", mapsTabLink(say("add_faults"))],
    ),
    governing &&
      governing.distance_km !== nearest.distance_km &&
      row("governing_fault", fault(governing)),
  );
}

export function regencyRange({ regency, is_estimate: estimate }) {
  const names = ["ss", "s1", "sdc"].filter((name) => regency[`${name}_min`] != null);
  const row = (title, end) => [
    say(title),
    ...names.map((name) => quantity(name, regency[`${name}_${end}`], estimate)),
  ];
  return el(
    "section",
    { id: "regency", class: "block" },
    el(
      "p",
      { class: "hint" },
      say("regency_range", { count: count(regency.villages), name: regency.label }),
    ),
    table(["", ...names.map(symbol)], [row("least", "min"), row("greatest", "max")]),
  );
}

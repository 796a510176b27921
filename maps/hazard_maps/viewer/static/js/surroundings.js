// What lies around a site: its village, the nearest fault, and the range over its regency.

import { say } from "./config.js";
import { el, table } from "./dom.js";
import { count, number, quantity, symbol, unit } from "./format.js";
import { mapsTabLink } from "./installed.js";

const away = (km) =>
  el("span", { class: "away" }, el("data", { value: km }, number(km, 1)), unit("km"));

function fault({ name, magnitude, distance_km: km }) {
  const size = magnitude != null && ` (Mw ${number(magnitude, 1)})`;
  return [name || say("no name"), size, ", ", away(km)];
}

export function surroundings({ nearest_village: village, faults }) {
  const row = (name, title, ...content) => [
    el("dt", {}, title),
    el("dd", { "data-about": name }, content),
  ];
  const { nearest, governing } = faults ?? {};
  return el(
    "dl",
    { class: "block surroundings" },
    row("nearest_village", say("Nearest village"), village.label, ", ", away(village.distance_km)),
    row(
      "nearest_fault",
      say("Nearest fault"),
      nearest
        ? fault(nearest)
        : [say("Not checked, as no faults are installed."), " ", mapsTabLink(say("Add faults"))],
    ),
    governing &&
      governing.distance_km !== nearest.distance_km &&
      row("governing_fault", say("Near-fault because of"), fault(governing)),
  );
}

export function regencyRange({ regency, is_estimate: estimate }) {
  const names = ["ss", "s1", "sdc"].filter((name) => regency[`${name}_min`] != null);
  const row = (title, end) => [
    title,
    ...names.map((name) => quantity(name, regency[`${name}_${end}`], estimate)),
  ];
  return el(
    "section",
    { id: "regency", class: "block" },
    el(
      "p",
      { class: "hint" },
      say("The values above are for one point. Among the {count} villages of {name}:", {
        count: count(regency.villages),
        name: regency.label,
      }),
    ),
    table(["", ...names.map(symbol)], [row(say("Least"), "min"), row(say("Greatest"), "max")]),
  );
}

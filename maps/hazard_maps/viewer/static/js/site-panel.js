// A site's values in the panel.

import { config, say } from "./config.js";
import { byId, el, fill, linkButton, options } from "./dom.js";
import { isEstimate, number, position, quantity, symbol } from "./format.js";
import { mapsTabLink } from "./installed.js";
import { isUrgent, noticeList, problemMessage } from "./messages.js";
import { officialOffer } from "./official.js";
import { openOwnValues } from "./own-values.js";
import { hasSite, lookUp, onResult } from "./site.js";
import { edition, state, watch } from "./state.js";
import { regencyRange, surroundings } from "./surroundings.js";

const SPECTRAL = {
  headline: ["sds", "sd1", "sdc"],
  mapped: ["ss", "s1", "pga"],
  parameters: ["fa", "fv", "fpga", "sms", "sm1", "pgam", "t0", "ts", "ie"],
};
const ZONED = { headline: ["a0", "am", "ar"], mapped: ["zone"], parameters: ["bedrock", "tc"] };
const FROM_PGA = ["pga", "fpga", "pgam"];

export function startSitePanel() {
  watch(["edition"], () => {
    const field = byId("zone-choice");
    field.hidden = !edition().zones;
    if (!field.hidden)
      fill(field.lastElementChild, zoneOptions(state.edition, say("From the map")));
  });
  onResult(show);
}

export function zoneOptions(year, blank) {
  const zones = config.editions[year].zones.map((zone) => [`${zone}`, `${say("Zone")} ${zone}`]);
  return options([["", blank], ...zones], state.zone);
}

function show(result, problem) {
  const names = result && "zone" in result.hazard ? ZONED : SPECTRAL;
  byId("welcome").hidden = hasSite();
  byId("site-head").hidden = !result;
  byId("site-actions").hidden = !result?.design;
  fill(
    byId("site-error"),
    problem && problemMessage(problem, lookUp),
    result?.message && reason(result),
  );
  fill(
    byId("verdict"),
    result?.design && verdict(result, names.headline),
    result && urgentNotices(result),
  );
  fill(
    byId("hazard"),
    result && mappedValues(result, names.mapped),
    result?.regency && regencyRange(result),
  );
  fill(byId("surroundings"), result?.nearest_village && surroundings(result));
  fill(byId("parameters"), result?.design && parameters(result, names.parameters));
  fill(byId("notices"), result && otherNotices(result));
  if (result) showHeading(result);
}

function showHeading({ lat, lon, place, source, nearest_village: village }) {
  const where = lat == null ? say("Your own values") : position(lat, lon);
  const name = lat != null && (place ?? state.place);
  const below = name
    ? `${where} · ${source.standard}`
    : village && say("Near {village}, {district}", village);
  for (const [id, text] of [
    ["site-name", name || where],
    ["site-subtitle", below || source.standard],
  ])
    Object.assign(byId(id), { textContent: text, title: text });
  byId("site-head").querySelector("[data-copy=position]").hidden = lat == null;
  document.title = `${name || where} · ${source.standard}`;
}

const reason = ({ status, message, edition }) =>
  el(
    "p",
    { class: "message", "data-status": status },
    status === "no_zone_map"
      ? [
          say(
            "No {edition} map is installed for this position. Read the zone from the standard's map and choose it above.",
            { edition },
          ),
          " ",
          mapsTabLink(),
        ]
      : message,
  );

function verdict(result, names) {
  const { design, is_estimate: estimate } = result;
  const figure = (name) =>
    el(
      "div",
      { title: config.terms[name]?.name ?? say("Design category") },
      el("dt", {}, symbol(name)),
      el("dd", {}, quantity(name, design[name], estimate), name === "sdc" && categoryRange(design)),
    );
  return el(
    "div",
    { class: estimate ? "verdict estimate" : "verdict" },
    basis(result),
    el("dl", {}, names.map(figure)),
    officialOffer(),
  );
}

const categoryRange = ({ sdc_low: low, sdc_high: high }) =>
  low !== high && el("small", { class: "could-be" }, say("could be {low}–{high}", { low, high }));

function basis({ is_estimate: estimate, quality }) {
  if (!estimate) {
    return el(
      "p",
      {},
      quality === "user"
        ? say("From the values that you entered")
        : config.qualities[quality].meaning,
    );
  }
  return el(
    "p",
    {},
    el("b", {}, say("ESTIMATE, not for final design")),
    el("span", {}, linkButton(say("Enter official values"), openOwnValues), " · ", mapsTabLink()),
  );
}

function mappedValues({ hazard }, names) {
  if (!names.some((name) => hazard[name])) return null;
  const cell = (name) => el("div", {}, el("dt", {}, symbol(name)), reading(name, hazard[name]));
  return el(
    "dl",
    { class: "mapped", "aria-label": say("Mapped values, with their 90% range") },
    names.map(cell),
  );
}

function reading(name, known) {
  if (!known) return el("dd", { class: "hint" }, say("not known"));
  const { value, low, high, quality } = known;
  const { name: qualityName, meaning } = config.qualities[quality];
  const ends = [low, high].map((end) => number(end, config.terms[name].decimals));
  return [
    el("dd", { class: "value" }, quantity(name, value, isEstimate(quality))),
    low < high &&
      el(
        "dd",
        { class: "range", title: say("90% range") },
        el("small", {}, "90%"),
        ` ${ends.join("–")}`,
      ),
    el("dd", { class: `quality ${quality}`, title: meaning }, qualityName),
  ];
}

function parameters({ design, hazard, conservative, is_estimate: estimate }, names) {
  const derived = [...(conservative && "ss" in design ? SPECTRAL.mapped : []), ...names];
  const doubtful = (name) =>
    FROM_PGA.includes(name) ? isEstimate(hazard.pga?.quality) : estimate && name !== "ie";
  const cells = [
    ...derived.map((name) => [name, design[name], doubtful(name)]),
    ...["tl", "crs", "cr1"].map((name) => [
      name,
      design[name] ?? hazard[name]?.value,
      isEstimate(hazard[name]?.quality),
    ]),
  ];
  return el(
    "section",
    { class: "block" },
    el("h3", {}, say("Design parameters")),
    el(
      "dl",
      { class: "parameters" },
      cells
        .filter(([, value]) => value != null)
        .map((cell) =>
          el(
            "div",
            { title: config.terms[cell[0]].name },
            el("dt", {}, symbol(cell[0])),
            el("dd", {}, quantity(...cell)),
          ),
        ),
    ),
  );
}

/** The notice of an estimate is the band over the results. */
function urgentNotices({ notices }) {
  const urgent = notices.filter((notice) => isUrgent(notice) && notice.code !== "estimated");
  return urgent.length > 0 && noticeList(urgent);
}

/** The notice of a large area is the table of its range. */
function otherNotices({ notices, regency }) {
  const isTable = ({ code }) => code === "large_area" && regency;
  const others = notices.filter((notice) => !isUrgent(notice) && !isTable(notice));
  return (
    others.length > 0 &&
    el("section", { class: "block" }, el("h3", {}, say("Notices")), noticeList(others))
  );
}

// A site's values in the panel.

import { config, say } from "./config.js";
import { byId, el, fill, linkButton } from "./dom.js";
import { isEstimate, number, position, quantity, symbol } from "./format.js";
import { mapsTabLink } from "./installed.js";
import { noticeList, problemMessage } from "./messages.js";
import { openOwnValues } from "./own-values.js";
import { hasSite, lookUp, onResult } from "./site.js";
import { state, watch } from "./state.js";

const SPECTRAL = {
  headline: ["sds", "sd1", "sdc"],
  mapped: ["ss", "s1", "pga"],
  parameters: ["fa", "fv", "fpga", "sms", "sm1", "pgam", "t0", "ts", "ie"],
};
const ZONED = { headline: ["a0", "am", "ar"], mapped: ["zone"], parameters: ["bedrock", "tc"] };
const FROM_PGA = ["pga", "fpga", "pgam"];
// These say that the numbers above them may mislead, so they are not left for the end.
const URGENT = [
  "likely_mistyped",
  "doubtful_point",
  "below_2012_map",
  "extrapolated",
  "position_not_used",
  "conservative",
];

export function startSitePanel() {
  watch(["edition"], () => (byId("zone-choice").hidden = state.edition !== "2002"));
  onResult(show);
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
  fill(byId("hazard"), result && mappedValues(result, names.mapped));
  fill(byId("parameters"), result?.design && parameters(result, names.parameters));
  fill(byId("notices"), result && otherNotices(result));
  if (result) showHeading(result);
}

function showHeading({ lat, lon, source }) {
  const where = lat == null ? say("no_position") : position(lat, lon);
  const isNamed = state.place && lat != null;
  byId("site-name").textContent = isNamed ? state.place : where;
  byId("site-subtitle").textContent = isNamed ? `${where} · ${source.standard}` : source.standard;
  byId("site-head").querySelector("[data-copy=position]").hidden = lat == null;
  document.title = `${byId("site-name").textContent} · ${source.standard}`;
}

const reason = ({ status, message }) =>
  el(
    "p",
    { class: "message", "data-status": status },
    status === "no_zone_map" ? [say(status), " ", mapsTabLink()] : message,
  );

function verdict(result, names) {
  const { design, is_estimate: estimate } = result;
  const figure = (name) =>
    el(
      "div",
      { title: name === "sdc" && say("category") },
      el("dt", {}, symbol(name)),
      el("dd", {}, quantity(name, design[name], estimate), name === "sdc" && categoryRange(design)),
    );
  return el(
    "div",
    { class: estimate ? "verdict estimate" : "verdict" },
    basis(result),
    el("dl", {}, names.map(figure)),
  );
}

const categoryRange = ({ sdc_low: low, sdc_high: high }) =>
  low !== high && el("small", { class: "could-be" }, say("could_be", { low, high }));

function basis({ is_estimate: estimate, quality }) {
  if (!estimate) {
    return el("p", {}, quality === "user" ? say("basis_user") : config.qualities[quality].meaning);
  }
  return el(
    "p",
    {},
    el("b", {}, say("estimate_mark")),
    el("span", {}, linkButton(say("enter_official"), openOwnValues), " · ", mapsTabLink()),
  );
}

function mappedValues({ hazard }, names) {
  if (!names.some((name) => hazard[name])) return null;
  const cell = (name) => el("div", {}, el("dt", {}, symbol(name)), reading(name, hazard[name]));
  return el("dl", { class: "mapped", "aria-label": say("hazard_title") }, names.map(cell));
}

function reading(name, known) {
  if (!known) return el("dd", { class: "hint" }, say("unknown"));
  const { value, low, high, quality } = known;
  const { name: qualityName, meaning } = config.qualities[quality];
  const ends = [low, high].map((end) => number(end, name === "zone" ? 0 : 3));
  return [
    el("dd", { class: "value" }, quantity(name, value, isEstimate(quality))),
    low < high &&
      el(
        "dd",
        { class: "range", title: say("range") },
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
    el("h3", {}, say("parameters")),
    el(
      "dl",
      { class: "parameters" },
      cells
        .filter(([, value]) => value != null)
        .map((cell) =>
          el("div", {}, el("dt", {}, symbol(cell[0])), el("dd", {}, quantity(...cell))),
        ),
    ),
  );
}

function urgentNotices({ notices }) {
  const urgent = notices.filter(({ code }) => URGENT.includes(code));
  return urgent.length > 0 && el("div", { class: "urgent" }, noticeList(urgent));
}

/** The service words two notices for the command line. One is the band over the results. */
function otherNotices({ notices }) {
  const others = notices
    .filter(({ code }) => code !== "estimated" && !URGENT.includes(code))
    .map(({ code, message }) => ({
      code,
      message: code === "estimated_pga" ? say("notice_estimated_pga") : message,
    }));
  return (
    others.length > 0 &&
    el("section", { class: "block" }, el("h3", {}, say("notices")), noticeList(others))
  );
}

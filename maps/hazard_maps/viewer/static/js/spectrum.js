// What the chart shows: the site's spectrum, alone or among other site classes or editions.

import { Latest, ask } from "./api.js";
import { Chart } from "./chart.js";
import { config, say } from "./config.js";
import { byId, el, fill, table } from "./dom.js";
import { about, number } from "./format.js";
import { problemMessage } from "./messages.js";
import { zoneOptions } from "./site-panel.js";
import { compareQuery, lookupQuery, onResult } from "./site.js";
import { state, update, watch } from "./state.js";

// Okabe and Ito's colours, as in the exported plots. The dashes tell the curves apart without them.
const CLASS_STYLES = {
  SA: { colour: "#666666", dashes: "1.5 2.5" },
  SB: { colour: "#cc79a7", dashes: "7 2 1.5 2 1.5 2" },
  SC: { colour: "#009e73", dashes: "7 2 1.5 2" },
  SD: { colour: "#0072b2", dashes: "8 3" },
  SE: { colour: "#d55e00", dashes: "4 2" },
};
const CLASSES = Object.keys(CLASS_STYLES);
const EDITION_STYLES = ["SD", "SE", "SC", "SB", "SA"].map((name) => CLASS_STYLES[name]);
const YEARS = Object.keys(config.editions).sort((a, b) => b - a);
const STYLES = {
  alone: { colour: "#12466b" },
  ...CLASS_STYLES,
  ...Object.fromEntries(YEARS.map((year, at) => [year, EDITION_STYLES[at % CLASSES.length]])),
};

const [section, notes] = ["spectrum", "chart-notes"].map(byId);
const chart = new Chart(byId("chart"));
const request = new Latest(section);
let site;

export function startSpectrum() {
  onResult((result) => {
    site = result;
    refresh();
  });
  watch(["chart", "span"], refresh);
}

function refresh() {
  request.cancel();
  section.hidden = !site?.design;
  if (section.hidden) return;
  if (state.chart === "site") return draw({ curves: [curve("alone", site, true)] });
  request.run(state.chart === "classes" ? classes : editions, draw, (problem) =>
    draw({ curves: [curve("alone", site, true)], below: problemMessage(problem, refresh) }),
  );
}

function draw({ curves, below }) {
  const corners = ["t0", "ts", "tc", "tl"].filter((name) => site.design[name]);
  chart.show(
    curves,
    corners.map((name) => [config.terms[name].symbol, site.design[name]]),
    Number(state.span),
  );
  fill(notes, below);
}

const curve = (name, result, isChosen) => ({
  name,
  isChosen,
  estimate: result.is_estimate,
  ...STYLES[name],
  ...result.spectrum,
});

async function classes(signal) {
  // The site's own result stands for its class, as unknown soil has a rule of its own.
  const under = (name) =>
    name === site.site_class
      ? site
      : ask("v1/lookup", { query: { ...lookupQuery(), site_class: name }, signal });
  const results = await Promise.all(CLASSES.map(under));
  const drawn = results.filter((result) => result.spectrum);
  return { curves: drawn.map((result) => curve(result.site_class, result, result === site)) };
}

async function editions(signal) {
  const comparison = await ask("v1/compare", { query: compareQuery(), signal });
  const results = Object.values(comparison.editions).sort((a, b) => b.edition - a.edition);
  const drawn = results.filter((result) => result.spectrum);
  const lacking = results.filter((result) => !result.spectrum && result.status !== "no_zone_map");
  const wantsZone = results.find(
    ({ edition, status }) =>
      edition !== state.edition &&
      config.editions[edition].zones &&
      (state.zone || status === "no_zone_map"),
  );
  return {
    curves: drawn.map((result) => curve(result.edition, result, result.edition === site.edition)),
    below: [
      drawn.length > 1 && ratios(comparison),
      lacking.map(({ edition, message }) => el("p", { class: "hint" }, `${edition}: ${message}`)),
      wantsZone && zoneChoice(wantsZone.edition),
    ],
  };
}

function ratios(comparison) {
  const row = ([pair, ratio]) => {
    const estimate = pair.split("/").some((year) => comparison.editions[year].is_estimate);
    const cells = [ratio.sa_zero, ratio.sa_plateau, ratio.sa_long];
    return [pair.replace("/", " / "), ...cells.map((value) => [about(estimate), number(value, 2)])];
  };
  const header = [say("Ratio of Sa"), "T = 0", say("Plateau"), say("1/T branch")];
  return table(header, Object.entries(comparison.ratios).map(row), { id: "ratios" });
}

function zoneChoice(edition) {
  const onchange = ({ target }) => update({ zone: target.value });
  const select = el("select", { onchange }, zoneOptions(edition, say("Choose…")));
  return el(
    "label",
    { class: "inline-field" },
    say("{edition} needs a zone:", { edition }),
    select,
  );
}

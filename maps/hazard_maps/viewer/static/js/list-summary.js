// What became of a list: counts, the spread of categories, and the rows that need a look.

import { config, say } from "./config.js";
import { el, swatch } from "./dom.js";
import { count } from "./format.js";
import { rankingParts } from "./list-ranking.js";
import { rowsToSee } from "./list-rows.js";
import { hasResult } from "./site-list.js";

export function summarise(list) {
  const good = list.sites.filter(hasResult);
  const { totals, estimates, sections } = list.ranking ? rankingParts(list) : siteParts(list, good);
  const total = ([name, title, size]) =>
    el("div", {}, el("dt", {}, title), el("dd", { "data-total": name }, count(size)));
  const [marked, among] = estimates.map(count);
  const rows = (name, title, sites, reason) =>
    rowsToSee(name, title, sites, (site) => ({ text: site[reason] }), list);
  const bad = list.sites.filter((site) => !hasResult(site));
  const fixed = list.sites.filter((site) => site.fixed);
  const warned = good.filter((site) => site.warning && !site.fixed);
  return el(
    "div",
    { class: "summary" },
    el("dl", { class: "totals" }, totals.map(total)),
    estimates[0] > 0 &&
      el(
        "p",
        { class: "estimate-mark" },
        `${say("ESTIMATE, not for final design")}: ${say("{count} of {total}", { count: marked, total: among })}`,
      ),
    sections,
    rows("fixed_rows", say("Rows whose position was corrected"), fixed, "warning"),
    rows("bad_rows", say("Rows without a result"), bad, "message"),
    rows("warned_rows", say("Rows to check"), warned, "warning"),
  );
}

function siteParts({ sites, measures }, good) {
  const classed = measures.find((name) => ["sdc", "zone"].includes(name));
  return {
    totals: [
      ["rows", say("Rows"), sites.length],
      ["with_result", say("With a result"), good.length],
      ["without_result", say("Without"), sites.length - good.length],
    ],
    estimates: [good.filter((site) => site.estimate).length, good.length],
    sections: [spread(good, classed)],
  };
}

function spread(sites, measure) {
  if (!measure || !sites.length) return null;
  const { title, bands } = config.siteScales[measure];
  const classes = bands
    .map((band) => ({
      ...band,
      size: sites.filter((site) => String(site[measure]) === band.label).length,
    }))
    .filter(({ size }) => size);
  return el(
    "section",
    {},
    el("h3", {}, title),
    el(
      "div",
      { class: "bar" },
      classes.map(({ colour, size }) => el("i", { style: `background:${colour};flex:${size}` })),
    ),
    el(
      "ul",
      { class: "classes" },
      classes.map(({ colour, label, size }) =>
        el("li", {}, swatch(colour), el("b", {}, label), count(size)),
      ),
    ),
  );
}

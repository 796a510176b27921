// A list of existing buildings for a manager: how many face a larger demand today, and which.

import { say } from "./config.js";
import { el, table } from "./dom.js";
import { about, count, number } from "./format.js";
import { paged, rowsToSee } from "./list-rows.js";
import { NO_RATIO, ratioRange } from "./site-list.js";

const FIRST = 10;
const CAUSES = {
  before_2003: say("From before {year}", { year: 2003 }),
  no_zone: say("Zone not known"),
  no_year: say("No year"),
  no_result: say("No spectrum"),
};

const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);

/** The totals and the sections of a summary. Every count is the server's. */
export function rankingParts(list) {
  const { ranking } = list;
  const [total, ranked] = [sum(Object.values(ranking.status)), ranking.status.ok ?? 0];
  const withStatus = (status) => list.sites.filter((site) => site.demand_status === status);
  const meaning = say(
    "The ratio is the demand of the {edition} edition over that of the design.",
    ranking,
  );
  const causes = Object.keys(ranking.status).filter((status) => status !== "ok");
  return {
    totals: [
      ["rows", say("Buildings"), total],
      ["above_one", say("Ratio above 1"), ranking.above_one],
      ["without_ratio", say("No ratio"), total - ranked],
    ],
    estimates: [ranking.estimates, ranked],
    sections: [
      el("p", { class: "caveat" }, ranking.caveat),
      el("p", {}, [meaning, ...ranking.findings].join(" ")),
      histogram(list.scales.demand_ratio.bands, ranking.histogram, total - ranked),
      rowsToSee(
        "ranked_rows",
        say("Top of the ranking"),
        withStatus("ok").sort((a, b) => a.rank - b.rank),
        rankedRow,
        list,
        FIRST,
      ),
      causes.length > 0 && el("h2", {}, say("Listed apart, and not known to be safe")),
      causes.map((status) =>
        rowsToSee(
          status,
          CAUSES[status],
          withStatus(status).sort((a, b) => b.demand_now - a.demand_now),
          (site) => ({ text: site.demand_note }),
          list,
          3,
        ),
      ),
      groups(say("By design edition"), say("Edition"), ranking.by_edition),
      groups(say("By regency"), say("Regency"), ranking.by_regency),
    ],
  };
}

function rankedRow(site) {
  const design = say("designed to {edition}", { edition: site.design_edition });
  return {
    before: `${count(site.rank)}. `,
    aside: el("b", {}, about(site.demand_is_estimate), number(site.demand_ratio, 2)),
    text: [site.regency_used, design, ratioRange(site)].filter(Boolean).join(" · "),
  };
}

function histogram(bands, counts, withoutRatio) {
  const bars = [...bands.map((band, at) => [band, counts[at].buildings]), [NO_RATIO, withoutRatio]];
  const most = Math.max(...bars.map(([, size]) => size), 1);
  const bar = ([{ label, colour }, size]) =>
    el(
      "li",
      {},
      el("span", {}, label),
      el("span", {}, el("i", { style: `background:${colour};width:${(100 * size) / most}%` })),
      el("data", { value: size }, count(size)),
    );
  return el(
    "section",
    {},
    el("h3", {}, say("Buildings by demand ratio")),
    el("ol", { class: "histogram" }, bars.map(bar)),
  );
}

function groups(title, heading, all) {
  const header = [
    heading,
    say("Buildings"),
    `${say("Ratio")} >\u00a01`,
    say("No ratio"),
    say("Largest ratio"),
  ];
  const rows = all.map((group) => [
    group.name ?? say("Other, or not known"),
    ...[group.buildings, group.above_one, group.without_ratio].map(count),
    group.largest_ratio == null ? "–" : number(group.largest_ratio, 2),
  ]);
  const figures = table(header, rows);
  const [body] = figures.tBodies;
  const lines = [...body.children];
  body.replaceChildren();
  const more = paged(body, lines, (line) => line, FIRST);
  return el("section", { class: "groups" }, el("h3", {}, title), figures, more);
}

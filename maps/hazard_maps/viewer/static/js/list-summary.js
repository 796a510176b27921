// What became of a list: counts, the spread of categories, and the rows that need a look.

import { config, map, say } from "./config.js";
import { el, linkButton, swatch } from "./dom.js";
import { count } from "./format.js";
import { hasResult, isDrawn, nameOf, numberOf } from "./site-list.js";

const PAGE = 50;

export function summarise(list) {
  const good = list.sites.filter(hasResult);
  const bad = list.sites.filter((site) => !hasResult(site));
  const estimates = good.filter((site) => site.estimate).length;
  const total = (name, title, sites) =>
    el("div", {}, el("dt", {}, title), el("dd", { "data-total": name }, count(sites.length)));
  return el(
    "div",
    { class: "summary" },
    el(
      "dl",
      { class: "totals" },
      total("rows", say("Rows"), list.sites),
      total("with_result", say("With a result"), good),
      total("without_result", say("Without"), bad),
    ),
    estimates > 0 &&
      el(
        "p",
        { class: "estimate-mark" },
        `${say("ESTIMATE, not for final design")}: ${say("{count} of {total}", { count: count(estimates), total: count(good.length) })}`,
      ),
    spread(
      good,
      list.measures.find((name) => ["sdc", "zone"].includes(name)),
    ),
    rowsToSee(
      "fixed_rows",
      say("Rows whose position was corrected"),
      list.sites.filter((site) => site.fixed),
      "warning",
      list,
    ),
    rowsToSee("bad_rows", say("Rows without a result"), bad, "message", list),
    rowsToSee(
      "warned_rows",
      say("Rows to check"),
      good.filter((site) => site.warning && !site.fixed),
      "warning",
      list,
    ),
  );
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

function rowsToSee(name, title, sites, reason, list) {
  if (!sites.length) return null;
  const visit = (site) => {
    map.setView([site.lat, site.lon], map.getZoom(), { animate: false });
    list.showCard(site);
  };
  const item = (site) =>
    el(
      "li",
      {},
      isDrawn(site) ? linkButton(nameOf(site), () => visit(site)) : el("b", {}, nameOf(site)),
      site.name && el("small", {}, numberOf(site)),
      el("p", {}, site[reason]),
    );
  const items = el("ol", { class: "rows", "data-rows": name });
  const more = linkButton("", addPage);
  function addPage() {
    items.append(...sites.slice(items.children.length, items.children.length + PAGE).map(item));
    const left = sites.length - items.children.length;
    Object.assign(more, {
      hidden: !left,
      textContent: say("Show more ({count} left)", { count: count(left) }),
    });
  }
  addPage();
  return el("section", {}, el("h3", {}, `${title} (${count(sites.length)})`), items, more);
}

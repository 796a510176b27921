// A list of evaluated sites on the map: dots coloured by a result, a legend, and a card for each.

import { frame } from "./backdrop.js";
import { config, map, say } from "./config.js";
import { el, linkButton, segments, table } from "./dom.js";
import { Dots } from "./dots.js";
import { about, count, number, position, quantity, symbol, unit } from "./format.js";
import { showLegend } from "./legend.js";

const NO_RESULT = { colour: "#b3261e", rank: 99, cross: true };
const NO_VALUE = { colour: "#aab4bd", rank: -1 };
// It is drawn over the ratios up to 1, which must not hide it.
export const NO_RATIO = { colour: "#5b6470", rank: 1.5, label: say("No ratio") };
const IN_CARD = ["sds", "sd1", "sdc", "ss", "s1", "zone", "a0", "am", "ar"];
const CLOSEST_ZOOM = 8;

export const hasResult = (site) => site.status === "ok";
export const numberOf = ({ fileRow, number }) =>
  fileRow ? say("Row {fileRow}", { fileRow }) : say("Site no. {number}", { number });
export const nameOf = (site) => String(site.name ?? "") || numberOf(site);

/** Whether a site can be drawn: a mistyped position may be off the globe, or far from the map. */
export const isDrawn = ({ lat, lon }) =>
  lat != null && lon != null && L.latLngBounds(map.options.maxBounds).contains([lat, lon]);

/** A batch repeats the mark in each row's warning. Here it has its own place, and would bury the rest. */
const withoutEstimateMark = (warning) =>
  config.estimateMarks.reduce((text, mark) => text.replace(`${mark}.`, ""), warning).trim();

export const ratioRange = ({ demand_ratio_low: low, demand_ratio_high: high }) =>
  low < high && say("range {low}–{high}", { low: number(low, 2), high: number(high, 2) });

/** The bars of a ranking's histogram, as the bands of a legend. */
function ratioScale({ histogram }) {
  const bands = histogram.map(({ above: low, up_to: high, colour }) => {
    const ends = [low, high].filter(Boolean).map((end) => number(end, 2));
    return { low, high, colour, label: (low ? (high ? "" : "> ") : "≤ ") + ends.join("–") };
  });
  return { title: say("Demand ratio"), unit: "", bands };
}

export class SiteList {
  /** `columns` are arrays by name. A list of existing buildings has a `ranking`. */
  constructor(columns, ranking = null) {
    this.ranking = ranking;
    this.scales = { ...(ranking && { demand_ratio: ratioScale(ranking) }), ...config.siteScales };
    const names = Object.keys(columns);
    this.sites = columns.status.map((_, row) => {
      const site = { number: row + 1 };
      for (const name of names) site[name] = columns[name][row];
      site.warning &&= withoutEstimateMark(site.warning);
      return site;
    });
    this.measures = Object.keys(this.scales).filter(
      (name) => name === "demand_ratio" || columns[name]?.some((value) => value != null),
    );
    this.measure = this.measures[0];
    this.dots = new Dots(this.sites.filter(isDrawn), (site) => this.#look(site));
  }

  #events = {
    click: ({ latlng }) => this.showCard(this.dots.at(latlng)),
    mousemove: ({ latlng }) =>
      (map.getContainer().style.cursor = this.dots.at(latlng) ? "pointer" : "grab"),
  };

  show() {
    this.dots.addTo(map);
    map.on(this.#events);
    this.#showLegend();
  }

  hide() {
    this.dots.remove();
    map.off(this.#events).closePopup();
    map.getContainer().style.cursor = "";
  }

  /** Rows without a result are left out of the frame, as a mistyped one may lie far away. */
  frame(padding) {
    const good = this.sites.filter((site) => hasResult(site) && isDrawn(site));
    const bounds = good.length ? good.map(({ lat, lon }) => [lat, lon]) : config.bounds;
    frame(bounds, { maxZoom: CLOSEST_ZOOM, ...padding });
  }

  /** The control that chooses what the colours mean. */
  switcher() {
    const choose = (measure) => {
      this.measure = measure;
      this.dots.setLook((site) => this.#look(site));
      this.#showLegend();
    };
    return el(
      "div",
      {
        class: "segments floating",
        role: "radiogroup",
        "aria-label": say("Colour the sites by"),
        hidden: !this.measure,
      },
      segments(
        "measure",
        this.measures.map((name) => [name, symbol(name)]),
        this.measure,
        choose,
      ),
    );
  }

  showCard(site) {
    const size = { maxWidth: 260, maxHeight: Math.max(map.getSize().y / 2, 240), offset: [0, 2] };
    if (site) map.openPopup(this.#card(site), [site.lat, site.lon], size);
  }

  get #showsRatios() {
    return this.measure === "demand_ratio";
  }

  #look(site) {
    if (!hasResult(site)) return NO_RESULT;
    const value = site[this.measure];
    if (value == null) return this.#showsRatios ? NO_RATIO : NO_VALUE;
    const { bands } = this.scales[this.measure];
    // A ratio of exactly 1 is no rise, so there a value on a break takes the band below it.
    const isBelow = (high) => value < high || (this.#showsRatios && value === high);
    const rank = bands.findIndex(({ label, high }) =>
      typeof value === "string" ? label === value : isBelow(high ?? Infinity),
    );
    return { colour: bands[rank].colour, rank };
  }

  #showLegend() {
    const estimate = this.sites.some((site) =>
      this.#showsRatios ? site.demand_is_estimate : site.estimate,
    );
    const legend = {
      ...this.scales[this.measure],
      is_estimate: estimate,
      note: estimate && say("ESTIMATE, not for final design"),
    };
    const hasCrosses = this.sites.some((site) => !hasResult(site) && isDrawn(site));
    const marks = [
      ...(this.#showsRatios
        ? [
            ["no-ratio", NO_RATIO.label],
            ["", say("Demand, not capacity")],
          ]
        : []),
      ...(hasCrosses ? [["cross", say("No result")]] : []),
    ];
    showLegend(this.measure ? legend : null, marks);
  }

  #card(site) {
    const known = (this.ranking ? IN_CARD.slice(0, 3) : IN_CARD).filter(
      (name) => site[name] != null,
    );
    const rows = known.map((name) => [symbol(name), quantity(name, site[name], site.estimate)]);
    const estimate = site.estimate || site.demand_is_estimate;
    const trust = estimate
      ? say("ESTIMATE, not for final design")
      : config.qualities[site.quality]?.name;
    return el(
      "div",
      { class: "site-card" },
      el("b", {}, nameOf(site)),
      el("p", { class: "hint" }, position(site.lat, site.lon)),
      hasResult(site) && [
        el("p", { class: estimate ? "estimate-mark" : "hint" }, trust),
        table(null, [...demandRows(site), ...rows, [say("Site class"), site.site_class]]),
      ],
      [site.message, site.warning, site.demand_note].map((text) => text && el("p", {}, text)),
      this.#nextAtSameSpot(site),
    );
  }

  /** Sites that were given by a town's name all lie under one dot. */
  #nextAtSameSpot(site) {
    const pile = this.sites.filter(({ lat, lon }) => lat === site.lat && lon === site.lon);
    const place = pile.indexOf(site) + 1;
    const text = say("{place} of {total} at this spot · next", {
      place: count(place),
      total: count(pile.length),
    });
    const showNext = (event) => {
      event.stopPropagation(); // with its card gone, the map would take the click for its own
      this.showCard(pile[place % pile.length]);
    };
    return pile.length > 1 && linkButton(text, showNext);
  }
}

function demandRows(site) {
  const known = (value, write) => value != null && write(value);
  const rows = [
    [say("Rank"), known(site.rank, count)],
    [
      say("Demand ratio"),
      known(site.demand_ratio, (ratio) => [about(site.demand_is_estimate), number(ratio, 2)]),
    ],
    ["", known(site.demand_ratio, () => ratioRange(site))],
    [say("Design edition"), site.design_edition],
    ["T", known(site.period_used, (period) => [number(period, 2), unit("s")])],
  ];
  return rows.filter(([, value]) => value);
}

// Numbers, symbols and positions as the page's language writes them.

import { config, say } from "./config.js";
import { el } from "./dom.js";

const ESTIMATES = ["estimated", "extrapolated"];

export const isEstimate = (quality) => ESTIMATES.includes(quality);

export const withDecimalMark = (text) =>
  config.language === "id"
    ? String(text).replace(/^(-?[\d\u202f]*)\.(\d+)$/, "$1,$2")
    : String(text);

/** Thousands are set apart by a narrow space, which no reader can take for a decimal mark. */
export function number(value, decimals = 3) {
  const [whole, fraction] = value.toFixed(decimals).split(".");
  const grouped = whole.length > 4 ? whole.replace(/\B(?=(\d{3})+$)/g, "\u202f") : whole;
  return withDecimalMark(fraction ? `${grouped}.${fraction}` : grouped);
}

/** A contour or a legend step: "1,0" g reads as an acceleration, where "1" does not. */
export const levelText = (level, itsUnit) =>
  withDecimalMark(itsUnit === "g" && Number.isInteger(level) ? level.toFixed(1) : level);

export const count = (value) => value.toLocaleString(config.language);

/** An estimate never appears without this sign before it. */
export const about = (estimate) => estimate && el("span", { class: "about" }, "≈");

export const unit = (name) =>
  name && el("small", { class: "unit" }, ` ${name === "s" ? say("s") : name}`);

/** "SDS" as S with a subscript. Products and ratios are taken factor by factor. */
export function subscripted(written) {
  const factors = written.split(/([·/])/).map((factor) => {
    const [, base, index] = factor.match(/^(PGA|.?)(.*)$/u);
    return [base, index && el("sub", {}, index)];
  });
  return el("span", { class: "symbol" }, factors);
}

/** What stands for a quantity or layer that has no symbol. */
export const NAMES = {
  sdc: say("Category"),
  zone: say("Zone"),
  demand_ratio: say("Ratio"),
  bedrock: say("Bedrock"),
  uncertainty: say("Uncertainty"),
};

export function symbol(name) {
  if (config.terms[name]?.symbol) return subscripted(config.terms[name].symbol);
  return NAMES[name];
}

/** A value of a result, by its name there, with its unit. */
export function quantity(name, value, estimate = false) {
  const term = config.terms[name];
  const written = typeof value === "number" ? number(value, term.decimals) : value;
  return [about(estimate), el("data", { value, "data-name": name }, written), unit(term?.unit)];
}

export function position(lat, lon) {
  const degrees = (value, below, above) =>
    `${number(Math.abs(value), 4)}° ${value < 0 ? below : above}`;
  return `${degrees(lat, say("S"), say("N"))}\u2002${degrees(lon, say("W"), say("E"))}`;
}

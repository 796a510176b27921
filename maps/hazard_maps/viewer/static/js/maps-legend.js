// A picture's legend, as a list to correct by clicking.
// A row holds a band as `low` and `high`: equal for a zone or an exact value, 0 or Infinity if open.

import { say } from "./config.js";
import { el, fill, linkButton, options } from "./dom.js";
import { levelText, withDecimalMark } from "./format.js";
import { colourAt, pickPixel } from "./maps-picture.js";

const OTHER = "other";
const PATTERNS = [
  ["", say("plain")],
  ["dots", say("dots")],
  ["lines", say("lines")],
];

export const hasMeaning = ({ low }) => low !== undefined;

/** The rows for the bands of a checked picture. */
export const rowsOf = ({ spec, bands }) =>
  (spec.band ?? []).map(({ low, high, value, zone, ...look }, index) => {
    const exact = value ?? zone;
    const ends = (low ?? high) ? { low: low ?? 0, high: high ?? Infinity } : {};
    const { colour: shown, doubtful } = bands[index];
    return { ...(exact ? { low: exact, high: exact } : ends), look, shown, doubtful };
  });

const isExact = (row) => hasMeaning(row) && row.low === row.high;

/** The rows that lie between limits, without their values. */
export const coloursOf = (rows) =>
  rows
    .filter((row) => !isExact(row))
    .map(({ look, shown, doubtful }) => ({ look, shown, doubtful }));

/** Limits as the line in which they are typed. */
export const limitsLine = (limits) => limits.map(withDecimalMark).join("; ");

/** Only to label the colours while the line is typed. The server reads it for itself. */
function labelsOf(line) {
  const parts = line.split(line.includes(".") ? /[,;\s]+/ : /,?[;\s]+/);
  const limits = parts.filter((part) => part && part !== "0");
  const between = limits.slice(1).map((high, index) => `${limits[index]} – ${high}`);
  return limits.length ? [`< ${limits[0]}`, ...between, `> ${limits.at(-1)}`] : [];
}

/** A row as a band of the spec. */
export function bandOf({ low, high, look }, { zones }) {
  const band = { ...look, pattern: low === high ? look.pattern : null };
  if (low === undefined) return { ...band, pattern: null };
  if (low === high) return { ...band, [zones ? "zone" : "value"]: low };
  return { ...band, low: low || null, high: high < Infinity ? high : null };
}

/** A copy of a list, with another item at this index, or with none. */
export const replaced = (list, index, item) =>
  [...list.slice(0, index), item, ...list.slice(index + 1)].filter(Boolean);

export const select = (attributes, choices, chosen, choose) =>
  el(
    "select",
    { ...attributes, onchange: ({ target }) => choose(target.value, target) },
    options(choices, chosen ?? ""),
  );

export const removeButton = (label, onclick) =>
  el("button", { type: "button", class: "quiet", "aria-label": label, title: label, onclick }, "×");

/**
 * `scale` has the layer's `levels`, `unit` and `is_exact` if it is known, and `zones` for a zone map.
 * `change(rows)` gets the corrected rows, or null to have the legend found again.
 * With a `line` of limits the rows are only colours, and `type(line)` hears each change of it.
 */
export function legendEditor(rows, scale, change, line, type) {
  const replace = (index, row) => change(replaced(rows, index, row));
  const pickColour = async (index) => {
    const swatch = await pickPixel(
      say("Click this band’s colour in the picture’s legend, or in a wide area of the map."),
    );
    const { look: { pattern } = {}, doubtful: _, ...row } = rows[index] ?? {};
    if (swatch) replace(index, { ...row, look: { swatch, pattern }, shown: colourAt(swatch) });
  };
  const item = (row, index, labels) => {
    const number = index + 1;
    const set = (changes) => replace(index, { ...row, ...changes });
    return el(
      "li",
      {},
      el("small", { "aria-hidden": true }, index + 1),
      el("button", {
        type: "button",
        class: "band-colour",
        "data-pattern": row.look.pattern,
        style: `background-color:${row.shown ?? row.look.colour ?? "#fff"}`,
        "aria-label": say("Colour of band {number}", { number }),
        onclick: () => pickColour(index),
      }),
      labels
        ? el("span", { class: "band-label" }, labels[index] ?? "?")
        : (scale.zones ? zoneChoice : valueChoices)(row, scale, number, set),
      row.doubtful && el("b", { class: "doubtful", title: say("Check this one with care") }, "?"),
      removeButton(say("Remove band {number}", { number }), () => replace(index, null)),
    );
  };
  const [list, count] = [el("ol", { class: "editor" }), el("p", { class: "hint", role: "status" })];
  const show = (typed) => {
    const labels = typed == null ? null : labelsOf(typed);
    if (labels) rows = coloursOf(rows);
    fill(
      list,
      rows.map((row, index) => item(row, index, labels)),
    );
    const counts = { colours: rows.length, needed: rows.length - 1, count: labels?.length - 1 };
    const isOff = labels?.length && labels.length !== rows.length;
    fill(
      count,
      isOff ? say("{colours} colours need {needed} limits, and you gave {count}.", counts) : null,
    );
  };
  const oninput = ({ target }) => {
    show(target.value);
    type(target.value);
  };
  const known = rows.filter((row) => row.low && !isExact(row)).map(({ low }) => low);
  const box = el("textarea", { rows: 2, spellcheck: "false", oninput }, line ?? limitsLine(known));
  show(line);
  const filled = filledInOrder(rows, scale);
  const canFill = filled.some((row, index) => row !== rows[index]);
  return [
    !scale.is_exact && [
      el("label", { class: "field limits" }, el("span", {}, say("Limits")), box),
      count,
    ],
    el(
      "p",
      { class: "hint" },
      say(
        "Compare this with your legend. To correct a colour, click it here and then in the picture.",
      ),
      !scale.levels && line == null && ` ${say("Choose the layer above to give the values.")}`,
    ),
    list,
    el(
      "p",
      { class: "editor-actions" },
      canFill && linkButton(say("Fill in the rest in order"), () => change(filled)),
      linkButton(say("Add a band"), () => pickColour(rows.length)),
      linkButton(say("Find the legend again"), () => change(null)),
    ),
  ];
}

const unknown = (row) => (hasMeaning(row) ? [] : [["", "?"]]);

const zoneChoice = (row, { zones }, number, set) =>
  select(
    { "aria-label": say("Zone of band {number}", { number }), "aria-invalid": !hasMeaning(row) },
    [...unknown(row), ...zones.map((zone) => [zone, `${say("Zone")} ${zone}`])],
    row.low,
    (zone) => set({ low: Number(zone), high: Number(zone) }),
  );

function valueChoices(row, scale, number, set) {
  const { levels = [], unit = "" } = scale;
  const { low, high } = row;
  const inUnit = unit === "s" ? say("s") : unit;
  const offered = (own, above) =>
    [...new Set([...levels, own])]
      .filter((level) => level > above && level < Infinity)
      .sort((a, b) => a - b)
      .map((level) => [level, `${levelText(level, unit)} ${inUnit}`]);
  const choice = (label, choices, chosen, choose) =>
    select(
      { "aria-label": label, "aria-invalid": !hasMeaning(row), disabled: !scale.levels },
      [...choices, [OTHER, say("other…")]],
      chosen,
      (value, list) => (value === OTHER ? typeInstead(list, choose) : choose(Number(value))),
    );
  const starts = [...unknown(row), [0, say("under")], ...offered(low, 0)];
  const from = choice(say("Band {number}, from", { number }), starts, low, (start) =>
    set(bandFrom(start, scale)),
  );
  if (!hasMeaning(row)) return from;
  const ends = low
    ? [[low, say("exactly")], ...offered(high, low), [Infinity, say("and over")]]
    : offered(high, 0);
  return [
    from,
    choice(say("Band {number}, up to", { number }), ends, high, (end) =>
      set({ high: Math.max(end, low) }),
    ),
    low === high &&
      (!scale.is_exact || row.look.pattern) &&
      select(
        { "aria-label": say("Pattern of band {number}", { number }) },
        PATTERNS,
        row.look.pattern,
        (pattern) => set({ look: { ...row.look, pattern: pattern || null } }),
      ),
  ];
}

/** For a legend whose steps are not in the list. */
function typeInstead(list, choose) {
  const onchange = ({ target }) => {
    const typed = Number(target.value.replace(",", "."));
    target.ariaInvalid = !(typed > 0);
    if (typed > 0) choose(typed);
  };
  const box = el("input", { inputmode: "decimal", "aria-label": list.ariaLabel, onchange });
  list.replaceWith(box);
  box.focus();
}

function bandFrom(low, { levels, is_exact }) {
  return { low, high: is_exact && low ? low : (levels.find((level) => level > low) ?? Infinity) };
}

/** Each unknown row gets the step after the row above it: upwards, unless the rows above go down. */
function filledInOrder(rows, scale) {
  const { levels, is_exact } = scale;
  if (!levels) return rows;
  const steps = (is_exact ? levels : [0, ...levels]).map((low) => bandFrom(low, scale));
  const filled = [];
  for (const row of rows) {
    const [last, before] = [filled.at(-1), filled.at(-2)];
    const isTop = last?.high === Infinity || last?.low === steps.at(-1).low;
    const goesDown = before && hasMeaning(before) ? before.low > last.low : isTop;
    const next = goesDown
      ? steps.findLast(({ low, high }) => low < last.low && high <= last.low)
      : steps.find(({ low }) => low > last?.low && low >= last.high);
    const openEnd = !is_exact && !goesDown && row === rows.at(-1) && { high: Infinity };
    filled.push(hasMeaning(row) || !next ? row : { ...row, ...next, ...openEnd });
  }
  return filled;
}

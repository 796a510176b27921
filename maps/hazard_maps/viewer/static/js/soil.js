// A soil log: reading it, showing its profile, and giving the site its class.

import { Latest, ask } from "./api.js";
import { config, say } from "./config.js";
import { byId, el, fill, linkButton, options, table } from "./dom.js";
import { bringUp, chooseFile, copyOf, filledIn, formOf, pointAt } from "./files.js";
import { withDecimalMark } from "./format.js";
import { isUrgent, noticeList, problemMessage } from "./messages.js";
import { lookupQuery } from "./site.js";
import { DEFAULTS, siteClass, state, update, watch } from "./state.js";

const UNKNOWN = DEFAULTS.site_class;

const [section, form, output, inUse] = ["soil", "soil-form", "soil-result", "soil-in-use"].map(
  byId,
);
const { borehole } = form.elements;
const request = new Latest(output);
let chosen = null; // the file's name, and a promise of its copy
let log = null;

export const hasSoilLog = () => log !== null;

/** The site as the routes for buildings and reports take it: with the log in place of a class. */
export function siteAndLog() {
  if (!log) return { site: lookupQuery() };
  const { layers, borehole: name, is_continued: isContinued, file_notices: notices } = log;
  return {
    site: { ...lookupQuery(), site_class: null },
    soil_log: { layers, name, notices, continue_last_layer: isContinued },
  };
}

export function startSoil() {
  chooseFile(byId("soil-file"), take, "soil");
  form.addEventListener("change", ({ target }) => {
    if (target.type === "text") offerBoreholes([]); // it may now hold others
    read();
  });
  form.addEventListener("submit", (event) => event.preventDefault());
  watch(["edition"], read);
  watch(["site_class", "log_class"], () => {
    const select = byId("site-tab").querySelector("[data-state=site_class]");
    Object.assign(select, { value: siteClass(), disabled: Boolean(state.log_class) });
  });
}

function take(file) {
  chosen = file && { name: file.name, copy: copyOf(file) };
  form.reset();
  form.hidden = !file;
  offerBoreholes([]);
  fill(output);
  use(null);
  if (file) bringUp(section);
  read();
}

function read() {
  request.cancel();
  if (!chosen) return;
  const query = { ...filledIn(form), edition: state.edition };
  request.run(
    async (signal) =>
      ask("v1/soil/file", { query, body: formOf({ file: await chosen.copy }), signal }),
    (answer) => {
      if (!query.borehole) offerBoreholes(answer.boreholes);
      show(describe(answer));
      use(answer);
    },
    (problem) => {
      show(problemMessage(problem, read), problem);
      use(null);
    },
  );
}

function show(content, problem) {
  const isFirst = !output.hasChildNodes();
  fill(output, content);
  pointAt(form, problem);
  if (isFirst && section.open) section.scrollIntoView({ block: "start" });
}

/** A file that is not read, or not yet, never leaves the class of the one before it. */
function use(answer) {
  log = answer;
  inUse.hidden = !chosen;
  const name = [chosen?.name, log?.borehole].filter(Boolean).join(", ");
  const link = linkButton(name, () => bringUp(section));
  const urgent = log?.notices.filter(isUrgent) ?? [];
  fill(
    inUse,
    el(
      "p",
      {},
      log
        ? say("The site class is from the soil log")
        : say("The soil is taken as unknown until this log is read:"),
      " ",
      link,
    ),
    urgent.length > 0 && noticeList(urgent),
  );
  update({ log_class: chosen ? (log ? classOf(log) : UNKNOWN) : "" });
}

// Unknown soil is SE with a rule of its own, which gives more than SE alone.
const classOf = (found) => (found.is_unknown ? UNKNOWN : found.site_class);
const titleOf = (found) => (found.is_unknown ? say("Not known") : found.site_class);

function offerBoreholes(boreholes) {
  const each = boreholes.map((one) => [one.borehole, `${one.borehole} (${titleOf(one)})`]);
  fill(borehole, options([["", say("All: the softest governs")], ...each]));
  borehole.closest("label").hidden = !boreholes.length;
}

function describe(found) {
  const { name, reason, clause, notices, layers, profile_svg: drawing } = found;
  return [
    el(
      "div",
      { class: "verdict" },
      el(
        "dl",
        {},
        el(
          "div",
          {},
          el("dt", {}, say("Site class")),
          el("dd", {}, titleOf(found), " ", el("small", {}, name)),
        ),
      ),
      el("p", {}, `${reason} (${clause})`),
    ),
    // As a picture, where nothing that the file's author wrote could run.
    el("img", {
      class: "profile",
      alt: reason,
      src: `data:image/svg+xml,${encodeURIComponent(drawing)}`,
    }),
    notices.length > 0 && noticeList(notices),
    el(
      "details",
      { class: "more" },
      el("summary", {}, say("The layers, as they were read")),
      layerTable(layers),
    ),
  ];
}

function layerTable(layers) {
  const written = (value) => (value == null ? "" : withDecimalMark(Number(value.toFixed(2))));
  const measures = Object.entries(config.soilMeasures).filter(([key]) =>
    layers.some((layer) => layer[key] != null),
  );
  return table(
    [say("Depth (m)"), ...measures.map(([, heading]) => heading)],
    layers.map((layer) => [
      `${written(layer.top)}–${written(layer.bottom)}`,
      ...measures.map(([key]) => written(layer[key])),
    ]),
  );
}

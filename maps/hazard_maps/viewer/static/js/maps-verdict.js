// What the check of a file found, to be read before anything is installed.

import { config, map, say } from "./config.js";
import { el } from "./dom.js";
import { withDecimalMark } from "./format.js";
import { FAULTS, layerName, mapName } from "./maps-installed.js";

const HEADINGS = {
  map_refused: say("This cannot be installed yet"),
  map_legend: say("Confirm the legend"),
  map_to_check: say("Read the warnings before you install"),
  map_ready: say("Ready to install"),
};

const finding = (kind, ...text) => el("li", { class: kind }, text);

function verdict(name, findings, refusal, unfinished = "map_refused") {
  const listed = el("ul", { class: "findings" }, findings);
  const hasWarnings = Boolean(listed.querySelector(".warning"));
  const outcome = refusal ? unfinished : hasWarnings ? "map_to_check" : "map_ready";
  return [
    el("h2", { "data-outcome": outcome }, HEADINGS[outcome]),
    el("p", { class: "map-name" }, name),
    refusal,
    listed,
  ];
}

/** `remedies` are buttons that may overcome a refusal. */
export function pictureVerdict(review, remedies) {
  const { spec, agreement, coast, share_read, warnings, refusal, limits_note } = review;
  if (review.proposal.length) {
    const help = say(
      "The limits below are only a guess from the known values. Compare them with your picture’s legend, and correct them.",
    );
    const mismatch = review.limits_typed && el("p", { class: "message error" }, refusal.message);
    const name = mapName(spec.edition, [spec.layer]);
    return verdict(name, [], mismatch || el("p", {}, help), "map_legend");
  }
  const isTold = (text) => [refusal?.message, ...warnings].some((each) => each?.includes(text));
  const findings = [
    agreement
      ? !isTold(agreement.text) && finding(agreement.is_good ? "good" : "warning", agreement.text)
      : !refusal &&
        finding(
          "warning",
          say("This map was not checked against known values. Compare it with your copy yourself."),
        ),
    warnings.map((warning) => finding("warning", warning)),
    limits_note && finding("", limits_note),
    coast && finding("", coast.text),
    share_read != null &&
      finding(
        "",
        say("{percent}% of the land was read directly. “Pixels read” shows the rest in grey.", {
          percent: Math.round(100 * share_read),
        }),
      ),
  ];
  const cause = refusal && [el("p", { class: "message error" }, refusal.message), remedies];
  return verdict(mapName(spec.edition, [spec.layer]), findings, cause);
}

export function fileVerdict({ edition, layers, agreement, notices, method }) {
  const summary = ([layer, { lowest, highest, unit, quality }]) => {
    const [from, to] = [lowest, highest].map((end) => withDecimalMark(Number(end?.toPrecision(3))));
    const span =
      `${say("from {lowest} to {highest}", { lowest: from, highest: to })} ${unit}`.trim();
    const range = lowest != null && `${span}, `;
    return finding("", el("b", {}, layerName(layer)), ": ", range, config.qualities[quality].name);
  };
  const areFaults = FAULTS in layers;
  const findings = [
    agreement.map(({ agrees, message }) => finding(agrees ? "good" : "warning", message)),
    !agreement.length &&
      !areFaults &&
      finding(
        "warning",
        say("This map was not checked against known values. Compare it with your copy yourself."),
      ),
    notices.map(({ message }) => finding(areFaults ? "" : "warning", message)),
    Object.entries(layers).map(summary),
    finding("", method),
  ];
  return verdict(mapName(edition, Object.keys(layers)), findings);
}

const extent = L.layerGroup();

/** Where an imported file has data. */
export function drawExtent(imported) {
  extent.clearLayers().addTo(map);
  for (const { bounds } of Object.values(imported?.layers ?? {})) {
    const [west, south, east, north] = bounds;
    const style = {
      color: "#12466b",
      weight: 2,
      dashArray: "6 4",
      fill: false,
      interactive: false,
    };
    extent.addLayer(L.rectangle(L.latLngBounds([south, west], [north, east]), style));
  }
}

/** One of the maps in a PDF. */
export function pageButton(review, isShown, turnTo) {
  const { spec, pack, isInstalled } = review;
  const onclick = () => turnTo(review);
  const status = isInstalled ? "installed" : pack ? "ready" : "refused";
  return el(
    "button",
    {
      type: "button",
      class: `chip ${status}`,
      "aria-pressed": String(isShown),
      onclick,
    },
    [spec.layer && layerName(spec.layer), say("p. {page}", { page: spec.page })]
      .filter(Boolean)
      .join(" · "),
  );
}

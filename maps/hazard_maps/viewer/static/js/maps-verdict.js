// What the check of a file found, to be read before anything is installed.

import { config, say } from "./config.js";
import { el } from "./dom.js";
import { withDecimalMark } from "./format.js";
import { FAULTS, layerName, mapName } from "./maps-installed.js";

const HEADINGS = {
  map_refused: say("This cannot be installed yet"),
  map_to_check: say("Read the warnings before you install"),
  map_ready: say("Ready to install"),
};

const finding = (kind, ...text) => el("li", { class: kind }, text);

function verdict(name, findings, refusal) {
  const listed = el("ul", { class: "findings" }, findings);
  const hasWarnings = Boolean(listed.querySelector(".warning"));
  const outcome = refusal ? "map_refused" : hasWarnings ? "map_to_check" : "map_ready";
  return [
    el("h2", { "data-outcome": outcome }, HEADINGS[outcome]),
    el("p", { class: "map-name" }, name),
    refusal,
    listed,
  ];
}

/** `remedies` are buttons that may overcome a refusal. */
export function pictureVerdict(review, remedies) {
  const { spec, agreement, coast, share_read, warnings, refusal } = review;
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

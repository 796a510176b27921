// Refusals that one click may overcome. The commonest slip is the wrong edition.
// `retry` has the `edition` that was tried, and the two ways to try again: `force` and `readAs`.

import { config, say } from "./config.js";
import { el } from "./dom.js";
import { FAULTS, mapName } from "./maps-installed.js";
import { hasMeaning, rowsOf } from "./maps-legend.js";

const button = (text, onclick) => el("button", { type: "button", onclick }, text);
const remedies = (...buttons) => el("p", { class: "actions remedies" }, buttons);
const forcing = (retry) => remedies(button(say("Go on anyway"), retry.force));

const readAs = (retry, edition, layer) =>
  button(say("Read it as {map}", { map: mapName(layer !== FAULTS && edition, [layer]) }), () =>
    retry.readAs(edition, layer),
  );

function otherEditions(retry) {
  const others = Object.keys(config.editions).filter((year) => year !== retry.edition);
  return remedies(others.map((year) => readAs(retry, year)));
}

export function remediesForFile({ details: { field } = {} }, retry, mayBeFaults) {
  if (field === "force") return forcing(retry);
  if (field === "edition") return otherEditions(retry);
  return field && mayBeFaults && remedies(readAs(retry, retry.edition, FAULTS));
}

export function remediesForPicture(review, retry) {
  const { refusal, agreement, pictures, rows } = review;
  if (refusal.can_force) return forcing(retry);
  if (!pictures.coastline || rows || review.proposal.length) return null;
  if (refusal.field === "layer" && agreement)
    return remedies(readAs(retry, agreement.edition, agreement.layer));
  if (refusal.field === "spec" && rowsOf(review).some(hasMeaning)) return null;
  return [el("p", { class: "hint" }, say("Is it from another edition?")), otherEditions(retry)];
}

// Offering the ministry's values for the rows of a list that are still estimates.

import { say } from "./config.js";
import { el } from "./dom.js";
import { count } from "./format.js";
import { store } from "./stored.js";

/** `choose(parameter)` evaluates the list again with that parameter of /v1/batch. */
export function officialChoices({ sites }, choose) {
  const estimates = sites.filter((site) => site.estimate);
  if (!store.may_ask || !estimates.length) return null;
  const positions = new Set(estimates.map(({ lat, lon }) => `${lat} ${lon}`)).size;
  const button = (parameter, text, kind) =>
    el("button", { type: "button", class: kind, onclick: () => choose(parameter) }, text);
  return el(
    "div",
    { id: "list-official" },
    el(
      "p",
      { class: "actions" },
      button("official", say("Get official values"), "primary"),
      button("official_if_uncertain", say("Only where uncertain")),
    ),
    el(
      "p",
      { class: "hint" },
      say(
        "This sends positions to the ministry, {count} at most: one every 2 s, and up to 300 a day. The answers are stored, so you can stop and go on later.",
        { count: count(positions) },
      ),
    ),
  );
}

// Where the chosen edition's maps come from, and how good they are.

import { Latest, ask } from "./api.js";
import { byId, el, fill } from "./dom.js";
import { problemMessage } from "./messages.js";
import { state, watch } from "./state.js";

const [section, list] = ["sources", "source-list"].map(byId);
const request = new Latest(list);

export function startSources() {
  section.addEventListener("toggle", show);
  watch(["maps", "edition"], show);
}

function show() {
  if (!section.open) return;
  request.run(
    (signal) => ask("v1/maps", { signal }),
    ({ maps }) => fill(list, maps.filter(({ edition }) => edition === state.edition).map(describe)),
    (problem) => fill(list, problemMessage(problem, show)),
  );
}

const describe = ({ name, source, method, accuracy, licence }) =>
  el(
    "div",
    { class: "source" },
    el("b", {}, name),
    [source, method, accuracy, licence].map((text) => text && el("p", {}, text)),
  );

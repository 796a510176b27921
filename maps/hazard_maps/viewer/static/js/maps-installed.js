// The list of installed maps, and removing one.

import { ask } from "./api.js";
import { config, say } from "./config.js";
import { byId, el, fill, linkButton } from "./dom.js";
import { isEstimate, NAMES } from "./format.js";
import { problemMessage } from "./messages.js";
import { lowerSheet } from "./sheet.js";
import { hasSite } from "./site.js";
import { update } from "./state.js";

export const FAULTS = "faults";

const news = byId("maps-news");

export const layerName = (layer) =>
  layer === FAULTS ? say("Fault traces") : config.terms[layer].symbol || NAMES[layer];

/** The layers, and then the edition, which faults do not have. */
export const mapName = (edition, layers) =>
  [layers.filter(Boolean).map(layerName).join(", "), edition && `SNI 1726:${edition}`]
    .filter(Boolean)
    .join(" · ");

export function announce(text) {
  const toSite = hasSite() && [" ", linkButton(say("See the site"), () => update({ tab: "site" }))];
  fill(news, text && el("p", { class: "message good" }, text, toSite));
}

/** Without `onRemoved`, nothing can be removed. */
export function listInstalled(maps, onRemoved) {
  const entries = maps.map((each) => entry(each, onRemoved));
  fill(
    byId("maps-list"),
    el("ul", { class: "rows" }, entries),
    el(
      "p",
      { class: "hint" },
      say("For each site, the first map in this list that has a value there gives it."),
    ),
  );
}

function entry(installed, onRemoved) {
  const { id, name, source, edition, layers, bundled, damage } = installed;
  const names = Object.keys(layers);
  const qualities = new Set(Object.values(layers).map(({ quality }) => quality));
  const mark = (quality) =>
    el(
      "span",
      { class: isEstimate(quality) ? "estimate-mark" : "quality-mark" },
      config.qualities[quality].name,
    );
  const show = () => {
    update({ edition, layer: names[0] });
    lowerSheet();
  };
  const about = ["source", "method", "accuracy", "licence"].map((key) => installed[key]);
  return el(
    "li",
    { "data-map": id },
    el(
      "div",
      { class: "map-title" },
      el("b", {}, mapName(edition, names) || id),
      [...qualities].map(mark),
    ),
    el(
      "p",
      {},
      bundled ? say("comes with sni-hazard") : qualities.has("digitised") ? source : name,
    ),
    damage && el("p", { class: "message error" }, damage),
    el(
      "div",
      { class: "editor-actions" },
      edition && linkButton(say("Show"), show),
      linkButton(say("Source and accuracy"), ({ target }) => {
        const details = target.closest("li").lastElementChild;
        target.ariaExpanded = !details.toggleAttribute("hidden");
      }),
      onRemoved && !bundled && remover(id, onRemoved),
    ),
    el(
      "div",
      { class: "map-about", hidden: true },
      about.map((text) => text && el("p", {}, text)),
    ),
  );
}

function remover(id, onRemoved) {
  const place = el("span", { class: "remover" });
  const offer = () => fill(place, linkButton(say("Remove"), confirm));
  function confirm() {
    const sure = linkButton(say("Remove"), remove);
    fill(place, say("Remove it for good?"), sure, linkButton(say("Cancel"), offer));
    place.lastChild.focus();
  }
  async function remove() {
    place.inert = true;
    try {
      await ask(`viewer/maps/${encodeURIComponent(id)}`, { method: "DELETE" });
      await onRemoved();
    } catch (problem) {
      fill(news, problemMessage(problem));
      place.inert = false;
    }
  }
  offer();
  return place;
}

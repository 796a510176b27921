// The list of installed maps, and removing one.

import { ask } from "./api.js";
import { config, say } from "./config.js";
import { byId, el, fill, linkButton } from "./dom.js";
import { isEstimate } from "./format.js";
import { problemMessage } from "./messages.js";
import { lowerSheet } from "./sheet.js";
import { hasSite } from "./site.js";
import { update } from "./state.js";

export const FAULTS = "faults";

const news = byId("maps-news");

export const layerName = (layer) =>
  layer === FAULTS ? say("fault_traces") : config.terms[layer].symbol || say(layer);

/** The layers, and then the edition, which faults do not have. */
export const mapName = (edition, layers) =>
  [layers.filter(Boolean).map(layerName).join(", "), edition && `SNI 1726:${edition}`]
    .filter(Boolean)
    .join(" · ");

export function announce(text) {
  const toSite = hasSite() && [" ", linkButton(say("back_to_site"), () => update({ tab: "site" }))];
  fill(news, text && el("p", { class: "message good" }, text, toSite));
}

/** Without `onRemoved`, nothing can be removed. */
export function listInstalled(maps, onRemoved) {
  const entries = maps.map((each) => entry(each, onRemoved));
  fill(
    byId("maps-list"),
    el("ul", { class: "rows" }, entries),
    el("p", { class: "hint" }, say("maps_order")),
  );
}

function entry(installed, onRemoved) {
  const { id, name, source, edition, layers, bundled, damage, in_use } = installed;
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
    el("p", {}, bundled ? say("map_bundled") : qualities.has("digitised") ? source : name),
    (damage || !in_use) && el("p", { class: "message error" }, damage ?? say("map_not_in_use")),
    el(
      "div",
      { class: "editor-actions" },
      edition && linkButton(say("map_show"), show),
      linkButton(say("map_about"), ({ target }) => {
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
  const offer = () => fill(place, linkButton(say("map_remove"), confirm));
  function confirm() {
    const sure = linkButton(say("map_remove"), remove);
    fill(place, say("map_remove_sure"), sure, linkButton(say("cancel"), offer));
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

// Some of a list's rows, a page at a time, each of which leads to its place on the map.

import { map, say } from "./config.js";
import { el, linkButton } from "./dom.js";
import { count } from "./format.js";
import { isDrawn, nameOf, numberOf } from "./site-list.js";

const PAGE = 50;

/** Put the `first` entries in `parent`, and give the button that adds more. */
export function paged(parent, entries, build, first = PAGE) {
  const more = linkButton("", () => add(PAGE));
  function add(size) {
    const shown = parent.children.length;
    parent.append(...entries.slice(shown, shown + size).map(build));
    const left = entries.length - parent.children.length;
    more.hidden = !left;
    more.textContent = say("Show more ({count} left)", { count: count(left) });
  }
  add(first);
  return more;
}

/** `describe(site)` gives its `text`, and may give what stands `before` its name, and `aside`. */
export function rowsToSee(name, title, sites, describe, list, first) {
  if (!sites.length) return null;
  const visit = (site) => {
    map.setView([site.lat, site.lon], map.getZoom(), { animate: false });
    list.showCard(site);
  };
  const item = (site) => {
    const { before = "", aside = site.name && numberOf(site), text } = describe(site);
    const label = before + nameOf(site);
    return el(
      "li",
      {},
      isDrawn(site) ? linkButton(label, () => visit(site)) : el("b", {}, label),
      aside && el("small", {}, aside),
      el("p", {}, text),
    );
  };
  const items = el("ol", { class: "rows", "data-rows": name });
  const more = paged(items, sites, item, first);
  return el("section", {}, el("h3", {}, `${title} (${count(sites.length)})`), items, more);
}

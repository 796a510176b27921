// The self-contained map of a batch's results.

import { addControls, drawLand } from "./backdrop.js";
import { config, map, say } from "./config.js";
import { el } from "./dom.js";
import { setLabels } from "./labels.js";
import { summarise } from "./list-summary.js";
import { SiteList } from "./site-list.js";

const ROOM_FOR_CARD = 860;

function addControl(position, element) {
  L.DomEvent.disableClickPropagation(element).disableScrollPropagation(element);
  Object.assign(L.control({ position }), { onAdd: () => element }).addTo(map);
  return element;
}

const list = new SiteList(config.sites, config.ranking);
const edition = list.sites.find((site) => site.edition)?.edition;
const open = map.getSize().x > ROOM_FOR_CARD;
const heading = el(
  "summary",
  {},
  list.ranking ? say("Existing buildings") : say("SNI 1726 site results"),
  edition && el("small", {}, ` ${say("Edition")} ${edition}`),
);
const card = addControl(
  "topleft",
  el("details", { id: "results-card", class: "floating", open }, heading, summarise(list)),
);
addControl(open ? "topright" : "topleft", list.switcher());
addControls();
list.frame({
  paddingTopLeft: open ? [card.offsetWidth + 36, 60] : [20, 110],
  paddingBottomRight: [30, 100],
});
drawLand(config.land);
setLabels({ towns: config.towns });
list.show();

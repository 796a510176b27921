// Getting the ministry's values for the chosen site, and the stored sites on the map and in a list.

import { ask } from "./api.js";
import { config, map, say } from "./config.js";
import { byId, el, fill, linkButton } from "./dom.js";
import { position } from "./format.js";
import { goTo } from "./marker.js";
import { problemMessage } from "./messages.js";
import { openOwnValues, takeValues } from "./own-values.js";
import { moveSite, onResult, ownValues } from "./site.js";
import { edition, state, update, watch } from "./state.js";
import { getOfficial, loadStore, removeStored, store, storedHere } from "./stored.js";

const MOST_LISTED = 50;
const [section, list] = ["stored-sites", "stored-list"].map(byId);
const offer = el("div", { id: "official-offer" });
const marks = L.layerGroup();
let site; // the result on show
let attempt = {}; // the position that is being asked for, or whose asking failed

export async function startOfficial() {
  onResult((result) => {
    site = result;
    drawOffer();
  });
  watch(["stored", "tab", "edition"], drawStored);
  await loadStore();
  if (state.official && state.where) {
    // A link must not pair one place's name with the stored position of another.
    const { lat, lon } = await ask("v1/lookup", { query: { where: state.where } }).catch(
      () => ({}),
    );
    if (lat == null) update({ official: false });
    else if (state.lat) update({ lat: `${lat}`, lon: `${lon}` });
  }
}

/** The part of the band over the results that offers official values, or says whence they are. */
export const officialOffer = () => offer;

function drawOffer() {
  const isOffered = site?.lat != null && edition().hasOfficialService;
  const isHere = isOffered && attempt.lat === site.lat && attempt.lon === site.lon;
  const answer = isOffered && storedHere("official");
  if (!isOffered) return fill(offer);
  if (isHere && !attempt.problem) {
    const waiting = say("Asking the ministry's service. This takes a few seconds.");
    return fill(offer, el("p", { role: "status" }, waiting), el("progress"));
  }
  fill(
    offer,
    answer && state.official ? inUse(answer) : site.is_estimate && choices(answer),
    isHere && failure(attempt.problem),
  );
}

const inUse = ({ date }) =>
  el(
    "p",
    { class: "hint" },
    say("Desain Spektra Indonesia, asked on {date}", { date }),
    " · ",
    linkButton(say("Ask again"), () => get(true)),
  );

function choices(answer) {
  const saved = storedHere("user");
  const button = (text, onclick) =>
    el("button", { type: "button", class: "primary", onclick }, text);
  const main = answer
    ? [
        button(say("Use the official values"), () => choose(answer)),
        el("p", { class: "hint" }, say("Stored on {date}. Nothing is sent.", answer)),
      ]
    : [
        button(say("Get official values"), () => get(false)),
        el("p", { class: "hint" }, say("This sends the site's position to the ministry.")),
      ];
  return [
    store.may_ask && main,
    saved && linkButton(say("Use the values that you saved on {date}", saved), () => choose(saved)),
  ];
}

const failure = (problem) =>
  el(
    "p",
    { class: "message error", role: "alert" },
    problem.message,
    " ",
    linkButton(say("Enter official values"), openOwnValues),
  );

async function get(refresh) {
  const asked = { lat: site.lat, lon: site.lon };
  attempt = asked;
  update({ lat: `${asked.lat}`, lon: `${asked.lon}` }); // a link may have written them otherwise
  drawOffer();
  try {
    await getOfficial(asked, refresh);
    if (attempt === asked) attempt = {};
    update({ official: true });
  } catch (problem) {
    asked.problem = problem;
    drawOffer();
  }
}

function choose(stored) {
  if (stored !== storedHere(stored.quality)) moveSite(stored.lat, stored.lon);
  if (stored.quality === "user") return takeValues(stored);
  if (Object.keys(ownValues()).length) takeValues({});
  update({ official: true });
}

function drawStored() {
  const isShown = state.tab === "site" && edition().hasOfficialService;
  marks.clearLayers();
  if (isShown) for (const stored of store.sites.toReversed()) marks.addLayer(mark(stored));
  marks.addTo(map);
  section.hidden = !isShown || !store.sites.length;
  const more = store.sites.length - MOST_LISTED;
  fill(
    list,
    el("ul", {}, store.sites.slice(0, MOST_LISTED).map(row)),
    more > 0 && el("p", { class: "hint" }, say("The map shows {more} more.", { more })),
  );
}

const describe = ({ quality, date }) => `${config.qualities[quality].name}, ${date}`;

const mark = (stored) =>
  L.circleMarker([stored.lat, stored.lon], {
    pane: "markerPane",
    radius: 6,
    className: `stored-mark ${stored.quality}`,
    bubblingMouseEvents: false,
  })
    .bindTooltip(() => el("span", {}, `${say("Stored values")}: ${describe(stored)}`))
    .on("click", () => choose(stored));

function row(stored) {
  const open = () => {
    choose(stored);
    goTo(stored.lat, stored.lon);
    section.closest(".scroll").scrollTo({ top: 0 });
  };
  const remove = () =>
    removeStored(stored).catch((problem) => list.prepend(problemMessage(problem)));
  return el(
    "li",
    {},
    linkButton(position(stored.lat, stored.lon), open),
    el("small", {}, describe(stored)),
    linkButton(say("Remove"), remove),
  );
}

// The search box. The server reads what is typed, so it takes whatever `lookup` takes.

import { Latest, ask } from "./api.js";
import { byId, el, fill } from "./dom.js";
import { position } from "./format.js";
import { goTo } from "./marker.js";
import { takePasted } from "./own-values.js";
import { moveSite } from "./site.js";

const SUGGESTIONS = 7;
const [form, box, list, error] = ["search", "search-box", "suggestions", "search-error"].map(byId);
const crsField = byId("search-crs");
const crs = crsField.querySelector("input");
const schemeField = byId("search-scheme");
const scheme = schemeField.querySelector("select");
const request = new Latest(form);
let places = [];
let active = -1;

const looksLikeName = (text) =>
  /^\p{L}.+/u.test(text) && !/[/:°]|\d[.,]\d/.test(text) && text.length < 100;
const looksLikeMetres = (text) =>
  !/[/°]/.test(text) && /(^|[^\d.,])(\d{5,}|\d{1,3}([.,]\d{3}){2})/.test(text);

export function startSearch() {
  box.addEventListener("input", ({ inputType }) => {
    const text = box.value.trim();
    crsField.hidden = !looksLikeMetres(text);
    request.cancel();
    error.hidden = schemeField.hidden = true;
    if (looksLikeName(text)) return suggest(text);
    offer([]);
    if (text && inputType === "insertFromPaste" && crsField.hidden) resolve();
  });
  scheme.addEventListener("change", resolve);
  box.addEventListener("keydown", onKey);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (active >= 0) accept(places[active]);
    else if (box.value.trim()) resolve();
  });
  document.addEventListener("pointerdown", ({ target }) => form.contains(target) || close());
  for (const example of document.querySelectorAll("[data-example]")) {
    example.addEventListener("click", () => {
      box.value = example.textContent;
      resolve();
    });
  }
}

function suggest(q) {
  highlight(-1);
  request.run(
    (signal) => ask("v1/places", { query: { q, limit: SUGGESTIONS }, signal }),
    (found) => offer(found.places),
    refuse,
  );
}

function resolve() {
  crsField.hidden = !looksLikeMetres(box.value);
  const query = { where: box.value.trim(), crs: !crsField.hidden && crs.value.trim() };
  if (!schemeField.hidden) query.code_scheme = scheme.value;
  request.run(
    (signal) => ask("v1/lookup", { query, signal }),
    (found) => {
      const { lat, lon, place, quality } = found;
      // The site is asked for again by its label, which a code of two meanings could not be.
      const isLabelOwn = !query.code_scheme && quality !== "user";
      accept({ lat, lon, label: place ? (isLabelOwn ? query.where : place) : "" });
      takePasted(found);
    },
    refuse,
  );
}

function accept({ lat, lon, label }) {
  close();
  box.value = "";
  if (matchMedia("(pointer: coarse)").matches) box.blur(); // puts the keyboard away
  if (lat == null) return; // the address of the ministry's result page holds no position
  moveSite(lat, lon, label);
  goTo(lat, lon);
}

/** Namesakes are offered to choose from, which says more than the message about them. */
function refuse({ message, details }) {
  const namesakes = details?.candidates ?? [];
  offer(namesakes);
  error.textContent = message;
  error.hidden = namesakes.length > 0;
  const asksScheme = details?.field === "code_scheme";
  if (asksScheme) [schemeField.hidden, scheme.value] = [false, ""];
  byId("namesakes").hidden = !error.hidden || asksScheme;
}

function close() {
  request.cancel();
  offer([]);
  error.hidden = crsField.hidden = schemeField.hidden = true;
}

function offer(found) {
  places = found;
  byId("namesakes").hidden = true;
  fill(list, places.map(option));
  list.hidden = !places.length;
  box.setAttribute("aria-expanded", !list.hidden);
  highlight(-1);
}

const option = (place, index) =>
  el(
    "li",
    { id: `place-${index}`, role: "option", onclick: () => accept(place) },
    el("span", {}, el("b", {}, place.name), place.label.slice(place.name.length)),
    el("small", {}, position(place.lat, place.lon)),
  );

function highlight(index) {
  active = index;
  for (const [at, item] of [...list.children].entries()) {
    item.setAttribute("aria-selected", at === index);
  }
  list.children[index]?.scrollIntoView({ block: "nearest" });
  box.setAttribute("aria-activedescendant", list.children[index]?.id ?? "");
}

function onKey(event) {
  if (event.key === "Escape") close();
  if (!places.length || !["ArrowDown", "ArrowUp"].includes(event.key)) return;
  event.preventDefault();
  const next = event.key === "ArrowDown" ? active + 1 : Math.max(active, 0) - 1;
  highlight((next + places.length) % places.length);
}

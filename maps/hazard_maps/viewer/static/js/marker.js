// Choosing the site on the map, and keeping the view in the address.

import { frame } from "./backdrop.js";
import { config, map, say } from "./config.js";
import { byId, svg } from "./dom.js";
import { moveSite, onResult, returnToSite } from "./site.js";
import { state, update, watch } from "./state.js";

const TOWN_ZOOM = 8;
const PIN = "M14 37C11 29 2 23 2 14a12 12 0 0 1 24 0c0 9-9 15-12 23z";

const pin = svg(
  "svg",
  { viewBox: "0 0 28 38" },
  svg("path", { d: PIN }),
  svg("circle", { cx: 14, cy: 14, r: 4.5 }),
);
const marker = L.marker([0, 0], {
  icon: L.divIcon({ html: pin, className: "pin", iconSize: [28, 38], iconAnchor: [14, 38] }),
  title: say("The site. Drag to move it."),
  draggable: true,
  autoPan: true,
  keyboard: false,
});

/** `isPicking()` says whether a click on the map is meant to choose a site. */
export function startMarker(isPicking) {
  restoreView();
  map.on("moveend", rememberView);
  map.on("click", ({ latlng }) => isPicking() && choose(latlng));
  marker.on("dragend", () => choose(marker.getLatLng()));

  const container = map.getContainer();
  container.setAttribute("role", "application");
  container.setAttribute(
    "aria-label",
    say("Hazard map. The arrow keys move it, and Enter picks its centre."),
  );
  container.addEventListener("keydown", ({ key, target }) => {
    if (key === "Enter" && target === container) map.fire("click", { latlng: map.getCenter() });
  });

  window.addEventListener("popstate", () => {
    returnToSite();
    const position = sitePosition();
    if (position && !map.getBounds().contains(position)) map.panTo(position, { animate: false });
  });
  watch(["lat", "lon", "tab"], () => show(isPicking() && sitePosition()));
  // A link may write the position in a form that only the server reads.
  onResult((result) => {
    if (result?.lat == null || !isPicking()) return;
    show([result.lat, result.lon]);
    if (state.where && !state.lat) {
      update({ lat: String(result.lat), lon: String(result.lon) });
      goTo(result.lat, result.lon);
    }
  });
}

export function goTo(lat, lon) {
  map.setView([lat, lon], Math.max(Math.round(map.getZoom()), TOWN_ZOOM), { animate: false });
}

function choose(latlng) {
  const { lat, lng } = latlng.wrap();
  moveSite(Number(lat.toFixed(4)), Number(lng.toFixed(4)));
}

function show(position) {
  if (position) marker.setLatLng(position).addTo(map);
  else marker.remove();
}

function sitePosition() {
  const [lat, lon] = [state.lat, state.lon].map((typed) => Number(typed || NaN));
  return Math.abs(lat) <= 90 && Math.abs(lon) <= 180 ? [lat, lon] : null;
}

function restoreView() {
  const [zoom, lat, lon] = state.view.split("_").map(Number);
  if ([zoom, lat, lon].every(Number.isFinite)) {
    map.options.zoomSnap = 0.25;
    map.setView([lat, lon], zoom, { animate: false });
    map.options.zoomSnap = 1;
  } else if (sitePosition()) {
    goTo(...sitePosition());
  } else {
    frame(config.bounds, { paddingTopLeft: [0, byId("tools").offsetHeight / 2] });
  }
}

function rememberView() {
  const { lat, lng } = map.getCenter();
  const decimals = map.getZoom() > 11 ? 5 : 3;
  update({ view: [map.getZoom(), lat.toFixed(decimals), lng.toFixed(decimals)].join("_") });
}

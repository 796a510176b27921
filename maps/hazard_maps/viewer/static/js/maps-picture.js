// The user's picture in place of the map, with the true coastline and the result over it.
// It keeps its own pixels, so one that could not be placed is shown and corrected like any other.

import { map, say } from "./config.js";
import { byId, el, fill, segments } from "./dom.js";
import { lowerSheet, raiseSheet } from "./sheet.js";

const COMPARED = { result: say("Result"), read: say("Pixels read") };

const [frame, swipe, views, prompt] = ["picture", "swipe", "views", "prompt"].map((part) =>
  byId(`maps-${part}`),
);
const slider = swipe.querySelector("input");
const coastBox = views.querySelector(".check input");
let canvas; // the Leaflet map that pans and zooms the picture
let review = null;
let overlays = {};
let markers = [];
let legendBox = null; // the part of the picture that is enlarged
const swatchNumbers = L.layerGroup();
let compared = "result";
let stopPicking = null;

/** Where a place is, once a picture of this size has been turned anticlockwise by some quarters. */
const turned = ([x, y], [width, height], turns) =>
  turns ? turned([y, width - x], [height, width], turns - 1) : [x, y];
const shownSize = ({ size: [width, height], turns }) =>
  turns % 2 ? [height, width] : [width, height];

// The spec counts pixels of the full picture as it came, from the centre of the first.
const toShown = ([x, y]) => turned([x + 0.5, y + 0.5], review.size, review.turns);
const toLatLng = ([x, y]) => [-y, x];
const toPixel = ({ lat, lng }) =>
  turned([lng, -lat], shownSize(review), (4 - review.turns) % 4).map(
    (along) => Math.round(along * 10 - 5) / 10,
  );
const boundsOf = (shown) => L.latLngBounds([0, 0], toLatLng(shownSize(shown)));

export function startPicture() {
  byId("stage").append(frame, prompt);
  const options = { crs: L.CRS.Simple, minZoom: -7, maxZoom: 4, zoomSnap: 0, zoomAnimation: false };
  canvas = L.map("maps-canvas", { ...options, attributionControl: false, zoomControl: false });
  const [zoomInTitle, zoomOutTitle] = [say("Zoom in"), say("Zoom out")];
  L.control.zoom({ position: "bottomright", zoomInTitle, zoomOutTitle }).addTo(canvas);
  canvas.on("move zoom viewreset", arrange).on("resize", () => !frame.hidden && fit());
  canvas.on("keydown", ({ originalEvent: { key, target } }) => {
    if (key === "Enter" && target === canvas.getContainer())
      canvas.fire("click", { latlng: canvas.getCenter() });
  });
  slider.addEventListener("input", arrange);
  coastBox.addEventListener("change", arrange);
  prompt.querySelector("button").addEventListener("click", cancelPick);
  window.addEventListener("keydown", ({ key }) => key === "Escape" && cancelPick());
}

function fit() {
  const corners = legendBox && [legendBox.slice(0, 2), legendBox.slice(2)];
  const bounds = corners?.map((corner) => toLatLng(toShown(corner))) ?? boundsOf(review);
  canvas.fitBounds(bounds, { padding: [8, 48], animate: false });
}

/** Enlarge the picture's own legend and number its swatches. With no `box`, show all of it. */
export function showLegend(box, rows) {
  swatchNumbers.clearLayers().addTo(canvas);
  if (!review) return;
  const hasMoved = String(box || null) !== String(legendBox);
  legendBox = box || null;
  for (const [index, { look, doubtful }] of box ? rows.entries() : []) {
    if (!look.swatch) continue;
    const className = doubtful ? "swatch-number doubtful" : "swatch-number";
    const icon = L.divIcon({ html: String(index + 1), className, iconSize: [18, 18] });
    const options = { icon, interactive: false, keyboard: false };
    swatchNumbers.addLayer(L.marker(toLatLng(toShown(look.swatch)), options));
  }
  if (hasMoved) fit();
  arrange();
}

const cancelPick = () => stopPicking?.();

/** With null, the map comes back. A question that is open was about what was there before. */
export function showPicture(next) {
  cancelPick();
  if (next === review) return;
  const isSameSize = next && review && boundsOf(next).equals(boundsOf(review));
  for (const overlay of Object.values(overlays)) overlay.remove();
  [review, overlays] = [next, {}];
  cover(Boolean(review));
  if (!review) return;
  canvas.invalidateSize();
  if (!isSameSize) {
    legendBox = null;
    fit();
  }
  for (const name of ["original", "result", "read", "coastline"]) {
    if (!review.pictures[name]) continue;
    overlays[name] = L.imageOverlay(review.pictures[name], boundsOf(review), { className: name });
    overlays[name].addTo(canvas);
  }
  const offered = Object.entries(COMPARED).filter(([name]) => name in overlays);
  compared = offered[0]?.[0];
  const choose = (name) => {
    compared = name;
    arrange();
  };
  fill(views.querySelector(".segments"), segments("compared", offered, compared, choose));
  coastBox.parentElement.hidden = !overlays.coastline;
  arrange();
}

function cover(isCovered) {
  frame.hidden = !isCovered;
  document.body.classList.toggle("shows-picture", isCovered);
}

/** The result covers the picture to the right of the slider, except while the user points at it. */
function arrange() {
  if (!overlays.original) return;
  const isCompared = Boolean(compared) && !stopPicking && !legendBox;
  swipe.hidden = !isCompared;
  swipe.style.setProperty("--at", `${slider.value}%`);
  const left = canvas.latLngToContainerPoint([0, 0]).x;
  const covered = (canvas.getSize().x * slider.value) / 100 - left;
  for (const name of Object.keys(COMPARED)) {
    const image = overlays[name]?.getElement();
    if (!image) continue;
    image.hidden = !isCompared || name !== compared;
    image.style.clipPath = `inset(0 0 0 ${Math.max(covered, 0)}px)`;
  }
  overlays.coastline?.setOpacity(Number(coastBox.checked));
}

/** Numbered marks at these pixels. `moved(index, pixel)` hears a drag, and `chosen(index)` a click. */
export function markPoints(pixels, { moved, chosen } = {}) {
  for (const marker of markers) marker.remove();
  markers = pixels.map((pixel, index) => {
    const html = el("span", {}, index + 1);
    const icon = L.divIcon({ html, className: "control-point", iconSize: [24, 24] });
    return L.marker(toLatLng(toShown(pixel)), { icon, draggable: true, keyboard: false })
      .on("dragend", ({ target }) => moved(index, toPixel(target.getLatLng())))
      .on("click", () => chosen(index))
      .addTo(canvas);
  });
}

/** The spec's pixel that the user clicks next, or null if they cancel. */
export async function pickPixel(question) {
  const clicked = await pick(canvas, question, (at) => boundsOf(review).contains(at));
  return clicked && toPixel(clicked);
}

/** The same for a position on the real map, for which the picture makes way. */
export const pickPlace = async (question) => (await pick(map, question, () => true))?.wrap();

function pick(onMap, question, accepts) {
  cancelPick();
  const asker = document.activeElement;
  return new Promise((resolve) => {
    const take = ({ latlng }) => accepts(latlng) && stopPicking(latlng);
    const setPicking = (stop) => {
      stopPicking = stop;
      prompt.hidden = !stop;
      cover(!stop || onMap === canvas);
      frame.classList.toggle("picking", Boolean(stop));
      onMap[stop ? "on" : "off"]("click", take);
      arrange();
    };
    setPicking((latlng = null) => {
      setPicking(null);
      raiseSheet();
      asker.focus();
      resolve(latlng);
    });
    prompt.firstElementChild.textContent = question;
    lowerSheet();
    onMap.getContainer().focus({ preventScroll: true });
  });
}

/** Only to show in the legend. The server takes the colour from the full picture. */
export function colourAt(pixel) {
  const [x, y] = toShown(pixel).map((along) => Math.floor(along / review.scale));
  const context = el("canvas", { width: 1, height: 1 }).getContext("2d");
  context.drawImage(overlays.original.getElement(), -x, -y);
  return `rgb(${context.getImageData(0, 0, 1, 1).data.slice(0, 3).join()})`;
}

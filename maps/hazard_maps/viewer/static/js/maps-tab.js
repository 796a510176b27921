// The Maps tab: a file is checked, looked at and corrected, and only then installed.

import { Latest, ask, upload } from "./api.js";
import { config, map, say } from "./config.js";
import { byId, el, fill, options } from "./dom.js";
import { copyOf, filledIn, formOf, onDrop } from "./files.js";
import { reloadMaps } from "./installed.js";
import { FAULTS, announce, layerName, listInstalled, mapName } from "./maps-installed.js";
import { bandOf, hasMeaning, legendEditor, rowsOf } from "./maps-legend.js";
import { markPoints, showPicture, startPicture } from "./maps-picture.js";
import { hasPlace, placingOf, pointsEditor } from "./maps-points.js";
import { fileVerdict, pictureVerdict } from "./maps-verdict.js";
import { problemMessage, toast } from "./messages.js";
import { state, update, watch } from "./state.js";

const POLL_MS = 600;
const NAME_OF_FAULTS = /fault|sesar|patahan/i;
const VECTOR_FILE = /\.((geo)?json|km[lz]|shp|zip|gpkg)$/i;
const PICTURE_FILE = /\.(png|jpe?g)$/i;
const FILE_OPTIONS = ["unit", "crs", "sheet", "encoding"];

const part = (name) => byId(`maps-${name}`);
const [form, progress, legend, points] = ["form", "progress", "legend", "points"].map(part);
const fields = form.elements;
const [listing, job] = [new Latest(part("list")), new Latest(part("verdict"))];
const extent = L.layerGroup();

let server = null; // why changes are locked, and the choices that the lists offer
let waiting = null; // files that were dropped before the server had said that
/**
 * The open file: its `files`, and then its `problem`, or the `imported` map that a trial gave, or
 * the `reviews` of its pictures with the one on `show`. A review is the server's answer, with the
 * user's `rows` of the legend and `placing` once they have corrected those.
 */
let work = null;

export function startMapsTab() {
  startPicture();
  part("file").addEventListener(
    "change",
    ({ target }) => target.files.length && open([...target.files]),
  );
  onDrop("map", (_, files) => open(files));
  form.addEventListener("change", ({ target }) => target.name && choose(target.name));
  form.addEventListener("submit", (event) => event.preventDefault());
  progress.querySelector("button").addEventListener("click", cancel);
  part("close").addEventListener("click", close);
  part("read").addEventListener("click", () => check());
  part("install").addEventListener("click", install);
  for (const fold of [legend, points]) fold.addEventListener("toggle", drawEditors);
  watch(["edition"], () => work || setMap(state.edition));
  watch(["tab"], () => {
    if (state.tab === "maps") list();
    draw();
  });
}

function list() {
  const show = (answer) => {
    const isFirst = !server;
    // In a frame, another site could lay its own page over the buttons.
    server = {
      ...answer,
      locked:
        answer.locked ??
        (window.top !== window &&
          say(
            "Maps cannot be installed or removed while the viewer is inside another page. Open it in a tab of its own.",
          )),
    };
    Object.assign(part("locked"), { hidden: !server.locked, textContent: server.locked });
    form.hidden = Boolean(server.locked);
    listInstalled(
      server.maps,
      !server.locked &&
        (() => followChange(say("Removed. The map and your sites no longer use it."))),
    );
    if (!isFirst) return;
    offer(fields.unit, server.choices.units, String);
    setMap(state.edition);
    if (waiting) open(waiting);
  };
  const complain = (problem) => fill(part("list"), problemMessage(problem, list));
  return listing.run((signal) => ask("viewer/maps", { signal }), show, complain);
}

/** The list comes first, or it would wait behind the new tiles. `view` is the layer to show. */
async function followChange(news, view = {}) {
  await list();
  try {
    await reloadMaps();
    update(view);
    announce(news);
    if (work) toast(news); // the list is far below a file that is still open
  } catch (problem) {
    fill(part("news"), problemMessage(problem));
  }
  if (!work) reveal();
}

function offer(select, values, nameOf) {
  fill(select, options([["", say("automatic")], ...values.map((each) => [each, nameOf(each)])]));
}

function setMap(edition, layer) {
  fields.edition.value = edition;
  if (!server) return;
  const layers = server.choices.editions[edition];
  offer(fields.layer, work?.show ? layers : [...layers, FAULTS], layerName);
  fields.layer.value = layer ?? "";
}

function open(files) {
  update({ tab: "maps" });
  waiting = server ? null : files;
  if (!server || server.locked || work?.isInstalling) return;
  const edition = fields.edition.value;
  const chosen = work ? "" : fields.layer.value;
  close();
  work = { files, copies: Promise.all(files.map(copyOf)) };
  setMap(edition, chosen || (isNamed(NAME_OF_FAULTS) && isNamed(VECTOR_FILE) ? FAULTS : ""));
  announce(null);
  check();
}

function close() {
  job.cancel();
  work = null;
  form.reset();
  for (const fold of [legend, points, part("options")]) fold.open = false;
  setMap(state.edition);
  draw();
}

function cancel() {
  if (!work.show) return close();
  job.cancel();
  work.isBusy = false;
  draw();
}

const isNamed = (pattern) => work.files.some(({ name }) => pattern.test(name));

/** A choice of layer waits for the legend that goes with it. Any other is checked at once. */
function choose(name) {
  if (["edition", "page"].includes(name)) setMap(fields.edition.value);
  if (!work) return;
  if (work.show && name === "layer") return correct({ layer: fields.layer.value });
  if (work.reviews?.length > 1 || name === "page") Object.assign(work, { reviews: [], show: null });
  else if (work.show) Object.assign(work.show, { rows: null, layer: null, isStale: true });
  check();
}

function correct(changes, isTyping = false) {
  job.cancel();
  Object.assign(work.show, changes, { isStale: true });
  Object.assign(work, { isBusy: false, problem: null });
  draw(isTyping);
}

// Talking to the server

async function fileForm() {
  const { layer, field, ...chosen } = filledIn(form);
  const named = { layer: layer && field ? `${layer}=${field}` : layer, force: work.force };
  const review = work.show;
  // Only what the user corrected is sent back. The rest is found, and so checked, afresh.
  const spec = review && {
    ...review.placing,
    band: review.rows?.map((row) => bandOf(row, scale())),
    page: review.spec.page,
  };
  return formOf({
    ...chosen,
    ...named,
    spec: spec && JSON.stringify(spec),
    file: await work.copies,
  });
}

function packForm({ pack }) {
  const bytes = (content) => Uint8Array.from(atob(content), (each) => each.charCodeAt(0));
  return formOf({
    file: Object.entries(pack).map(([name, each]) => new File([bytes(each)], name)),
  });
}

/** Send a form as a job, and show its progress until `done` has its answer. */
function run(path, body, done) {
  const name = crypto.getRandomValues(new Uint32Array(4)).join("-");
  const question = async (signal) => {
    let isOpen = true;
    const poll = async () => {
      const news = await ask(`v1/jobs/${name}`, { signal }).catch(() => null);
      if (isOpen && news) showProgress(news.fraction, news.step ?? say("Waiting for the server…"));
      setTimeout(() => isOpen && poll(), POLL_MS);
    };
    let isPolling = false;
    const onProgress = (sent) => {
      showProgress(sent, say("Sending the file… {percent}%", { percent: Math.round(100 * sent) }));
      if (sent < 1 || isPolling) return;
      isPolling = true;
      setTimeout(() => isOpen && poll(), POLL_MS);
    };
    try {
      const headers = { "X-Job-Name": name };
      return await upload(path, { body: await body, signal, onProgress, headers });
    } finally {
      isOpen = false;
    }
  };
  const end = (act) => (outcome) => {
    work.isBusy = work.isInstalling = false;
    act(outcome);
    draw();
    reveal();
  };
  Object.assign(work, { isBusy: true, problem: null });
  showProgress(null, say("Waiting for the server…"));
  draw();
  progress.scrollIntoView({ block: "nearest" });
  job.run(question, end(done), end(refused));
}

function showProgress(fraction, step) {
  const [text, , bar] = progress.children;
  text.textContent = step;
  if (fraction == null) bar.removeAttribute("value");
  else bar.value = fraction;
}

function refused(problem) {
  work.problem = problem;
  if ([...FILE_OPTIONS, "page"].includes(problem.details?.field)) part("options").open = true;
}

/** `force` holds for this one check, and for the installation of what it found. */
function check(force = false) {
  const lacking = work.show && unfinished(work.show);
  if (lacking) {
    work.problem = { message: lacking };
    draw();
    return reveal();
  }
  Object.assign(work, { force, imported: null });
  run("viewer/maps/check", fileForm(), ({ file, pictures }) => {
    if (file) {
      work.imported = file;
      return file;
    }
    const earlier = work.show;
    if (!earlier) {
      work.reviews = pictures;
      return turnTo(pictures.find(({ pack }) => pack) ?? pictures[0]);
    }
    const [review] = pictures;
    review.rows = earlier.rows && rowsOf(review);
    review.placing = earlier.placing;
    work.reviews[work.reviews.indexOf(earlier)] = review;
    turnTo(review);
  });
}

function unfinished({ rows, placing }) {
  if (rows?.some(hasMeaning) && !rows.every(hasMeaning))
    return say("Give every band its value, or remove the band.");
  return (
    placing &&
    !placing.point.every(hasPlace) &&
    say("Give every control point its longitude and latitude, or remove the point.")
  );
}

function turnTo(review) {
  Object.assign(work, { show: review, problem: null });
  setMap(review.spec.edition ?? fields.edition.value, review.layer ?? review.spec.layer);
  if (!review.refusal) return;
  const isPlaced = Boolean(review.pictures.coastline);
  (isPlaced && (review.spec.band || !review.placing) ? legend : points).open = true;
}

function install() {
  const { show: review, imported } = work;
  const [path, body] = review ? ["digitised", packForm(review)] : ["import", fileForm()];
  const { edition } = review?.spec ?? imported;
  const layers = review ? [review.spec.layer] : Object.keys(imported.layers);
  work.isInstalling = true; // which is not cancelled, as it may have happened already
  run(`viewer/maps/${path}`, body, () => {
    if (review) review.isInstalled = true;
    const left = work.reviews?.filter(({ isInstalled }) => !isInstalled) ?? [];
    if (left.length) turnTo(left.find(({ pack }) => pack) ?? left[0]);
    else close();
    const news = say("Installed: {map}. The map and your sites use it now.", {
      map: mapName(edition, layers),
    });
    followChange(news, edition ? { edition, layer: layers[0] } : {});
  });
}

// Drawing

function scale() {
  const { zones } = config.editions[fields.edition.value];
  return zones
    ? { zones, levels: zones, is_exact: true }
    : { ...server.choices.layers[fields.layer.value] };
}

function draw(isTyping = false) {
  const { files, isBusy, problem, imported, reviews = [], show: review } = work ?? {};
  const isOnTab = state.tab === "maps";
  part("name").textContent =
    files?.map(({ name }) => name).join(", ") ?? say("Drop a map here, or choose a file");
  part("hint").textContent = files
    ? say("Choose another file")
    : say(
        "A picture or PDF of the standard’s map, TABVAL.BIN, or a GIS file of values, zones or faults",
      );
  progress.hidden = !isBusy;
  form.inert = part("close").disabled = Boolean(work?.isInstalling);
  for (const each of [legend, points, part("pages"), part("verdict")]) each.inert = Boolean(isBusy);

  part("pages").hidden = reviews.length < 2;
  fill(part("pages"), reviews.map(pageButton));
  fill(part("error"), problem && [problemMessage(problem), remediesForFile(problem)]);
  if (review?.isStale)
    fill(
      part("verdict"),
      el("p", { class: "message" }, say("Press “Read again” to check your changes.")),
    );
  else if (review)
    fill(part("verdict"), pictureVerdict(review, review.refusal && remediesForPicture(review)));
  else fill(part("verdict"), imported && fileVerdict(imported));

  const kind = files && (isNamed(/\.pdf$/i) ? "pdf" : !review && !isNamed(PICTURE_FILE) && "file");
  part("options").hidden = !kind;
  for (const each of form.querySelectorAll("[data-for]")) each.hidden = each.dataset.for !== kind;

  const isReady = review ? review.pack && !review.isStale : imported;
  part("actions").hidden = !work;
  Object.assign(part("install"), { hidden: !isReady, disabled: isBusy || review?.isInstalled });
  Object.assign(part("read"), { hidden: Boolean(isReady), disabled: isBusy });

  showPicture((isOnTab && review) || null);
  if (!isTyping) drawEditors();
  drawExtent(isOnTab && imported);
}

function drawEditors() {
  const review = work?.show;
  const focused = document.activeElement?.ariaLabel;
  legend.hidden = points.hidden = !review;
  markPoints([]);
  if (!review) return;
  const rows = review.rows ?? rowsOf(review);
  const placing = review.placing ?? placingOf(review);
  const isByCoast = review.coast && !review.placing;
  const setFold = (fold, summary, editor) => {
    fold.querySelector("small").textContent = summary;
    fill(fold.lastElementChild, fold.open && editor());
  };
  const changing = (key) => (value, isTyping) => {
    correct({ [key]: value }, isTyping);
    if (!value) check();
  };
  setFold(legend, say("{count} bands", { count: rows.length }), () =>
    legendEditor(rows, scale(), changing("rows")),
  );
  setFold(
    points,
    isByCoast
      ? say("placed by the coastline")
      : say("{count} points", { count: placing.point.length }),
    () => pointsEditor(placing, changing("placing")),
  );
  if (work.isBusy) markPoints([]);
  const controls = part("tab").querySelectorAll(".fold [aria-label]");
  [...controls].find(({ ariaLabel }) => ariaLabel === focused)?.focus();
}

/** Where an imported file has data. */
function drawExtent(imported) {
  extent.clearLayers().addTo(map);
  for (const { bounds } of Object.values(imported?.layers ?? {})) {
    const [west, south, east, north] = bounds;
    const style = {
      color: "#12466b",
      weight: 2,
      dashArray: "6 4",
      fill: false,
      interactive: false,
    };
    extent.addLayer(L.rectangle(L.latLngBounds([south, west], [north, east]), style));
  }
}

function pageButton(review) {
  const { spec, pack, isInstalled } = review;
  const onclick = () => {
    turnTo(review);
    draw();
  };
  const status = isInstalled ? "installed" : pack ? "ready" : "refused";
  return el(
    "button",
    {
      type: "button",
      class: `chip ${status}`,
      "aria-pressed": String(review === work.show),
      onclick,
    },
    [spec.layer && layerName(spec.layer), say("p. {page}", { page: spec.page })]
      .filter(Boolean)
      .join(" · "),
  );
}

// Refusals that one click may overcome. The commonest slip is the wrong edition.

const button = (text, onclick) => el("button", { type: "button", onclick }, text);
const remedies = (...buttons) => el("p", { class: "actions remedies" }, buttons);
const forcing = () => remedies(button(say("Go on anyway"), () => check(true)));

const readAs = (edition, layer) =>
  button(say("Read it as {map}", { map: mapName(layer !== FAULTS && edition, [layer]) }), () => {
    setMap(edition, layer);
    check();
  });

function otherEditions() {
  const others = Object.keys(config.editions).filter((year) => year !== fields.edition.value);
  return remedies(others.map((year) => readAs(year)));
}

function remediesForFile({ details: { field } = {} }) {
  if (field === "force") return forcing();
  if (field === "edition") return otherEditions();
  const mayBeFaults = field && !fields.layer.value && isNamed(VECTOR_FILE);
  return mayBeFaults && remedies(readAs(fields.edition.value, FAULTS));
}

function remediesForPicture(review) {
  const { refusal, agreement, pictures, rows } = review;
  if (refusal.can_force) return forcing();
  if (!pictures.coastline || rows) return null;
  if (refusal.field === "layer" && agreement)
    return remedies(readAs(agreement.edition, agreement.layer));
  if (refusal.field === "spec" && rowsOf(review).some(hasMeaning)) return null;
  return [el("p", { class: "hint" }, say("Is it from another edition?")), otherEditions()];
}

// A phone's lowered sheet has room for one thing at a time.
function reveal() {
  const first = ["error", "verdict", "news"].map(part).find((each) => each.firstChild);
  first?.scrollIntoView({ block: "nearest" });
}

// The Maps tab: a file is checked, looked at and corrected, and only then installed.

import { Latest, ask } from "./api.js";
import { config, say } from "./config.js";
import { byId, el, fill, options } from "./dom.js";
import { copyOf, filledIn, formOf, onDrop } from "./files.js";
import { reloadMaps } from "./installed.js";
import { FAULTS, announce, layerName, listInstalled, mapName } from "./maps-installed.js";
import { bandOf, coloursOf, limitsLine, rowsOf } from "./maps-legend.js";
import { showPicture, startPicture } from "./maps-picture.js";
import { remediesForFile, remediesForPicture } from "./maps-remedies.js";
import { drawEditors, unfinished } from "./maps-editors.js";
import { packForm, send, showProgress } from "./maps-job.js";
import { drawExtent, fileVerdict, pageButton, pictureVerdict } from "./maps-verdict.js";
import { problemMessage, toast } from "./messages.js";
import { state, update, watch } from "./state.js";

const NAME_OF_FAULTS = /fault|sesar|patahan/i;
const VECTOR_FILE = /\.((geo)?json|km[lz]|shp|zip|gpkg)$/i;
const PICTURE_FILE = /\.(png|jpe?g)$/i;
const FILE_OPTIONS = ["unit", "crs", "sheet", "encoding"];

const part = (name) => byId(`maps-${name}`);
const [form, progress, legend, points] = ["form", "progress", "legend", "points"].map(part);
const fields = form.elements;
const [listing, job] = [new Latest(part("list")), new Latest(part("verdict"))];

let server = null; // why changes are locked, and the choices that the lists offer
let waiting = null; // files that were dropped before the server had said that
/**
 * The open file: its `files`, and then its `problem`, or the `imported` map that a trial gave, or
 * the `reviews` of its pictures with the one on `show`. A review is the server's answer, with the
 * user's `rows` of the legend, line of `limits` and `placing` once they have corrected those.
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
  for (const fold of [legend, points]) fold.addEventListener("toggle", redrawEditors);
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
  else if (work.show)
    Object.assign(work.show, { rows: null, limits: null, layer: null, isStale: true });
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
  const rows = review?.limits == null ? review?.rows : review.rows && coloursOf(review.rows);
  const spec = review && {
    ...review.placing,
    limits: review.limits?.trim() || null,
    band: rows?.map((row) => bandOf(row, scale())),
    page: review.spec.page,
  };
  return formOf({
    ...chosen,
    ...named,
    spec: spec && JSON.stringify(spec),
    file: await work.copies,
  });
}

/** Send a form as a job, and show its progress until `done` has its answer. */
function run(path, body, done) {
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
  job.run((signal) => send(path, body, signal), end(done), end(refused));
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
    review.legend_box ??= earlier.legend_box;
    if (earlier.limits != null) {
      // Limits that did not fit stay in their line. Those that did are sent again with any change.
      if (review.refusal) review.limits = review.limits_typed = earlier.limits;
      else {
        review.rows = rowsOf(review);
        legend.open = false;
      }
    }
    work.reviews[work.reviews.indexOf(earlier)] = review;
    turnTo(review);
  });
}

function turnTo(review) {
  Object.assign(work, { show: review, problem: null });
  setMap(review.spec.edition ?? fields.edition.value, review.layer ?? review.spec.layer);
  if (review.proposal.length) review.limits ??= limitsLine(review.proposal);
  if (review.limits_from === "series") legend.open = true;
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

  const retry = {
    edition: fields.edition.value,
    force: () => check(true),
    readAs: (edition, layer) => {
      setMap(edition, layer);
      check();
    },
  };
  const mayBeFaults = files && !fields.layer.value && isNamed(VECTOR_FILE);
  const turn = (page) => {
    turnTo(page);
    draw();
  };
  part("pages").hidden = reviews.length < 2;
  fill(
    part("pages"),
    reviews.map((each) => pageButton(each, each === review, turn)),
  );
  fill(
    part("error"),
    problem && [problemMessage(problem), remediesForFile(problem, retry, mayBeFaults)],
  );
  const isAsked = review?.proposal.length > 0;
  if (review?.isStale && !isAsked)
    fill(
      part("verdict"),
      el("p", { class: "message" }, say("Press “Read again” to check your changes.")),
    );
  else if (review)
    fill(
      part("verdict"),
      pictureVerdict(review, review.refusal && remediesForPicture(review, retry)),
    );
  else fill(part("verdict"), imported && fileVerdict(imported));

  const kind = files && (isNamed(/\.pdf$/i) ? "pdf" : !review && !isNamed(PICTURE_FILE) && "file");
  part("options").hidden = !kind;
  for (const each of form.querySelectorAll("[data-for]")) each.hidden = each.dataset.for !== kind;

  const isReady = review ? review.pack && !review.isStale : imported;
  part("actions").hidden = !work;
  Object.assign(part("install"), { hidden: !isReady, disabled: isBusy || review?.isInstalled });
  Object.assign(part("read"), { hidden: Boolean(isReady), disabled: isBusy });
  part("read").textContent = isAsked ? say("Confirm the legend") : say("Read again");

  showPicture((isOnTab && review) || null);
  if (!isTyping) redrawEditors();
  drawExtent(isOnTab && imported);
}

function redrawEditors() {
  const changing = (key) => (value, isTyping) => {
    correct({ [key]: value }, isTyping);
    if (value === null) check();
  };
  drawEditors(work?.show, work?.show && scale(), work?.isBusy, changing);
}

// A phone's lowered sheet has room for one thing at a time.
function reveal() {
  const first = ["error", "verdict", "news"].map(part).find((each) => each.firstChild);
  first?.scrollIntoView({ block: "nearest" });
}

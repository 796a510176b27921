// Files that the user chooses or drops, and the forms that say how to read them.

import { Latest, Problem, ask } from "./api.js";
import { say } from "./config.js";
import { byId, el } from "./dom.js";
import { toast } from "./messages.js";
import { raiseSheet } from "./sheet.js";
import { state, update } from "./state.js";

const LARGEST_COPY = 200e6;
// Only a site list is larger, and it should not be sent twice.
const LARGEST_TO_ASK_ABOUT = 10e6;
const MAP_FILE = /\.(png|jpe?g|webp|gif|bmp|tiff?|pdf|bin)$/i;

const takers = new Map();
const request = new Latest();

/** `take(file, files)` gets the first and all of the files of this kind that are dropped. */
export const onDrop = (kind, take) => takers.set(kind, take);

/**
 * Brings a `drop_zone` to life. `take` gets each file that is chosen or dropped there, or that is
 * of this `kind` and dropped elsewhere, and null when the file is removed. Returns the way to set it.
 */
export function chooseFile(picker, take, kind) {
  const zone = picker.closest(".drop-zone");
  const [title, hint] = zone.querySelectorAll("b, small");
  const blank = [title.textContent, hint.textContent];
  const remove = el(
    "button",
    {
      type: "button",
      class: "quiet",
      hidden: true,
      title: say("Remove this file"),
      "aria-label": say("Remove this file"),
    },
    "×",
  );
  function set(file) {
    [title.textContent, hint.textContent] = file ? [file.name, say("Choose another file")] : blank;
    remove.hidden = !file;
    picker.value = ""; // so that the same file, once corrected, can be chosen again
    take(file ?? null);
  }
  picker.addEventListener("change", (event) => {
    event.stopPropagation();
    set(picker.files[0]);
  });
  remove.addEventListener("click", () => {
    set(null);
    picker.focus();
  });
  zone.append(remove);
  takers.set(zone, set);
  if (kind) onDrop(kind, set);
  return set;
}

/** A browser refuses to send a file that was saved again since it was chosen, so it is copied. */
export async function copyOf(file) {
  try {
    return file.size > LARGEST_COPY ? file : new File([await file.arrayBuffer()], file.name);
  } catch {
    throw new Problem(say("The browser could not read that. Choose one file, not a folder."), {
      status: 400,
    });
  }
}

/** Blank fields are left out, and an array repeats its name. */
export function formOf(fields) {
  const body = new FormData();
  for (const [name, values] of Object.entries(fields))
    for (const value of [values].flat()) if (value) body.append(name, value);
  return body;
}

export const formWith = async (file) => formOf({ file: await copyOf(file) });

/** What is filled in, by name. A box with `data-list` holds several entries between semicolons. */
export function filledIn(form) {
  const fields = {};
  for (const { name, type, value, checked, dataset, disabled } of form.elements) {
    if (!name || disabled || !value.trim() || (type === "checkbox" && !checked)) continue;
    const entries = value.split(";").map((entry) => entry.trim());
    fields[name] = "list" in dataset ? entries.filter(Boolean) : value.trim();
  }
  return fields;
}

/** Marks the box that a problem is about, and opens whatever hides it. */
export function pointAt(form, problem) {
  const field = problem?.details?.field?.replace("columns", "column");
  for (const box of form.elements) {
    box.ariaInvalid = box.name === field;
    if (box.name === field && !box.disabled && box.closest("details"))
      box.closest("details").open = true;
  }
}

/** Opens a part of the site's tab, for a file that may have been dropped anywhere. */
export function bringUp(fold) {
  update({ tab: "site" });
  raiseSheet();
  fold.open = true;
  fold.scrollIntoView({ block: "start" });
}

export function startDrops() {
  const veil = byId("drop-veil");
  const on = (type, act) =>
    window.addEventListener(type, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      act(event);
    });
  on("dragover", () => (veil.hidden = false));
  on("dragleave", ({ relatedTarget }) => (veil.hidden = !relatedTarget));
  on("drop", ({ target, dataTransfer }) => {
    veil.hidden = true;
    const files = [...dataTransfer.files];
    const [file] = files;
    const zone = target.closest?.(".drop-zone");
    if (!file) return;
    request.run(
      async (signal) => (takers.has(zone) ? zone : kindOf(file, signal)),
      (kind) => takers.get(kind)?.(file, files),
      ({ message }) => toast(message),
    );
  });
}

async function kindOf(file, signal) {
  if (state.tab === "maps" || MAP_FILE.test(file.name)) return "map";
  if (file.size > LARGEST_TO_ASK_ABOUT) return "list";
  toast(say("Reading the file…"));
  const { kind } = await ask("viewer/file-kind", { body: await formWith(file), signal });
  toast("");
  return kind;
}

// Files that the user chooses or drops.

import { Problem } from "./api.js";
import { say } from "./config.js";
import { byId } from "./dom.js";
import { state } from "./state.js";

const LARGEST_COPY = 200e6;
const MAP_FILE = /\.(png|jpe?g|webp|gif|bmp|tiff?|pdf|bin)$/i;

const takers = {};

/** `take(file)` gets each file of this kind that is dropped on the page. */
export const onDrop = (kind, take) => (takers[kind] = take);

/** With a copy of the file: a browser refuses to send one that was saved again since it was chosen. */
export async function formWith(chosen) {
  const body = new FormData();
  try {
    body.append(
      "file",
      chosen.size > LARGEST_COPY ? chosen : new File([await chosen.arrayBuffer()], chosen.name),
    );
  } catch {
    throw new Problem(say("unreadable_file"), { status: 400 });
  }
  return body;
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
  on("drop", ({ dataTransfer: { files } }) => {
    veil.hidden = true;
    const [file] = files;
    if (file) takers[state.tab === "maps" || MAP_FILE.test(file.name) ? "map" : "list"]?.(file);
  });
}

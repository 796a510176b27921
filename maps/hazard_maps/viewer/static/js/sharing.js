// Taking the position or the view elsewhere: the clipboard, and the other language.

import { say } from "./config.js";
import { byId } from "./dom.js";
import { toast } from "./messages.js";
import { onResult } from "./site.js";
import { address, state } from "./state.js";

let site;

const COPIES = {
  // With decimal points in both languages, as other maps and services expect.
  position: () => {
    const text = `${site.lat}, ${site.lon}`;
    return [text, say("Copied: {text}", { text })];
  },
  link: () => [address(), say("Link copied")],
};

export function startSharing() {
  onResult((result) => (site = result ?? state));
  for (const button of document.querySelectorAll("[data-copy]")) {
    button.addEventListener("click", () => copy(...COPIES[button.dataset.copy]()));
  }
  const link = byId("language");
  for (const type of ["click", "pointerdown", "focus"]) {
    link.addEventListener(type, () => (link.href = address({ lang: link.hreflang })));
  }
}

async function copy(text, confirmation) {
  try {
    await navigator.clipboard.writeText(text);
    toast(confirmation);
  } catch {
    prompt(say("Copy this:"), text); // there is no clipboard over plain HTTP on an office network
  }
}

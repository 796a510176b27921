// Telling the user what happened.

import { say } from "./config.js";
import { byId, el, linkButton } from "./dom.js";

const TOAST_MS = 4000;
let toastTimer;

export function toast(text) {
  byId("toast").textContent = text;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => byId("toast").replaceChildren(), TOAST_MS);
}

export const problemMessage = (problem, retry) =>
  el(
    "p",
    { class: "message error" },
    problem.message,
    retry && problem.isPassing && [" ", linkButton(say("retry"), retry)],
  );

export const noticeList = (notices) =>
  el(
    "ul",
    { class: "notices" },
    notices.map(({ code, message }) => el("li", { "data-code": code }, message)),
  );

// Telling the user what happened.

import { config, say } from "./config.js";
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
    retry && problem.isPassing && [" ", linkButton(say("Try again"), retry)],
  );

/** Whether a notice says that the numbers may mislead. */
export const isUrgent = ({ code }) => config.urgent.includes(code);

export const noticeList = (notices) =>
  el(
    "ul",
    { class: "notices" },
    notices.map((notice) =>
      el("li", { "data-code": notice.code, class: isUrgent(notice) && "urgent" }, notice.message),
    ),
  );

// Sending a map to the server as a job, and showing how far that has got.

import { ask, upload } from "./api.js";
import { say } from "./config.js";
import { byId } from "./dom.js";
import { formOf } from "./files.js";

const POLL_MS = 600;

/** The job's answer. `body` is a form, or the promise of one. */
export async function send(path, body, signal) {
  const name = crypto.getRandomValues(new Uint32Array(4)).join("-");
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
}

export function showProgress(fraction, step) {
  const [text, , bar] = byId("maps-progress").children;
  text.textContent = step;
  if (fraction == null) bar.removeAttribute("value");
  else bar.value = fraction;
}

/** The files of the pack that a picture's check returned. */
export function packForm({ pack }) {
  const bytes = (content) => Uint8Array.from(atob(content), (each) => each.charCodeAt(0));
  return formOf({
    file: Object.entries(pack).map(([name, each]) => new File([bytes(each)], name)),
  });
}

// Calls to the service. Addresses are relative, so the viewer also works under a path prefix.

import { config, say } from "./config.js";

const POLL_MS = 700;

/** A failed call, with a message for the user and the fields of the service's problem. */
export class Problem extends Error {
  constructor(message, details = {}) {
    super(message);
    this.details = details;
  }

  /** Whether the same question could succeed a moment later. */
  get isPassing() {
    const { status = 500 } = this.details;
    return status >= 500 || status === 429;
  }
}

/** Blank values are left out, and an array repeats its name. */
export function url(path, query = {}) {
  const given = Object.entries({ ...query, lang: config.language, wording: "viewer" })
    .flatMap(([name, values]) => [values].flat().map((value) => [name, value]))
    .filter(([, value]) => value);
  return `${path}?${new URLSearchParams(given)}`;
}

const refusal = (status, problem) =>
  new Problem(problem?.detail ?? say("The server answered with error {status}.", { status }), {
    ...problem,
    status,
  });

const cutOff = () => {
  throw new Problem(say("The server did not answer. Check that it is still running."));
};

export async function send(path, { query, body, signal, method } = {}) {
  const json = { body: JSON.stringify(body), headers: { "Content-Type": "application/json" } };
  const content = body instanceof FormData ? { body } : json;
  const options = {
    signal,
    ...(body && { method: "POST", ...content }),
    ...(method && { method }),
  };
  const response = await fetch(url(path, query), options).catch(cutOff);
  if (!response.ok) throw refusal(response.status, await response.json().catch(() => null));
  return response;
}

export const ask = async (path, options) => (await send(path, options)).json().catch(cutOff);

export async function download(path, options, fallbackName) {
  const response = await send(path, options);
  const header = response.headers.get("Content-Disposition") ?? "";
  const [, name] =
    header.match(/filename\*=UTF-8''([^;]+)/) ?? header.match(/filename="(.+?)"/) ?? [];
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await response.blob().catch(cutOff));
  link.download = name ? decodeURIComponent(name) : fallbackName;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** `ask` with a form, by the one interface that reports how much of it has been sent. */
export function upload(path, { query, body, signal, onProgress, headers = {} }) {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const request = Object.assign(new XMLHttpRequest(), { responseType: "json" });
    request.upload.onprogress = ({ loaded, total }) => onProgress(loaded / total);
    request.onloadend = () => {
      const { status, response } = request;
      if (status === 200 && response) resolve(response);
      else
        reject(
          status > 200
            ? refusal(status, response)
            : new Problem(say("The server did not answer. Check that it is still running.")),
        );
    };
    signal.addEventListener("abort", () => request.abort());
    request.open("POST", url(path, query));
    for (const header of Object.entries(headers)) request.setRequestHeader(...header);
    request.send(body);
  });
}

/** `upload` as a named job. `onNews` hears the server's word on it every so often. */
export async function uploadJob(path, { onNews, ...options }) {
  const name = crypto.getRandomValues(new Uint32Array(4)).join("-");
  let isOpen = true;
  const poll = async () => {
    if (!isOpen) return;
    const news = await ask(`v1/jobs/${name}`, { signal: options.signal }).catch(() => null);
    if (isOpen && news) onNews(news);
    setTimeout(poll, POLL_MS);
  };
  setTimeout(poll, POLL_MS);
  try {
    return await upload(path, { ...options, headers: { "X-Job-Name": name } });
  } finally {
    isOpen = false;
  }
}

/** One question at a time: a new one cancels the last, whose answer or failure is never shown. */
export class Latest {
  #controller;

  /** `region` is marked busy while a question is open. */
  constructor(region) {
    this.region = region;
  }

  cancel() {
    this.#controller?.abort();
    this.region?.setAttribute("aria-busy", "false");
  }

  async run(question, show, showProblem) {
    this.cancel();
    this.#controller = new AbortController();
    const { signal } = this.#controller;
    this.region?.setAttribute("aria-busy", "true");
    const [outcome] = await Promise.allSettled([question(signal)]);
    if (signal.aborted) return;
    this.region?.setAttribute("aria-busy", "false");
    if (outcome.status === "fulfilled") show(outcome.value);
    else showProblem(outcome.reason);
  }
}

// A building's checks as a table, and the user's own findings that some of them need.

import { config, say } from "./config.js";
import { el } from "./dom.js";
import { noticeList } from "./messages.js";

// What needs attention comes first.
const ORDER = ["fails", "incomplete", "required", "passes", "not_applicable"];

/** The result in words. Each has a sign and a shape of its own, and only a pass is green. */
export const outcome = (result) =>
  el("b", { class: "outcome", "data-result": result }, config.outcomes[result]);

export function checkTable(checks) {
  const group = (result) => {
    const rows = checks.filter((check) => check.result === result);
    const heading = el("th", { colspan: 2, scope: "rowgroup" }, outcome(result), ` ${rows.length}`);
    return (
      rows.length > 0 &&
      el("tbody", { "data-result": result }, el("tr", {}, heading), rows.map(row))
    );
  };
  const header = [say("Check"), say("Value, limit")].map((text) =>
    el("th", { scope: "col" }, text),
  );
  return el("table", { class: "checks" }, el("thead", {}, el("tr", {}, header)), ORDER.map(group));
}

function row({
  code,
  name,
  direction,
  where,
  clause,
  value_text: value,
  limit_text: limit,
  message,
  message_in_words: explanation = message,
  is_stated: isStated,
  result_text: inWords,
}) {
  const along = direction && say("direction {direction}", { direction: direction.toUpperCase() });
  return [
    el(
      "tr",
      { "data-check": code },
      el(
        "th",
        { scope: "row" },
        name,
        el("small", {}, [along, where, clause].filter(Boolean).join(" · ")),
      ),
      el(
        "td",
        {},
        value,
        el("small", {}, limit),
        isStated && el("small", { class: "stated" }, inWords),
      ),
    ),
    explanation && el("tr", { class: "why" }, el("td", { colspan: 2 }, explanation)),
  ];
}

/** A building's own notices: not the site's, and none that only repeats a row of the table. */
export function buildingNotices({ notices, site }, checks) {
  const own = notices.filter(
    ({ code, message }) =>
      !site.notices.some((told) => told.code === code) &&
      !checks.some((check) => check.message && message.endsWith(check.message)),
  );
  return own.length > 0 && noticeList(own);
}

/** The selects of a `findings` block. Their answers are written as `H2.0_V4.1`. */
export class Findings {
  constructor(section) {
    this.block = section.querySelector(".findings");
    this.selects = [...this.block.querySelectorAll("select")];
    this.block.querySelector("button").addEventListener("click", () => {
      for (const select of this.selects) select.value ||= "0";
      this.selects[0].dispatchEvent(new Event("input", { bubbles: true }));
    });
  }

  /** Points at the types that are among `missing`, and says how to tell each. */
  mark(missing) {
    for (const select of this.selects) {
      const item = missing.find(({ key }) => key === `irregularities.${select.dataset.type}`);
      const label = select.closest("label");
      label.classList.toggle("needed", Boolean(item));
      if (item) label.querySelector("small").textContent = item.hint;
      this.block.open ||= Boolean(item);
    }
  }

  get written() {
    const answered = this.selects.filter(({ value }) => value);
    return answered.map(({ dataset, value }) => `${dataset.type}.${value}`).join("_");
  }

  set written(text) {
    const answers = new Map(pairs(text));
    for (const select of this.selects) select.value = answers.get(select.dataset.type) ?? "";
  }
}

const pairs = (written) => (written ? written.split("_").map((answer) => answer.split(".")) : []);

/** The key `irregularities` of a building. An answer never clears what its file says is present. */
export function irregularities(written, { irregularities: inFile = {} } = {}) {
  const answers = pairs(written).map(([type, answer]) => [type, inFile[type] || answer !== "0"]);
  return { ...inFile, ...Object.fromEntries(answers) };
}

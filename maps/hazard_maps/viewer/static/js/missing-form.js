// A form for what a building still lacks. The service lists it, with the words for each box.

import { say } from "./config.js";
import { byId, el, fill, options } from "./dom.js";

// These say how to read the file. Every other answer is a key of the building.
const FOR_READING = ["units", "case_x", "case_y", "modal_case", "base"];

const capitalised = (text) => text[0].toUpperCase() + text.slice(1);

function control({ key: name, form, choices }) {
  const menu = (entries) => el("select", { name }, options([["", say("Not given")], ...entries]));
  if (form === "boolean")
    return menu([
      ["true", say("Yes")],
      ["false", say("No")],
    ]);
  if (form === "choice") return menu(choices.map((each) => [each, each]));
  if (form === "choices")
    return choices.map((value) =>
      el("label", { class: "check" }, el("input", { type: "checkbox", name, value }), value),
    );
  const inputmode = form === "number" && "decimal";
  return el("input", { name, inputmode, autocomplete: "off", maxlength: 40 });
}

function field(item) {
  const [tag, title] = item.form === "choices" ? ["fieldset", "legend"] : ["label", "span"];
  return el(
    tag,
    { class: "field", "data-key": item.key },
    el(title, {}, capitalised(item.name)),
    control(item),
    el("small", { class: "hint" }),
  );
}

export class MissingForm {
  /** A box of `standing`, the form of options, gives way to the one that asks for the same. */
  constructor(standing, findings, onChange) {
    Object.assign(this, { standing, findings, form: byId("missing-form") });
    [this.fields, this.tables] = this.form.querySelectorAll("div, ul");
    this.form.addEventListener("submit", (event) => event.preventDefault());
    this.form.addEventListener("change", ({ target }) =>
      onChange(FOR_READING.includes(target.name)),
    );
  }

  clear() {
    fill(this.fields);
    this.ask([]);
  }

  /** What is answered stays, so that it can be corrected. */
  ask(missing) {
    const isElsewhere = ({ key }) => key === "system" || key.startsWith("irregularities.");
    const asked = missing.filter((item) => item.form !== "results" && !isElsewhere(item));
    const answered = this.#answers().map(([key]) => key);
    for (const box of [...this.fields.children])
      if (![...answered, ...asked.map(({ key }) => key)].includes(box.dataset.key)) box.remove();
    for (const item of asked) {
      const box = this.#box(item.key) ?? this.fields.appendChild(field(item));
      box.querySelector("small").textContent = item.hint ?? "";
    }
    const results = missing.filter(({ form }) => form === "results");
    const line = ({ name, hint }) => el("li", {}, `${capitalised(name)}. `, hint);
    fill(this.tables, results.map(line));
    this.form.hidden = !this.fields.children.length && !results.length;
    for (const box of this.standing.elements)
      if (box.name) box.disabled = box.closest("label").hidden = Boolean(this.#box(box.name));
    this.findings.mark(missing);
  }

  /** The fields of `/v1/check/file`. */
  get forReading() {
    const fields = {};
    for (const [key, value] of this.#answers())
      if (FOR_READING.includes(key)) fields[key] = [...(fields[key] ?? []), value];
    return fields;
  }

  /** The building with the other answers, whose keys are like `x.force_scale`. */
  addedTo(read) {
    const building = { ...read };
    for (const [key, value] of this.#answers()) {
      const [table, inner] = key.split(".");
      if (!FOR_READING.includes(key))
        building[table] = inner ? { ...building[table], [inner]: value } : value;
    }
    return building;
  }

  #answers() {
    return [...new FormData(this.form)].filter(([, value]) => value.trim());
  }

  #box(key) {
    return [...this.fields.children].find(({ dataset }) => dataset.key === key);
  }
}

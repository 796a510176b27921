// Building elements. A string always becomes a text node, so nothing that a user wrote is markup.

export const byId = (id) => document.getElementById(id);

const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value);
  }
  element.append(...present(children));
  return element;
}

/** `el("p", {class: "hint", onclick}, children)`. Children that are false or null are left out. */
export const el = (tag, attributes = {}, ...children) =>
  build(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const fill = (parent, ...children) => parent.replaceChildren(...present(children));

export const linkButton = (text, onclick) =>
  el("button", { type: "button", class: "link", onclick }, text);

export const swatch = (colour) => el("i", { class: "swatch", style: `background:${colour}` });

/** The first cell of each row heads it. */
export function table(header, rows, attributes = {}) {
  const line = ([first, ...rest]) =>
    el(
      "tr",
      {},
      el("th", { scope: "row" }, first),
      rest.map((cell) => el("td", {}, cell)),
    );
  return el(
    "table",
    { class: "figures", ...attributes },
    header &&
      el(
        "thead",
        {},
        el(
          "tr",
          {},
          header.map((cell) => el("th", { scope: "col" }, cell)),
        ),
      ),
    el("tbody", {}, rows.map(line)),
  );
}

/** The options of a select, from pairs of a value and its label. */
export const options = (choices, chosen) =>
  choices.map(([value, label]) => el("option", { value, selected: value === chosen }, label));

/** Radio buttons for a `.segments` group, from pairs of a value and its label. */
export const segments = (name, choices, chosen, choose) =>
  choices.map(([value, label]) =>
    el(
      "label",
      {},
      el("input", {
        type: "radio",
        name,
        value,
        checked: value === chosen,
        onchange: () => choose(value),
      }),
      el("span", {}, label),
    ),
  );

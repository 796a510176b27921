// What the server put in the page: the Folium map, words in the page's language, and settings.

export const config = JSON.parse(document.getElementById("config").textContent);
export const map = window[config.map];

/** An English sentence in the page's language. Write it as a literal, for the catalogue to find. */
export function say(english, fields = {}) {
  return (config.words[english] ?? english).replace(/\{(\w+)\}/g, (_, name) => fields[name]);
}

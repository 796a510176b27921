// What the server put in the page: the Folium map, words in the page's language, and settings.

export const config = JSON.parse(document.getElementById("config").textContent);
export const map = window[config.map];

export function say(key, fields = {}) {
  return config.words[key].replace(/\{(\w+)\}/g, (_, name) => fields[name]);
}

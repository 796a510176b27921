// Following the server's maps when one is installed or removed.

import { ask } from "./api.js";
import { config, say } from "./config.js";
import { linkButton } from "./dom.js";
import { raiseSheet } from "./sheet.js";
import { state, update } from "./state.js";

/** Draw the layers, and look up the site and the list, from the maps that are installed now. */
export async function reloadMaps() {
  config.editions = await ask("viewer/editions");
  update({ maps: state.maps + 1 });
}

export const mapsTabLink = (text = say("Add the standard’s map")) =>
  linkButton(text, (event) => {
    event.stopPropagation();
    update({ tab: "maps" });
    raiseSheet();
    document.querySelector("[name=tab]:checked").focus();
  });

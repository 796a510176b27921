// The viewer: each part is started here, and they talk through the state.

import { addControls } from "./backdrop.js";
import { startBackground } from "./background.js";
import { map } from "./config.js";
import { byId } from "./dom.js";
import { startDownloads } from "./downloads.js";
import { startHazardLayers } from "./hazard-layers.js";
import { listIsOnMap, startListTab } from "./list-tab.js";
import { startMarker } from "./marker.js";
import { startOwnValues } from "./own-values.js";
import { startSearch } from "./search.js";
import { startSharing } from "./sharing.js";
import { startShear } from "./shear.js";
import { startSheet } from "./sheet.js";
import { startSitePanel } from "./site-panel.js";
import { startLookups } from "./site.js";
import { startSources } from "./sources.js";
import { startSpectrum } from "./spectrum.js";
import { bindControls, state, watch } from "./state.js";

bindControls();
watch(["tab"], () => {
  byId("site-tab").hidden = state.tab !== "site";
  byId("list-tab").hidden = state.tab !== "list";
});
document.addEventListener("pointerdown", ({ target }) => {
  if (!byId("map-options").contains(target)) byId("map-options").open = false;
});

map.invalidateSize();
addControls();
startMarker(() => !listIsOnMap());
startHazardLayers();
startBackground();

startSheet();
startSearch();
startSitePanel();
startSpectrum();
startOwnValues();
startShear();
startSources();
startDownloads();
startSharing();
startListTab();
startLookups(); // last, as the parts above listen for its answers

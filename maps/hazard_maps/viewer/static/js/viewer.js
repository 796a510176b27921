// The viewer: each part is started here, and they talk through the state.

import { addControls } from "./backdrop.js";
import { startBackground } from "./background.js";
import { startCheck } from "./check.js";
import { map } from "./config.js";
import { byId } from "./dom.js";
import { startDownloads } from "./downloads.js";
import { startFaults } from "./faults.js";
import { startDrops } from "./files.js";
import { startHazardLayers } from "./hazard-layers.js";
import { listIsOnMap, startListTab } from "./list-tab.js";
import { startMapsTab } from "./maps-tab.js";
import { startMarker } from "./marker.js";
import { startOfficial } from "./official.js";
import { startOwnValues } from "./own-values.js";
import { startSearch } from "./search.js";
import { startSharing } from "./sharing.js";
import { startShear } from "./shear.js";
import { startSheet } from "./sheet.js";
import { startSitePanel } from "./site-panel.js";
import { startLookups } from "./site.js";
import { startSoil } from "./soil.js";
import { startSources } from "./sources.js";
import { startSpectrum } from "./spectrum.js";
import { TABS, bindControls, state, watch } from "./state.js";

bindControls();
watch(["tab"], () => {
  for (const tab of TABS) byId(`${tab}-tab`).hidden = state.tab !== tab;
});
document.addEventListener("pointerdown", ({ target }) => {
  if (!byId("map-options").contains(target)) byId("map-options").open = false;
});

map.invalidateSize();
addControls();
startMarker(() => state.tab !== "maps" && !listIsOnMap());
startHazardLayers();
startFaults();
startBackground();

startSheet();
startSearch();
startSitePanel();
startSpectrum();
startOwnValues();
startSoil();
startShear();
startCheck();
startSources();
startDownloads();
startSharing();
startListTab();
startMapsTab();
startDrops();
startOfficial().then(startLookups); // last, as the parts above listen for its answers

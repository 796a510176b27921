// The self-contained map of one layer.

import { addControls, drawLand, frame } from "./backdrop.js";
import { config } from "./config.js";
import { drawContours } from "./contours.js";
import { setLabels } from "./labels.js";
import { showLegend } from "./legend.js";

addControls();
frame(config.bounds);
const { isLand } = drawLand(config.land);
setLabels({ towns: config.towns, contours: drawContours(config.contours), isLand });
showLegend(config.legend);

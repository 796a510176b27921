// The dialogs for the spectrum's files and for the report.

import { download } from "./api.js";
import { checkedBuilding } from "./check.js";
import { say } from "./config.js";
import { byId, fill } from "./dom.js";
import { problemMessage } from "./messages.js";
import { shownBuilding } from "./shear.js";
import { lookupQuery, onResult, ownValues } from "./site.js";
import { hasSoilLog, siteAndLog } from "./soil.js";
import { state } from "./state.js";

const [exportDialog, reportDialog, kind] = ["export-dialog", "report-dialog", "export-kind"].map(
  byId,
);
let site;

export function startDownloads() {
  onResult((result) => {
    site = result;
    for (const mark of document.querySelectorAll("dialog .estimate-mark"))
      mark.hidden = !site?.is_estimate;
  });
  for (const opener of document.querySelectorAll("[data-opens]")) {
    opener.addEventListener("click", () => open(byId(opener.dataset.opens)));
  }
  for (const dialog of [exportDialog, reportDialog]) {
    dialog.addEventListener("click", (event) => isOutside(dialog, event) && dialog.close());
  }
  for (const button of exportDialog.querySelectorAll("[data-format]")) {
    button.addEventListener("click", () => saveExport(button));
  }
  byId("report-form").addEventListener("submit", saveReport);
}

/** Download with the button marked busy, and any failure shown in `alert`. */
export async function save(button, alert, ...request) {
  if (button.ariaBusy === "true") return;
  button.ariaBusy = true;
  fill(alert);
  await download(...request).catch((problem) => fill(alert, problemMessage(problem)));
  button.ariaBusy = false;
}

const alertOf = (dialog) => dialog.querySelector("[role=alert]");

function isOutside(dialog, { target, clientX: x, clientY: y }) {
  const { left, right, top, bottom } = dialog.getBoundingClientRect();
  return target === dialog && (x < left || x > right || y < top || y > bottom);
}

function open(dialog) {
  const exists = { design: true, mcer: "sds" in site.design };
  for (const option of kind.options) option.disabled = !(exists[option.value] ?? site.design.cv);
  if (kind.selectedOptions[0].disabled) kind.value = "design";
  const extras = [
    hasSoilLog() && say("It includes the soil log."),
    checkedBuilding()
      ? say("It includes the building check.")
      : shownBuilding() && say("It includes the base shear."),
  ];
  byId("report-extras").textContent = extras.filter(Boolean).join(" ");
  byId("values-from").hidden = !Object.keys(ownValues()).length;
  fill(alertOf(dialog));
  dialog.showModal();
}

function saveExport(button) {
  const { format, plot } = button.dataset;
  const query = {
    ...lookupQuery(),
    spectrum: kind.value,
    plot,
    ...(plot === "editions" && { zone: state.zone }),
  };
  save(button, alertOf(exportDialog), `v1/export/${format}`, { query }, `spectrum.${format}`);
}

function saveReport(event) {
  event.preventDefault();
  const form = event.target;
  const body = {
    ...siteAndLog(),
    building: checkedBuilding() ?? shownBuilding(),
    ...Object.fromEntries(new FormData(form)),
  };
  const format = event.submitter.value;
  const request = { query: { format }, body };
  save(event.submitter, alertOf(reportDialog), "v1/report", request, `report.${format}`);
}

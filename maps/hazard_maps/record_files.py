"""A scaled suite as files: the records, a plot and the checks."""

from __future__ import annotations

import json
import re
from pathlib import PurePosixPath
from typing import cast

from matplotlib.figure import Figure

from hazard.records.suite import ScaledSuite
from hazard.records.writing import as_at2, as_columns
from hazard.sites.labels import ESTIMATE_MARK
from hazard.sites.spectra import SpectrumKind
from hazard.standard.editions import EDITIONS
from hazard.text import Language, Text
from hazard_maps import wording
from hazard_maps.plots import add_title, picture, spectrum_axes, stamp_estimate

_TITLE = Text("Scaled records, 5% damping", "Rekaman terskala, redaman 5%")
_EACH = Text("Each motion", "Tiap gerak tanah")
_MEAN = Text("Mean", "Rata-rata")
_MEAN_OF = Text("Mean, component {number}", "Rata-rata, komponen {number}")
_CHECKED = Text("Periods checked", "Rentang periode yang diperiksa")
_VERDICTS = {
    True: Text("The criteria are met", "Kriteria terpenuhi"),
    False: Text("The criteria are NOT met", "Kriteria TIDAK terpenuhi"),
    None: Text("The criteria were not checked", "Kriteria tidak diperiksa"),
}


def suite_files(suite: ScaledSuite, language: Language = "en") -> dict[str, bytes]:
    """Contents by file name. A PEER record stays AT2; any other becomes two columns."""
    files: dict[str, bytes] = {}
    mark = f" - {ESTIMATE_MARK.say(language)}" if suite.is_estimate else ""
    records = [(motion.factor, record) for motion in suite.motions for record in motion.records]
    for number, (factor, record) in enumerate(records, 1):
        stem = re.sub(r"[^A-Za-z0-9._-]+", "_", PurePosixPath(record.name).stem)[:80]
        suffix, write = ("AT2", as_at2) if record.description else ("txt", as_columns)
        remark = f"{stem} scaled by {factor:.6g} for {EDITIONS[suite.site.edition].title}{mark}"
        files[f"{number:02d}_{stem}.{suffix}"] = write(record, remark).encode("ascii", "replace")
    files["spectra.png"] = picture(plot_suite(suite, language), "png")
    files["scaling.json"] = json.dumps(suite.to_dict(language), indent=1).encode()
    return files


def plot_suite(suite: ScaledSuite, language: Language = "en") -> Figure:
    axes = spectrum_axes((8, 5), language)
    for index, motion in enumerate(suite.motions):
        label = None if index else _EACH.say(language)
        axes.plot(suite.periods, motion.sa, color="#b0b0b0", linewidth=0.7, label=label)
    for number, (mean, style) in enumerate(zip(suite.means, ("-", "-."), strict=False), 1):
        name = _MEAN if len(suite.means) == 1 else _MEAN_OF.format(number=number)
        axes.plot(suite.periods, mean, style, color="#0072b2", lw=2, label=name.say(language))
    target = wording.SPECTRUM_NAMES[SpectrumKind(suite.target_kind)].say(language)
    axes.plot(suite.periods, suite.target, "--", color="#d55e00", linewidth=2, label=target)
    if suite.period_range:
        axes.axvspan(*suite.period_range, color="#0072b2", alpha=0.08, label=_CHECKED.say(language))
    axes.set_xlim(0, max(4.0, suite.period_range[1] if suite.period_range else 0))
    axes.set_ylim(bottom=0)
    axes.legend(loc="center right", edgecolor="none", fontsize=9)
    if suite.is_estimate:
        stamp_estimate(axes, ESTIMATE_MARK.say(language), 9)
    details = (EDITIONS[suite.site.edition].title, _VERDICTS[suite.passed].say(language))
    axes.set_title("  ·  ".join(details), loc="left", fontsize=9)
    figure = cast(Figure, axes.figure)
    add_title(figure, _TITLE.say(language))
    return figure

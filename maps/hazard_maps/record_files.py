"""A suite as files: the records, their plots and the checks."""

from __future__ import annotations

import json
import re
from pathlib import PurePosixPath, PureWindowsPath

from hazard.records.matched import MatchedSuite
from hazard.records.record import Layout, Record
from hazard.records.scaling import ScaledSuite
from hazard.records.writing import MATCHED_REMARK, as_text
from hazard.sites.labels import ESTIMATE_MARK
from hazard.standard.editions import EDITIONS
from hazard.text import Language
from hazard_maps.plots import picture
from hazard_maps.record_plots import plot_matched_motion, plot_suite
from hazard_maps.tables.records import FITS

_MOTION_DPI = 130


def scaled_files(suite: ScaledSuite, language: Language = "en") -> dict[str, bytes]:
    """Contents by file name, in g. A PEER record stays AT2; any other becomes two columns."""
    files = _summary(suite, "scaling.json", language)
    records = [(motion.factor, record) for motion in suite.motions for record in motion.records]
    written = {}
    for number, (factor, record) in enumerate(records, 1):
        stem = re.sub(r"[^A-Za-z0-9._-]+", "_", PurePosixPath(record.name).stem)[:80]
        suffix, layout = ("AT2", Layout("at2")) if record.description else ("txt", Layout())
        remark = f"{stem} scaled by {factor:.6g} for {_basis(suite, language)}"
        remark += f" - {MATCHED_REMARK}" * record.was_matched
        written[f"{number:02d}_{stem}.{suffix}"] = _encoded(record, remark, layout)
    return written | files


def matched_files(suite: MatchedSuite, language: Language = "en") -> dict[str, bytes]:
    """Contents by file name. Each record keeps its name, form and unit, and each motion has a plot.

    A network's own format becomes two columns, with ".txt" after its name.
    """
    files = _summary(suite, "matching.json", language)
    for motion in suite.motions:
        names = []
        for part in motion.components:
            record = part.matched
            name = _safe_name(record.name) + (".txt" if record.layout.form == "agency" else "")
            remark = f"{MATCHED_REMARK} for {_basis(suite, language)} - {FITS[part.is_matched]}"
            names.append(_add(files, name, _encoded(record, remark, record.layout)))
        plot = picture(plot_matched_motion(suite, motion, language), "png", _MOTION_DPI)
        _add(files, f"{PurePosixPath(names[0]).stem}.png", plot)
    return files


def _summary(suite: ScaledSuite | MatchedSuite, name: str, language: Language) -> dict[str, bytes]:
    return {
        "spectra.png": picture(plot_suite(suite, language), "png"),
        name: json.dumps(suite.to_dict(language), indent=1).encode(),
    }


def _basis(suite: ScaledSuite | MatchedSuite, language: Language) -> str:
    mark = f" - {ESTIMATE_MARK.say(language)}" if suite.is_estimate else ""
    return EDITIONS[suite.site.edition].title + mark


def _encoded(record: Record, remark: str, layout: Layout) -> bytes:
    return as_text(record, remark, layout).encode("ascii", "replace")


def _safe_name(name: str) -> str:
    """No folder, and nothing that Windows forbids: a client of the API chooses the name."""
    plain = "".join(c if c.isprintable() else "_" for c in PureWindowsPath(name).name)
    return re.sub(r'[<>:"|?*]', "_", plain)[-120:].strip(". ") or "record"


def _add(files: dict[str, bytes], name: str, content: bytes) -> str:
    """A name that is taken, in any case, gets a number."""
    path, taken, number = PurePosixPath(name), {known.casefold() for known in files}, 1
    while name.casefold() in taken:
        number += 1
        name = f"{path.stem}_{number}{path.suffix}"
    files[name] = content
    return name

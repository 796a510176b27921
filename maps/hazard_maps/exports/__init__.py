"""A site's spectrum as a file for a spreadsheet, an analysis program or a document."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from hazard.errors import InvalidInputError
from hazard.sites.comparison import Comparison, compare
from hazard.sites.lookup import lookup
from hazard.sites.result import SiteResult
from hazard.standard.editions import DEFAULT_EDITION
from hazard.text import Language, Text, named_by, quoted
from hazard_maps.exports import text_files
from hazard_maps.naming import in_words

__all__ = ["Export", "Format", "Plot", "export_site", "spectrum_file"]


class Format(StrEnum):
    """`etabs` and `sap2000` are one file, under both programs' names."""

    CSV = "csv"
    XLSX = "xlsx"
    ETABS = "etabs"
    SAP2000 = "sap2000"
    STAAD = "staad"
    PNG = "png"
    SVG = "svg"


class Plot(StrEnum):
    CLASSES = "classes"
    EDITIONS = "editions"


@dataclass(frozen=True, slots=True)
class Export:
    """`name` is a file name to suggest; `is_estimate` covers everything that the file shows."""

    content: bytes
    media_type: str
    name: str
    is_estimate: bool


MEDIA_TYPES = {
    Format.CSV: "text/csv",
    Format.XLSX: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    Format.ETABS: "text/plain",
    Format.SAP2000: "text/plain",
    Format.STAAD: "text/plain",
    Format.PNG: "image/png",
    Format.SVG: "image/svg+xml",
}
_TEXT_WRITERS = {
    Format.CSV: text_files.as_csv,
    Format.ETABS: text_files.as_csi_function,
    Format.SAP2000: text_files.as_csi_function,
    Format.STAAD: text_files.as_staad_pairs,
}


@named_by(in_words)
def spectrum_file(
    result: SiteResult, format: str, kind: str = "design", language: Language = "en"
) -> bytes:
    """The spectrum's points as `csv`, `xlsx`, `etabs`, `sap2000` or `staad`."""
    spectrum = result.spectrum(kind)
    if format == Format.XLSX:
        from hazard_maps.exports.workbook import as_workbook

        return as_workbook(result, spectrum, language)
    if format not in _TEXT_WRITERS:
        raise InvalidInputError(
            Text(
                "{format} is not a format for a spectrum's points. Use csv, xlsx, etabs, sap2000 "
                "or staad."
            ).format(format=quoted(format)),
            "format",
        )
    return _TEXT_WRITERS[Format(format)](result, spectrum, language)


def export_site(
    site: Mapping[str, Any], format: Format, kind: str, plot: Plot, language: Language
) -> Export:
    """What the command line and the API hand out. `site` holds the arguments of `lookup`."""
    if plot is Plot.EDITIONS:
        return _editions_picture(site, format, kind, language)
    result = lookup(**site)
    if format is Format.PNG or format is Format.SVG:
        from hazard_maps import plots

        figure = plots.plot_classes(result, kind, language, site.get("atlas"))
        content = plots.picture(figure, format)
    else:
        content = spectrum_file(result, format, kind, language)
    stem = f"sni{result.edition}-{result.site_class}-{kind}"
    return _named(content, stem, format, result.is_estimate)


def _editions_picture(
    site: Mapping[str, Any], format: Format, kind: str, language: Language
) -> Export:
    if format is not Format.PNG and format is not Format.SVG:
        raise InvalidInputError(
            Text("The editions are overlaid in png and svg only. Export one edition at a time."),
            "plot",
        )
    from hazard_maps import plots

    comparison = _compared(site)
    content = plots.picture(plots.plot_editions(comparison, kind, language), format)
    estimate = any(result.is_estimate for result in comparison.results.values())
    return _named(content, f"sni1726-editions-{kind}", format, estimate)


def _compared(site: Mapping[str, Any]) -> Comparison:
    """Typed-in accelerations belong to the edition named, and a zone to 2002."""
    shared = dict(site)
    own = {name: shared.pop(name, None) for name in ("ss", "s1", "pga", "tl")}
    edition = shared.pop("edition", None) or DEFAULT_EDITION
    return compare(**shared, values={edition: own})


def _named(content: bytes, stem: str, format: Format, is_estimate: bool) -> Export:
    media_type = MEDIA_TYPES[format]
    ending = f"-{format}.txt" if media_type == "text/plain" else f".{format}"
    return Export(content, media_type, stem + "-ESTIMATE" * is_estimate + ending, is_estimate)

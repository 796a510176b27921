"""Spectra as text. Numbers have a decimal point in either language, since programs read them."""

from __future__ import annotations

import csv
import io
import textwrap
import unicodedata
from collections.abc import Iterable

import numpy as np

from hazard.sites import labels
from hazard.sites.result import SiteResult
from hazard.sites.spectra import Spectrum
from hazard.text import Language, Text
from hazard_maps import wording
from hazard_maps.exports import facts

# Short enough for programs that read fixed-length lines.
_LINE_WIDTH = 72
_IN_HEADER = ("ss", "s1", "tl", "zone", "sds", "sd1", "t0", "ts", "a0", "am", "ar", "tc")
_ASCII_FOR = str.maketrans({"≥": ">=", "≤": "<=", "·": ".", "–": "-", "×": "x", "°": " deg"})

_UNITS = Text("Period in s, then acceleration in g. Not scaled by g, Ie or R.")


def as_csv(result: SiteResult, spectrum: Spectrum, language: Language) -> bytes:
    """One plain table. Every row says what it is, so that a copied row still does."""
    note = labels.ESTIMATE_MARK if result.is_estimate else labels.service_source(result)
    about = {
        "spectrum": spectrum.kind,
        "edition": result.edition,
        "site_class": result.site_class,
        "quality": result.quality,
        "note": note.say(language) if note else "",
    }
    file = io.StringIO()
    writer = csv.writer(file)
    writer.writerow(["period_s", "sa_g", *about])
    writer.writerows([*pair, *about.values()] for pair in _pairs(spectrum))
    return file.getvalue().encode()


def as_csi_function(result: SiteResult, spectrum: Spectrum, language: Language) -> bytes:
    """For ETABS and SAP2000: `$` comments, then a pair a line. A blank line would end the data."""
    header = _comments("$", [*_description(result, spectrum, language), _UNITS.say(language)])
    count = Text("Header lines to skip: {count}").format(count=len(header) + 1).say(language)
    pairs = [f"{period:<11} {sa}" for period, sa in _pairs(spectrum)]
    return _windows_text([f"$ {count}", *header, *pairs])


def as_staad_pairs(result: SiteResult, spectrum: Spectrum, language: Language) -> bytes:
    """For STAAD.Pro: `*` comments, then `T Sa;` pairs."""
    remarks = [
        *_description(result, spectrum, language),
        (_UNITS + Text("Paste the pairs after the SPECTRUM command.")).say(language),
    ]
    pairs = [f"{period} {sa};" for period, sa in _pairs(spectrum)]
    lines = [" ".join(pairs[start : start + 3]) for start in range(0, len(pairs), 3)]
    # STAAD reads what follows a semicolon as a command, and joins lines at a final hyphen.
    comments = _comments("*", (remark.replace(";", " /") for remark in remarks))
    return _windows_text([*(comment.rstrip("- ") for comment in comments), *lines])


def _pairs(spectrum: Spectrum) -> list[tuple[str, str]]:
    """Periods in full, so that corners stay exact and distinct; Sa to six significant digits."""
    return [
        (
            np.format_float_positional(period, precision=8, trim="0"),
            np.format_float_positional(sa, precision=6, fractional=False, trim="0"),
        )
        for period, sa in zip(spectrum.periods, spectrum.sa, strict=True)
    ]


def _description(result: SiteResult, spectrum: Spectrum, language: Language) -> list[str]:
    values = [
        f"{f.symbol} = {f.value:.6g} {f.unit}".rstrip()
        + (f" ({labels.QUALITY_NAMES[f.quality].say(language)})" if f.quality else "")
        for f in facts.figures(result, language)
        if f.name in _IN_HEADER
    ]
    return [
        *([labels.ESTIMATE_MARK.say(language)] if result.is_estimate else []),
        f"{facts.title(result, spectrum, language)} ({wording.program()})",
        *(f"{label}: {value}" for label, value in facts.site_facts(result, language)),
        *values,
        *(notice.text.say(language) for notice in result.notices),
    ]


def _comments(marker: str, remarks: Iterable[str]) -> list[str]:
    lines = []
    for remark in remarks:
        plain = unicodedata.normalize("NFKD", remark.translate(_ASCII_FOR))
        plain = plain.encode("ascii", "ignore").decode()
        wrapped = textwrap.wrap(
            plain, _LINE_WIDTH - 2, subsequent_indent="  ", break_on_hyphens=False
        )
        lines += [f"{marker} {line}" for line in wrapped]
    return lines


def _windows_text(lines: Iterable[str]) -> bytes:
    return "".join(f"{line}\r\n" for line in lines).encode("ascii")

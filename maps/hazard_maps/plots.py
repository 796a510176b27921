"""Plots of response spectra.

Figures are built without pyplot, rcParams or mathtext, whose state all threads would share.
"""

from __future__ import annotations

import io
from collections.abc import Iterator
from math import ceil
from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.ticker import ScalarFormatter

from hazard.atlas.atlas import Atlas
from hazard.atlas.layer import Quality
from hazard.errors import NoResultError
from hazard.sites import labels
from hazard.sites.comparison import Comparison
from hazard.sites.lookup import lookup
from hazard.sites.result import SiteResult
from hazard.sites.spectra import Design, SpectrumKind
from hazard.standard.editions import EDITIONS
from hazard.standard.soil import Soil
from hazard.standard.spectrum import ZONE_RISE_ENDS
from hazard.text import Language, Text, format_number, verbatim
from hazard_maps import wording

# Okabe and Ito's colours, with dashes that tell the curves apart in grey print as well.
BLUE, ORANGE, GREEN, PINK = "#0072b2", "#d55e00", "#009e73", "#cc79a7"
_STYLES: dict[str, dict[str, Any]] = {
    "SA": {"color": "#666666", "linestyle": (0, (1, 1.5))},
    "SB": {"color": PINK, "linestyle": (0, (6, 2, 1, 2, 1, 2))},
    "SC": {"color": GREEN, "linestyle": (0, (6, 2, 1, 2))},
    "SD": {"color": BLUE, "linestyle": (0, (6, 2))},
    "SE": {"color": ORANGE, "linestyle": (0, (3, 1.5))},
}
# By position in EDITIONS.
_EDITION_STYLES = (
    _STYLES["SD"] | {"linestyle": "-"},
    *(_STYLES[c] for c in ("SE", "SC", "SB", "SA")),
)
_CLASSES = (Soil.SA, Soil.SB, Soil.SC, Soil.SD, Soil.SE)
WARNING, MUTED = "#a61b1b", "#555555"
_SHORTEST_AXIS = 4.0  # s


class _DecimalComma(ScalarFormatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        return super().__call__(x, pos).replace(".", ",")


def plot_classes(
    result: SiteResult, kind: str = "design", language: Language = "en", atlas: Atlas | None = None
) -> Figure:
    """The site's spectrum in bold, among those that the other site classes would give."""
    name = wording.SPECTRUM_NAMES[result.spectrum(kind).kind]
    axes = spectrum_axes((8, 5), language)
    drawn = list(_each_class(result, atlas))
    for other in drawn:
        bold = {"linewidth": 2.8, "linestyle": "-", "zorder": 3} if other is result else {}
        label = wording.soil_of(other).say(language)
        _draw(axes, other, kind, label=label, **_STYLES[other.site_class] | bold)
    title = f"{name.say(language)}, {EDITIONS[result.edition].title}"
    details = [*_whereabouts(result, language), _basis(result, language)]
    _caption(axes, title, details, result.conservative, language)
    return _finish(
        axes, drawn, kind, labels.ESTIMATE_MARK if result.is_estimate else None, language
    )


def plot_editions(
    comparison: Comparison, kind: str = "design", language: Language = "en"
) -> Figure:
    """One curve for each edition that has this spectrum at the site."""
    drawn = _with_spectrum(comparison, kind)
    axes = spectrum_axes((8, 5), language)
    for result in drawn:
        label = f"{EDITIONS[result.edition].title}\n{_basis(result, language)}"
        style = _EDITION_STYLES[list(EDITIONS).index(result.edition) % len(_EDITION_STYLES)]
        _draw(axes, result, kind, label=label, linewidth=2.2, **style)
    first = drawn[0]
    name = wording.SPECTRUM_NAMES[SpectrumKind(kind)]
    title = f"{name.say(language)}, {wording.soil_of(first).say(language)}"
    details = _whereabouts(first, language)
    if missing := comparison.results.keys() - {result.edition for result in drawn}:
        details.append(
            Text("No spectrum here: {years}").format(years=", ".join(sorted(missing))).say(language)
        )
    _caption(axes, title, details, first.conservative, language)
    estimated = ", ".join(result.edition for result in drawn if result.is_estimate)
    mark = verbatim(f"{estimated}:") + labels.ESTIMATE_MARK if estimated else None
    return _finish(axes, drawn, kind, mark, language)


def plot_for_report(result: SiteResult, language: Language) -> Figure:
    """The design spectrum with its corners named, under the MCER spectrum if there is one."""
    axes = spectrum_axes((7.1, 2.95), language, size=8)
    design, names = result.require_design(), wording.SPECTRUM_NAMES
    label = names[SpectrumKind.DESIGN].say(language)
    _draw(axes, result, "design", label=label, color="#14407a", linewidth=2)
    if isinstance(design, Design):
        label = (names[SpectrumKind.MCER] + Text("(1.5 × design)")).say(language)
        _draw(axes, result, "mcer", label=label, color=MUTED, linewidth=1, linestyle="--")
        corners = {"T0": design.t0, "Ts": design.ts}
    else:
        corners = {"T": ZONE_RISE_ENDS, "Tc": design.tc}
        axes.set_ylabel(Text("Response factor, C (g)").say(language), fontsize=8)
    for row, (symbol, period) in enumerate(corners.items()):
        sa = float(result.sa(period))
        axes.plot([period] * 2, [0, sa], ":o", color="#14407a", markevery=[1], ms=3.5, lw=0.8)
        text = f"{symbol} = {format_number(period, '.3f', language)}"
        backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.8}
        offset: dict[str, Any] = {"xytext": (3, 4 + 11 * row), "textcoords": "offset points"}
        axes.annotate(text, (period, 0), fontsize=7.5, bbox=backing, **offset)
    mark = labels.ESTIMATE_MARK if result.is_estimate else None
    return _finish(axes, [result], "design", mark, language, size=8)


def picture(figure: Figure, format: str, dpi: int = 200) -> bytes:
    """A `png` or `svg` file. The estimate mark is in its description too, as searchable text."""
    words = [text.get_text() for axes in figure.axes for text in axes.texts]
    metadata = {"Title": figure.get_suptitle(), "Description": "\n".join(words)}
    file = io.BytesIO()
    figure.savefig(file, format=format, dpi=dpi, metadata=metadata)
    return file.getvalue()


def _each_class(result: SiteResult, atlas: Atlas | None) -> Iterator[SiteResult]:
    """The same site on every class that has a spectrum, `result` itself among them."""
    own: dict[str, Any] = {
        name: reading.value
        for name, reading in result.hazard.items()
        if reading and reading.quality in (Quality.USER, Quality.OFFICIAL)
    }
    own |= {"edition": result.edition, "method": result.method, "atlas": atlas}
    own["conservative"] = result.conservative
    for soil in _CLASSES:
        if soil.site_class == result.site_class:
            yield result
        elif (other := lookup(result.lat, result.lon, site_class=soil.code, **own)).design:
            yield other


def _with_spectrum(comparison: Comparison, kind: str) -> list[SiteResult]:
    found, refusals = [], []
    for result in comparison.results.values():
        try:
            result.spectrum(kind)
        except NoResultError as refusal:
            refusals.append(refusal)
        else:
            found.append(result)
    if not found:
        raise refusals[0]
    return found


def _whereabouts(result: SiteResult, language: Language) -> list[str]:
    position = None if result.lat is None else wording.position_of(result).say(language)
    return [part for part in (result.place, position) if part]


def _basis(result: SiteResult, language: Language) -> str:
    """The hazard values that the spectrum rests on, and their quality."""
    design = result.require_design()
    if isinstance(design, Design):
        values = Text("Ss {ss:.3f} g, S1 {s1:.3f} g")
        values = values.format(ss=design.ss, s1=design.s1)
    else:
        zone = result.hazard["zone"]
        values = labels.ZONE + verbatim(f"{zone and zone.value}")
    quality = labels.QUALITY_NAMES[result.quality or Quality.USER]
    return f"{values.say(language)} ({quality.say(language)})"


def spectrum_axes(inches: tuple[float, float], language: Language, size: float = 10) -> Axes:
    """Empty axes of Sa against T, on a figure of their own."""
    axes = Figure(figsize=inches, layout="constrained").add_subplot()
    style_axes(axes, wording.PERIOD_AXIS, wording.SA_AXIS, language, size)
    return axes


def style_axes(
    axes: Axes, x_label: Text | None, y_label: Text | None, language: Language, size: float = 10
) -> None:
    """The labels, grid and decimal mark that every plot has."""
    axes.set_xlabel(x_label.say(language) if x_label else "", fontsize=size)
    axes.set_ylabel(y_label.say(language) if y_label else "", fontsize=size)
    if language == "id":
        axes.xaxis.set_major_formatter(_DecimalComma())
        axes.yaxis.set_major_formatter(_DecimalComma())
    axes.tick_params(labelsize=size - 0.5)
    axes.grid(color="#e2e2e2", linewidth=0.6)
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)


def add_title(figure: Figure | SubFigure, title: str) -> None:
    figure.suptitle(title, x=0.012, ha="left", fontsize=12.5, fontweight="bold", parse_math=False)


def stamp_estimate(axes: Axes, mark: str, size: float) -> None:
    """Put the mark inside the axes, at the top right, where cropping the caption leaves it."""
    frame = {"facecolor": "white", "edgecolor": WARNING, "boxstyle": "square,pad=0.45"}
    style: dict[str, Any] = {"color": WARNING, "weight": "bold", "size": size, "bbox": frame}
    axes.text(0.985, 0.97, mark, ha="right", va="top", transform=axes.transAxes, **style)


def _draw(axes: Axes, result: SiteResult, kind: str, **style: Any) -> None:
    corners = result.spectrum(kind).periods
    periods = np.union1d(corners, np.geomspace(corners[1], corners[-1], 300))
    axes.plot(periods, result.sa(periods, kind), **style)


def _caption(
    axes: Axes, title: str, details: list[str], conservative: bool, language: Language
) -> None:
    add_title(axes.figure, title)
    lines = ["  ·  ".join(details), wording.WORST_CASE.say(language) if conservative else ""]
    subtitle = "\n".join(filter(None, lines))
    axes.set_title(subtitle, loc="left", fontsize=8.5, color=MUTED, parse_math=False, wrap=True)


def _finish(
    axes: Axes,
    drawn: list[SiteResult],
    kind: str,
    mark: Text | None,
    language: Language,
    size: float = 9,
) -> Figure:
    plateau_ends = max(r.design.ts if isinstance(r.design, Design) else 1.0 for r in drawn)
    tabulated_to = min(result.spectrum(kind).periods[-1] for result in drawn)
    axes.set_xlim(0, min(max(_SHORTEST_AXIS, ceil(2.5 * plateau_ends)), tabulated_to))
    axes.set_ylim(0, 1.08 * axes.dataLim.ymax)
    figure, top = cast(Figure, axes.figure), 1.0
    if mark:
        stamp_estimate(axes, mark.say(language), size)
        top -= 3.4 * size / 72 / figure.get_figheight()  # the legend goes under the mark
    axes.legend(
        loc="upper right", bbox_to_anchor=(1, top), fontsize=size, edgecolor="none", handlelength=3
    )
    return figure

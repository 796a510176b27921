"""Plots of scaled and matched records."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, cast

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from hazard.arrays import Floats
from hazard.records.intensity import MEASURES, arias_history, velocity_and_displacement
from hazard.records.matched import TOLERANCE, MatchedComponent, MatchedMotion, MatchedSuite
from hazard.records.record import Record
from hazard.records.scaling import ScaledSuite
from hazard.sites.labels import ESTIMATE_MARK
from hazard.standard.editions import EDITIONS
from hazard.text import Language, Text, format_number
from hazard_maps import wording
from hazard_maps.plots import BLUE, ORANGE, add_title, spectrum_axes, stamp_estimate, style_axes
from hazard_maps.tables.records import FITS, MATCHED, SCALED, STAGES, VERDICTS

_GREY = "#9a9a9a"

# Each history's axis, and the measures that are written above it.
_HISTORIES = {
    Text("Acceleration (g)"): ("pga",),
    Text("Velocity (m/s)"): ("pgv",),
    Text("Displacement (m)"): ("pgd",),
    Text("Arias (m/s)"): ("arias", "duration"),
}


def plot_suite(suite: ScaledSuite | MatchedSuite, language: Language = "en") -> Figure:
    """Each motion's spectrum, their mean and the target."""
    axes = spectrum_axes((8, 5), language)
    for index, motion in enumerate(suite.motions):
        label = None if index else Text("Each motion").say(language)
        axes.plot(suite.periods, motion.sa, color="#b0b0b0", linewidth=0.7, label=label)
    for number, (mean, style) in enumerate(zip(suite.means, ("-", "-."), strict=False), 1):
        name = (
            Text("Mean")
            if len(suite.means) == 1
            else Text("Mean, component {number}").format(number=number)
        )
        axes.plot(suite.periods, mean, style, color=BLUE, lw=2, label=name.say(language))
    _draw_target(axes, suite, language)
    axes.set_xlim(0, max(4.0, suite.period_range[1] if suite.period_range else 0))
    axes.set_ylim(bottom=0)
    axes.legend(loc="center right", edgecolor="none", fontsize=9)
    if suite.is_estimate:
        stamp_estimate(axes, ESTIMATE_MARK.say(language), 9)
    details = [EDITIONS[suite.site.edition].title, VERDICTS[suite.verdict].say(language)]
    title = SCALED
    if isinstance(suite, MatchedSuite):
        title, worst = MATCHED, max(suite.components, key=lambda part: part.misfit)
        details.append(_fit_of(worst).say(language))
    axes.set_title("  ·  ".join(details), loc="left", fontsize=9)
    add_title(axes.figure, Text("{title}, 5% damping").format(title=title).say(language))
    return cast(Figure, axes.figure)


def plot_matched_motion(
    suite: MatchedSuite, motion: MatchedMotion, language: Language = "en"
) -> Figure:
    """A column for each component: its spectrum and its histories, before and after matching."""
    count = len(motion.components)
    figure = Figure(figsize=(2 + 5.5 * count, 10), layout="constrained")
    grid = figure.subplots(5, count, squeeze=False, height_ratios=(2.3, 1, 1, 1, 1))
    is_one_spectrum = count > len(suite.means)
    for (top, *below), part in zip(grid.T, motion.components, strict=True):
        _draw_spectra(top, suite, part, language)
        fit = (
            Text("Maximum direction of the pair.") + _fit_of(part)
            if is_one_spectrum
            else _fit_of(part)
        ).say(language)
        top.set_title(f"{part.original.name}\n{fit}", loc="left", fontsize=9, parse_math=False)
        _draw_histories(below, part, language)
    entries = grid[0, 0].get_legend_handles_labels()
    figure.legend(*entries, loc="outside lower center", ncols=3, edgecolor="none", fontsize=8.5)
    if suite.is_estimate:
        stamp_estimate(grid[0, -1], ESTIMATE_MARK.say(language), 8)
    add_title(figure, f"{MATCHED.say(language)}, {EDITIONS[suite.site.edition].title}")
    return figure


def _fit_of(part: MatchedComponent) -> Text:
    return Text("Largest misfit {misfit:.1%}: {fit}").format(
        misfit=part.misfit, fit=FITS[part.is_matched]
    )


def _draw_target(axes: Axes, suite: ScaledSuite | MatchedSuite, language: Language) -> None:
    name = suite.target_name.say(language)
    axes.plot(suite.periods, suite.target, "--", color=ORANGE, linewidth=1.6, label=name)
    if suite.period_range:
        axes.axvspan(
            *suite.period_range, color=BLUE, alpha=0.07, label=Text("Periods checked").say(language)
        )


def _draw_spectra(
    axes: Axes, suite: MatchedSuite, part: MatchedComponent, language: Language
) -> None:
    assert suite.period_range is not None
    periods, (start, end) = suite.periods, suite.period_range
    curves: dict[str, tuple[Floats, dict[str, Any]]] = {
        "before": (part.sa_before, {"color": _GREY, "lw": 0.9, "ls": ":"}),
        "scaled": (part.sa_before * part.factor, {"color": _GREY, "lw": 0.9}),
        "after": (part.sa_after, {"color": BLUE, "lw": 1.5}),
    }
    for stage, (sa, style) in curves.items():
        axes.plot(periods, sa, label=STAGES[stage].say(language).capitalize(), **style)
    _draw_target(axes, suite, language)
    band = suite.target * (1 - TOLERANCE), suite.target * (1 + TOLERANCE)
    inside = ((periods >= start) & (periods <= end)).tolist()
    axes.fill_between(periods, *band, where=inside, color=ORANGE, alpha=0.18, lw=0, label="± 10%")
    axes.set_xscale("log")
    style_axes(axes, wording.PERIOD_AXIS, Text("Sa (g)"), language, 8.5)
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda t, _: format_number(t, "g", language)))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.set_xlim(periods[0], periods[-1])
    axes.set_ylim(bottom=0)


def _draw_histories(panels: Sequence[Axes], part: MatchedComponent, language: Language) -> None:
    for record, factor, colour in ((part.original, part.factor, _GREY), (part.matched, 1, BLUE)):
        for axes, history in zip(panels, _histories_of(record, factor), strict=True):
            axes.plot(record.times, history, color=colour, linewidth=0.7)
    for axes, (label, names) in zip(panels, _HISTORIES.items(), strict=True):
        style_axes(axes, Text("Time (s)") if axes is panels[-1] else None, label, language, 8.5)
        axes.set_xlim(0, part.matched.times[-1])
        lines = [_figures_of(part, name, language) for name in names]
        axes.set_title("\n".join(lines), loc="left", fontsize=8, pad=2)


def _histories_of(record: Record, factor: float) -> list[Floats]:
    linear = record.acceleration, *velocity_and_displacement(record)
    return [*(factor * history for history in linear), factor**2 * arias_history(record)]


def _figures_of(part: MatchedComponent, name: str, language: Language) -> str:
    term = MEASURES[name]
    figures = [
        f"{label.say(language)} {term.write(getattr(getattr(part, stage), name), language)}"
        for stage, label in STAGES.items()
    ]
    return f"{term.symbol} ({term.unit}):  {'  ·  '.join(figures)}"

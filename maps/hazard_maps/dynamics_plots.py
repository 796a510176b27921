"""Plots of the storey model's results."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hazard.building.performance import FEMA_356_LIMITS
from hazard.building.terms import MM_PER_M
from hazard.dynamics.demand import Demand
from hazard.dynamics.displacement_design import DisplacementDesign, displacement_spectrum
from hazard.dynamics.history import ResponseHistory
from hazard.dynamics.matrix import PerformanceMatrix
from hazard.dynamics.modal import ModalAnalysis
from hazard.dynamics.model import PLANAR_MODEL
from hazard.sites.labels import ESTIMATE_MARK
from hazard.standard.editions import EDITIONS
from hazard.text import Language, Text, joined, verbatim
from hazard_maps import wording
from hazard_maps.building_plots import by_storey, over_height
from hazard_maps.plots import BLUE, GREEN, MUTED, ORANGE, PINK, WARNING, add_title, style_axes
from hazard_maps.tables import dynamics as tables
from hazard_maps.tables.dynamics import ENVELOPE, MEAN, SCALES, DynamicResult
from hazard_maps.tables.layout import labelled

_SIZE = 9
_FAINT: dict[str, Any] = {"color": "#a8a8a8", "linewidth": 0.8}
_MAIN: dict[str, Any] = {"color": BLUE, "linewidth": 2}
_BESIDE: dict[str, Any] = {"color": ORANGE, "linewidth": 1.6, "linestyle": (0, (5, 2))}
_THIRD: dict[str, Any] = {"color": GREEN, "linewidth": 1.4, "linestyle": (0, (6, 2, 1, 2))}
_FOURTH: dict[str, Any] = {"color": PINK, "linewidth": 1.4, "linestyle": (0, (1, 1.5))}
# From the best level to the worst, and then no level.
_LEVEL_COLOURS = ("#a6dbc8", "#f0e442", "#f0b060", "#e58a5c", "#c9c9c9")

_SHEAR = Text("Storey shear (kN)")
_PEAK_DRIFT = Text("Peak storey drift (%)")
_ROOF = Text("Roof displacement (mm)")
_DISPLACEMENT = Text("Displacement (mm)")
_ELF = Text("Equivalent lateral force")
_EACH = Text("Each run")
_WORST = Text("The worst run")


def plot_dynamics(result: DynamicResult, language: Language = "en") -> Figure:
    """A result of the storey model as one figure, which says that the standard asks for 3D."""
    height = 7.6 if isinstance(result, ResponseHistory) else 5.4
    page = Figure(figsize=(11, height), layout="constrained")
    if isinstance(result, ModalAnalysis):
        details = _draw_modal(page, result, language)
    elif isinstance(result, ResponseHistory):
        details = _draw_history(page, result, language)
    elif isinstance(result, PerformanceMatrix):
        details = _draw_matrix(page, result, language)
    else:
        details = _draw_design(page, result, language)
    name = textwrap.shorten(tables.building_of(result).name, 60, placeholder="…")
    add_title(page, ": ".join(filter(None, (tables.title_of(result).say(language), name))))
    if not isinstance(result, ResponseHistory):
        site = result.site
        details = [verbatim(EDITIONS[site.edition].title), wording.soil_of(site), *details]
    lines = (joined(details, "  ·  "), PLANAR_MODEL.text)
    footer = "\n".join(textwrap.fill(line.say(language), 170) for line in lines)
    page.supxlabel(footer, x=0.012, ha="left", size=8, color=MUTED, parse_math=False)
    if tables.is_estimate(result):
        # Above the last panel: inside any of them, the mark would hide a result.
        mark = ESTIMATE_MARK.say(language)
        style: dict[str, Any] = {"color": WARNING, "weight": "bold", "size": 8, "ha": "right"}
        page.axes[-1].text(1, 1.08, mark, transform=page.axes[-1].transAxes, **style)
    return page


def _legend(axes: Axes) -> None:
    """Under the panel, where it hides no curve."""
    if axes.get_legend_handles_labels()[0]:
        below: dict[str, Any] = {"bbox_to_anchor": (0.5, 0), "borderaxespad": 4.6}
        axes.legend(loc="upper center", fontsize=8, frameon=False, handlelength=3, **below)


def _mark_levels(axes: Axes, largest: float) -> None:
    """The FEMA 356 limits, up to the first that no drift passes. `largest` is in percent."""
    for level, ratio in FEMA_356_LIMITS.items():
        if np.isfinite(limit := 100 * ratio):
            axes.axvline(limit, color=MUTED, linewidth=0.8, linestyle=":")
            on_top: dict[str, Any] = {"transform": axes.get_xaxis_transform(), "va": "bottom"}
            axes.text(limit, 1, level.value, ha="center", size=8, color=MUTED, **on_top)
        if limit >= largest:
            break
    axes.set_xlim(left=0)


def _draw_modal(page: Figure, result: ModalAnalysis, language: Language) -> list[Text]:
    shapes, shears, drifts = page.subplots(1, 3)
    building, modes, storeys = result.building, result.modes, result.storeys
    over_height(shapes, building.height, Text("Mode shape"), language, _SIZE)
    shapes.axvline(0, color=MUTED, linewidth=0.6)
    styles = (_MAIN, _BESIDE, _THIRD, _FOURTH)
    drawn = zip(modes.shapes, modes.periods, modes.mass_ratios, styles, strict=False)
    for number, (shape, period, mass, style) in enumerate(drawn, 1):
        name = Text("{mode} {number}: {period:.2f} s, {mass:.0%}").format(
            mode=tables.MODE, number=number, period=period, mass=mass
        )
        shapes.plot([0, *shape], [0, *building.elevations], label=name.say(language), **style)

    over_height(shears, building.height, _SHEAR, language, _SIZE)
    scaled = Text("{name}, scaled").format(name=result.combination.upper())
    by_storey(
        shears, building.elevations, (s.shear for s in storeys), label=scaled.say(language), **_MAIN
    )
    if by_elf := [storey.shear for storey in result.lateral_force.storeys]:
        by_storey(shears, building.elevations, by_elf, label=_ELF.say(language), **_BESIDE)
    by_storey(shears, building.elevations, (s.shear_cqc for s in storeys), label="CQC", **_THIRD)
    by_storey(shears, building.elevations, (s.shear_srss for s in storeys), label="SRSS", **_FOURTH)

    over_height(
        drifts,
        building.height,
        Text("Storey drift (mm)"),
        language,
        _SIZE,
    )
    if result.drift:
        for key, style in (("drift", _MAIN), ("allowed", _BESIDE)):
            values = [getattr(storey, key) for storey in result.drift.storeys]
            label = result.drift.columns[key].name.say(language)
            by_storey(drifts, building.elevations, values, label=label, **style)
    else:
        label = Text("Elastic, CQC").say(language)
        by_storey(drifts, building.elevations, (s.drift_cqc for s in storeys), label=label, **_MAIN)
    for axes in (shapes, shears, drifts):
        _legend(axes)
    shears.set_xlim(left=0)
    drifts.set_xlim(left=0)
    return []


def _draw_history(page: Figure, result: ResponseHistory, language: Language) -> list[Text]:
    completed = [run.demand for run in result.runs if run.demand]
    panels = page.subplot_mosaic("abc;ddd" if completed else "c;d", height_ratios=(1.7, 1))
    if completed:
        _draw_profile(panels["a"], result, completed, "ratio", _PEAK_DRIFT, language)
        _mark_levels(panels["a"], max(100 * demand.max_ratio for demand in completed))
        _legend(panels["a"])
        second = (
            ("shear", _SHEAR)
            if result.setup.linear
            else ("residual_ratio", Text("Residual storey drift (%)"))
        )
        _draw_profile(panels["b"], result, completed, *second, language)
    if failed := len(result.runs) - len(completed):
        count = Text("{count} of {runs} runs").format(count=failed, runs=len(result.runs))
        words = labelled(result.outcome.text, count).say(language)
        middle = panels["b" if completed else "c"]
        middle.set_title(words, size=_SIZE + 1, color=WARNING, weight="bold")

    worst = max(result.runs, key=lambda run: run.demand.max_ratio if run.demand else np.inf)
    style_axes(panels["c"], _ROOF, Text("Base shear (kN)"), language, _SIZE)
    panels["c"].plot(worst.roof, worst.base_shear, color=BLUE, linewidth=0.7)
    style_axes(panels["d"], Text("Time (s)"), _ROOF, language, _SIZE)
    panels["d"].plot(worst.times, worst.roof, color=BLUE, linewidth=0.9)
    panels["d"].set_xlim(left=0)
    colour = WARNING if worst.failure else "black"
    name = verbatim(worst.record[:60])
    if len(result.runs) > 1:
        name = labelled(_WORST, name)
        panels["c"].set_title(_WORST.say(language), loc="left", size=_SIZE)
    caption = joined(filter(None, (name, worst.failure)), ". ").say(language)
    panels["d"].set_title(caption, loc="left", size=_SIZE, color=colour, parse_math=False)
    return [tables.settings_of(result.setup), tables.verdict_of(result)]


def _draw_profile(
    axes: Axes,
    result: ResponseHistory,
    completed: Sequence[Demand],
    key: str,
    label: Text,
    language: Language,
) -> None:
    building, factor = result.setup.building, 100 if key.endswith("ratio") else 1
    over_height(axes, building.height, label, language, _SIZE)
    curves: list[tuple[Demand | None, Text | None, dict[str, Any]]] = [
        (demand, None if index else _EACH, _FAINT) for index, demand in enumerate(completed)
    ]
    if len(result.runs) == 1:
        curves = [(result.envelope, None, _MAIN)]
    else:
        curves += [(result.envelope, ENVELOPE, _MAIN), (result.mean, MEAN, _BESIDE)]
    for demand, name, style in curves:
        if demand:
            values = (factor * getattr(storey, key) for storey in demand.storeys)
            by_storey(axes, building.elevations, values, label=name and name.say(language), **style)
    axes.set_xlim(left=0, auto=None)


def _draw_matrix(page: Figure, result: PerformanceMatrix, language: Language) -> list[Text]:
    *grids, drifts = page.subplots(1, 3, sharey=True, width_ratios=(1, 1, 1.25))
    rows, places = result.rows, range(len(result.rows))
    for axes, (scale, (name, levels)) in zip(grids, SCALES.items(), strict=True):
        counts = np.array([tables.level_counts(row, scale) for row in rows])
        for (y, x), count in np.ndenumerate(counts):
            colour = _LEVEL_COLOURS[x] if count else "#f6f6f6"
            axes.bar(x, 1, 1, y - 0.5, color=colour, edgecolor="white", linewidth=2)
            axes.text(x, y, str(count or ""), ha="center", va="center", size=_SIZE + 1)
        names = [*map(tables.level_code, levels), tables.NO_LEVEL.say(language).replace(" ", "\n")]
        axes.set_xticks(range(len(names)), names, size=_SIZE)
        axes.set_xlabel(Text("Runs at each level").say(language), size=_SIZE)
        axes.set_title(name, size=_SIZE + 1)
        axes.tick_params(length=0)
        axes.spines[:].set_visible(False)

    style_axes(drifts, _PEAK_DRIFT, None, language, _SIZE)
    dots = [(100 * run.demand.max_ratio, y) for y in places for run in rows[y].runs if run.demand]
    drifts.plot(*np.reshape(dots, (-1, 2)).T, "o", ms=4, label=_EACH.say(language), **_FAINT)
    envelope = [100 * row.envelope.max_ratio if row.envelope else np.nan for row in rows]
    drifts.plot(envelope, places, "-o", ms=5, label=ENVELOPE.say(language), **_MAIN)
    _mark_levels(drifts, max((drift for drift, _ in dots), default=0))
    for y, row in enumerate(rows):
        if row.envelope is None:
            at_right = {"xycoords": drifts.get_yaxis_transform(), "ha": "right", "va": "bottom"}
            words = row.outcome.text.say(language)
            drifts.annotate(words, (1, y - 0.1), size=8, color=WARNING, weight="bold", **at_right)
    _legend(drifts)
    grids[0].set_yticks(places, [tables.row_name(row).say(language) for row in rows], size=_SIZE)
    grids[0].set_ylim(len(rows) - 0.5, -0.5)
    return [tables.settings_of(result.setup), tables.fitting_of(result)]


def _draw_design(page: Figure, result: DisplacementDesign, language: Language) -> list[Text]:
    spectrum, profile, shears = page.subplots(1, 3)
    building, storeys = result.building, result.storeys
    figures = {key: figure.value for key, figure in result.figures.items()}
    period, displacement = figures["effective_period"], figures["design_displacement"]
    periods = np.linspace(0, max(4.0, 1.4 * period), 300)
    elastic = MM_PER_M * displacement_spectrum(result.target, periods)
    style_axes(spectrum, wording.PERIOD_AXIS, _DISPLACEMENT, language, _SIZE)
    damped = Text("{ratio:.1%} damping")
    for ratio, factor, style in (
        (0.05, 1, _BESIDE),
        (figures["damping"], figures["reduction"], _MAIN),
    ):
        spectrum.plot(
            periods, factor * elastic, label=damped.format(ratio=ratio).say(language), **style
        )
    point = ", ".join(
        f"{figure.symbol} = {figure.say(language)}"
        for figure in map(result.figures.__getitem__, ("design_displacement", "effective_period"))
    )
    corner = ([0, period, period], [displacement, displacement, 0])
    spectrum.plot(*corner, ":o", color="black", linewidth=1, markevery=[1], ms=5, label=point)
    spectrum.set_ylim(bottom=0)

    over_height(profile, building.height, _DISPLACEMENT, language, _SIZE)
    moved = [0, *(storey.displacement for storey in storeys)]
    profile.plot(moved, [0, *building.elevations], "-o", ms=3, **_MAIN)
    over_height(shears, building.height, _SHEAR, language, _SIZE)
    label = tables.TITLES[DisplacementDesign].say(language)
    by_storey(
        shears, building.elevations, (storey.shear for storey in storeys), label=label, **_MAIN
    )
    if by_elf := [storey.shear for storey in result.lateral_force.storeys]:
        by_storey(shears, building.elevations, by_elf, label=_ELF.say(language), **_BESIDE)
    for axes in (spectrum, profile, shears):
        axes.set_xlim(left=0)
        _legend(axes)
    return [
        result.target.name,
        Text("The formulas rest on one secondary source, and are not part of SNI 1726."),
    ]

"""A building's storey shear, drift and stability over its height, against their limits."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from hazard.building.checks.building_check import BuildingCheck
from hazard.building.steps import Series
from hazard.quantities import heading
from hazard.sites.labels import ESTIMATE_MARK
from hazard.text import Language, Text, verbatim
from hazard_maps.plots import BLUE, ORANGE, WARNING, style_axes
from hazard_maps.tables.layout import named

_BY_METHOD = Text("lateral force method")
_SIZE = 8


def plot_storeys(check: BuildingCheck, language: Language) -> Figure | None:
    """One row of panels for each direction, as wide as a page. None if nothing is known."""
    rows = [each for each in check.directions if each.series]
    if not rows:
        return None
    keys = list(dict.fromkeys(series.key for each in rows for series in each.series))
    figure = Figure(figsize=(7.1, 2.7 * len(rows)), layout="constrained")
    for row, direction in enumerate(rows):
        for series in direction.series:
            place = row * len(keys) + keys.index(series.key) + 1
            axes = figure.add_subplot(len(rows), len(keys), place)
            axes.set_title(named(series.term.name, direction.direction).say(language), size=_SIZE)
            _draw(axes, series, language)
    if check.is_estimate:
        figure.suptitle(ESTIMATE_MARK.say(language), color=WARNING, weight="bold", size=_SIZE)
    return figure


def over_height(axes: Axes, height: float, label: Text, language: Language, size: float) -> None:
    style_axes(axes, label, Text("Height (m)"), language, size)
    axes.set_ylim(0, 1.02 * height)
    axes.xaxis.set_major_locator(MaxNLocator(5))


def by_storey(
    axes: Axes, elevations: Sequence[float], values: Iterable[float], **style: Any
) -> None:
    """A storey's value holds over its whole height."""
    axes.plot(np.repeat(list(values), 2), np.repeat([0, *elevations], 2)[1:-1], **style)


def _draw(axes: Axes, series: Series, language: Language) -> None:
    over_height(axes, series.elevations[-1], verbatim(heading(series.term)), language, _SIZE)
    # An analysis's shear is set beside the method's, which is no limit to it.
    is_shear = series.key == "shear"
    own = (
        (Text("analysis") if series.limits else _BY_METHOD)
        if is_shear
        else verbatim(series.term.symbol)
    )
    by_storey(axes, series.elevations, series.values, color=BLUE, label=own.say(language))
    if series.limits:
        label, colour = (_BY_METHOD, ORANGE) if is_shear else (Text("limit"), WARNING)
        style = {"color": colour, "linestyle": (0, (5, 2)), "label": label.say(language)}
        by_storey(axes, series.elevations, series.limits, **style)
    axes.set_xlim(0, 1.08 * max(*series.values, *series.limits, 1e-9))
    below: dict[str, Any] = {"bbox_to_anchor": (0.5, 0), "borderaxespad": 4.2, "ncols": 2}
    axes.legend(loc="upper center", fontsize=_SIZE - 1, frameon=False, columnspacing=1, **below)

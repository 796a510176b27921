"""The layers of an import, checked against the official points and the maps in use."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cache

import numpy as np

from hazard.arrays import Floats
from hazard.atlas.atlas import Atlas, bundled_packs
from hazard.atlas.catalogue import list_packs
from hazard.atlas.grid import Grid
from hazard.atlas.layer import GridLayer, Layer, Quality
from hazard.atlas.samples import QUALITIES
from hazard.atlas.sampling import bilinear
from hazard.mapping.importing.request import Request, symbol
from hazard.mapping.importing.return_periods import OTHER_RETURN_PERIOD, WARNS_IN_RESULTS
from hazard.mapping.official_points import trusted_points
from hazard.quantities import PLAUSIBLE
from hazard.sites.labels import QUALITY_NAMES
from hazard.standard.editions import EDITIONS, Edition
from hazard.text import Text

COMPARED = ("ss", "s1", "pga")

# Most points were recovered from design values of two decimals, and a few are mistranscribed.
CLOSE_SHARE, CLOSE_G = 0.10, 0.01
LEAST_CLOSE = 0.85
# PGA has few points, all but one in western Java, so its median is a rougher measure.
MOST_DIFFERENCE = {"ss": 0.04, "s1": 0.04, "pga": 0.08}
MOST_BIAS = {"ss": 0.02, "s1": 0.02, "pga": 0.05}
# A fault in one part of the country must not hide behind the many points on Java.
_STRIP_DEGREES, _LEAST_IN_STRIP, _LEAST_CLOSE_IN_STRIP = 4, 10, 0.5

_ODD_RATIO = 3.0
# Values in g that are taken for %g come out a hundredth of the truth, on the unsafe side.
_WRONG_UNIT_RATIO = 1 / 25
_SAMPLED_NODES = 10_000
# A map for 475 years has about half the values of one for 2,500. These limits are far beyond what
# the official grid may differ by; the bundled map is rougher than the points, so it gets more room.
_LEAST_POINTS, _LOWEST_BIAS, _HIGHEST_BIAS = 3, -0.2, 0.35
_LOWEST_RATIO = 0.75


@dataclass(frozen=True, slots=True)
class Agreement:
    """One layer against the values that the official service gave at the points that it covers.

    Attributes:
        layer: "ss", "s1" or "pga".
        points: How many official points it covers.
        difference: The median size of the relative difference, as a share of one.
        bias: The median relative difference; below 0 where the map is too low.
        close: The share of points within 10% or 0.01 g.
        least_close: That share in the worst strip of 4° of longitude.
    """

    layer: str
    points: int
    difference: float
    bias: float
    close: float
    least_close: float

    @property
    def agrees(self) -> bool:
        """Whether it is as close as the official grid would be."""
        return (
            self.difference <= MOST_DIFFERENCE[self.layer]
            and abs(self.bias) <= MOST_BIAS[self.layer]
            and self.close >= LEAST_CLOSE
            and self.least_close >= _LEAST_CLOSE_IN_STRIP
        )

    @property
    def text(self) -> Text:
        """The figures in words, without a full stop."""
        shown = {"layer": symbol(self.layer), "bias": round(self.bias, 3) + 0}
        text = Text(
            "{layer} at {points} official points: median difference {difference:.1%}, bias "
            "{bias:+.1%}, {close:.0%} within {within:.0%}"
        ).format(**asdict(self) | shown, within=CLOSE_SHARE)
        is_patchy = self.close >= LEAST_CLOSE and self.least_close < _LEAST_CLOSE_IN_STRIP
        return (
            text + Text("but {share:.0%} in one part of the country").format(share=self.least_close)
            if is_patchy
            else text
        )

    def __str__(self) -> str:
        return self.text.en


def agreement_of(edition: Edition, name: str, grid: Grid, values: Floats) -> Agreement | None:
    """None if the layer has a value at no official point."""
    points = _trusted_points(edition.year)
    sampled = bilinear(grid, [values], points["lat"], points["lon"])[0]
    both = np.isfinite(sampled + points[name])
    if not both.any():
        return None
    official, excess = points[name][both], (sampled - points[name])[both]
    close = np.abs(excess) <= np.maximum(CLOSE_SHARE * official, CLOSE_G)
    strips = (points["lon"][both] // _STRIP_DEGREES).astype(np.intp)
    counts = np.bincount(strips)
    telling = counts >= _LEAST_IN_STRIP
    by_strip = np.bincount(strips, close)[telling] / counts[telling]
    return Agreement(
        name,
        len(official),
        difference=float(np.median(np.abs(excess) / official)),
        bias=float(np.median(excess / official)),
        close=float(close.mean()),
        least_close=float(by_strip.min(initial=1)),
    )


@cache
def _trusted_points(edition: str) -> Mapping[str, Floats]:
    return trusted_points(Atlas(bundled_packs()).packs_of(edition))


def check_layers(request: Request, layers: Mapping[str, Layer]) -> tuple[Agreement, ...]:
    """Refuse or note what is odd, and give the agreement with the official points."""
    agreements = []
    for name, layer in layers.items():
        if name in COMPARED and isinstance(layer, GridLayer):
            # An estimate was fitted to those very points.
            is_fitted = layer.quality is Quality.ESTIMATED
            found = agreement_of(request.edition, name, layer.grid, layer.value)
            agreements += [found] if found and not is_fitted else []
            _check_level(request, name, layer, found)
    _note_precedence(request, layers)
    stem = request.path.stem
    named = [year for year, e in EDITIONS.items() if year in stem or e.map_year in stem]
    if named and request.edition.year not in named:
        note = Text("The file's name suggests the {year} edition. Check `edition`.")
        request.note("edition_in_name", note.format(year=named[0]))
    return tuple(agreements)


def _check_level(request: Request, name: str, layer: GridLayer, found: Agreement | None) -> None:
    """Official points judge the level of a map where it has some, and else the bundled map."""
    ratio, to_low_end = _ratios_to_bundled(request.edition.year, name, layer)
    cause = Text("{layer} is typically {ratio:.2g} times that of the bundled map.").format(
        layer=symbol(name), ratio=ratio
    )
    if ratio < _WRONG_UNIT_RATIO and (unit := request.units[name]) != "g":
        cause += Text("It was read as {unit}, which seems to be the wrong unit.").format(unit=unit)
        request.refuse_unless_forced(OTHER_RETURN_PERIOD, cause, WARNS_IN_RESULTS)
        return
    if layer.quality is Quality.ESTIMATED:  # its results say so already
        return
    if found and found.points >= _LEAST_POINTS:
        # Between contours or scattered points, only the top of the range proves a map too low.
        top = layer.value if layer.high is None else layer.high
        at_most = agreement_of(request.edition, name, layer.grid, top) or found
        is_other = at_most.bias < _LOWEST_BIAS or _is_higher_throughout(found)
        evidence = Text(
            "{layer} is typically {ratio:.2g} times the official value, at {points} points."
        ).format(layer=symbol(name), ratio=1 + found.bias, points=found.points)
    else:
        is_other, evidence = ratio < _LOWEST_RATIO and to_low_end < 1, cause
    if is_other:
        wanted = float(request.edition.return_period)
        evidence += Text(
            "The map seems to be for another return period: the {year} edition uses about "
            "{wanted:,.0f} years."
        ).format(year=request.edition.year, wanted=wanted)
        request.refuse_unless_forced(OTHER_RETURN_PERIOD, evidence, WARNS_IN_RESULTS)
    elif not 1 / _ODD_RATIO < ratio < _ODD_RATIO:
        request.note("unlike_bundled", cause + Text("Check the unit and the layer."))


def _is_higher_throughout(found: Agreement) -> bool:
    """A higher map errs on the safe side, so it takes more evidence to refuse one."""
    return found.points >= _LEAST_IN_STRIP and found.bias > _HIGHEST_BIAS and not found.close


def _ratios_to_bundled(edition: str, name: str, layer: GridLayer) -> tuple[float, float]:
    """The median ratio to the bundled value, and to the low end of its range."""
    nodes = np.flatnonzero(np.isfinite(layer.value))
    row, column = np.divmod(nodes[:: len(nodes) // _SAMPLED_NODES + 1], layer.grid.columns)
    lat, lon = layer.grid.lats[row], layer.grid.lons[column]
    bundled = Atlas(bundled_packs()).sample(edition, [name], lat, lon)[name]
    if not (known := bundled.value > 0).any():
        return 1.0, 1.0
    values, low = layer.value[row, column][known], np.fmin(bundled.low, bundled.value)[known]
    least = PLAUSIBLE[name][0]
    to_value, to_low_end = np.median(values / [bundled.value[known], low.clip(least)], axis=1)
    return float(to_value), float(to_low_end)


def _note_precedence(request: Request, layers: Mapping[str, Layer]) -> None:
    own = [listing for listing in list_packs(check=False) if not listing.bundled]
    for listing in own:
        if listing.damage:
            request.note("pack_damaged", listing.damage)
    packs = [each.pack for each in own if each.pack and each.edition == request.edition.year]
    for pack in packs:
        better = [
            entry.quality
            for name, entry in pack.entries.items()
            if name in layers
            and QUALITIES.index(entry.quality) < QUALITIES.index(layers[name].quality)
        ]
        for quality in better[:1]:
            note = Text("Where this map has data, it now overrules the {quality} {name}.")
            request.note(
                "overrules", note.format(quality=QUALITY_NAMES[quality], name=pack.folder.name)
            )
    for name in request.edition.required:
        if name not in layers and not any(name in pack.entries for pack in packs):
            text = Text("{layer} still comes from the bundled map. Import it too.")
            request.note("still_bundled", text.format(layer=symbol(name)))

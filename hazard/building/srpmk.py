"""The proportion and detailing limits of a concrete special moment frame (SNI 2847:2019).

These are limits only, not member design. Lengths are in mm, stresses in MPa and forces in kN.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from math import pi, sqrt
from typing import Any, NamedTuple

from hazard.building.checks import Check, Outcome, holds
from hazard.building.members import Beam, Column, Joint, Member
from hazard.building.model import Building
from hazard.building.steps import Figure, worked
from hazard.quantities import Term, tidy
from hazard.standard.clauses import Citation
from hazard.text import Text, verbatim

_SYMBOLS = {
    "fc_mpa": "f′c",
    "fy_mpa": "fy",
    "fyt_mpa": "fyt",
    "width_mm": "b",
    "height_mm": "h",
    "depth_mm": "h",
    "effective_depth_mm": "d",
    "clear_span_mm": "ln",
    "clear_height_mm": "lu",
    "column_width_mm": "c2",
    "column_depth_mm": "c1",
    "beam_width_mm": "bw",
    "beam_height_mm": "hb",
    "offset_mm": "e",
    "bar_mm": "db",
    "hoop_mm": "dt",
    "bars": "n",
    "most_bars": "n",
    "continuous_bars": "n",
    "negative_moment_knm": "Mn−",
    "positive_moment_knm": "Mn+",
    "beam_moments_knm": "ΣMnb",
    "hoop_spacing_mm": "s",
    "hx_mm": "hx",
    "axial_kn": "Pu",
    "phi": "φ",
}


class Side(NamedTuple):
    """One side of a comparison. `formula` names the member's keys, or `extra`'s, in braces."""

    value: float
    formula: str = ""
    extra: Mapping[str, float] = {}


Sides = tuple[Side | float, Side | float] | None


@dataclass(frozen=True)
class Limit:
    """`sides` takes the member's keys by name, and gives None where the limit does not apply."""

    code: str
    name: Text
    clause: Text
    relation: str
    unit: str
    decimals: int
    sides: Callable[..., Sides]


_LIMITS: dict[type[Member], list[Limit]] = {Beam: [], Column: [], Joint: []}
_KINDS = {
    Beam: Text("Beam"),
    Column: Text("Column"),
    Joint: Text("Joint"),
}
_DECIMALS = {"": 4, "mm": 0, "MPa": 1, "kN": 1, "kN·m": 1, "bars": 0}


def _limit(
    kinds: Sequence[type[Member]], where: str, relation: str, unit: str, subject: Text
) -> Callable[[Callable[..., Sides]], None]:
    def register(sides: Callable[..., Sides]) -> None:
        citation = Citation(table=where) if where[:2] == "19" else Citation(where)
        cited = verbatim("SNI 2847:2019") + citation.text
        for kind in kinds:
            code, name = kind.__name__.lower() + sides.__name__, _KINDS[kind] + subject
            shown = unit.removesuffix("bars")
            _LIMITS[kind].append(Limit(code, name, cited, relation, shown, _DECIMALS[unit], sides))

    return register


def _area(count: float, diameter: float) -> float:
    return count * pi * diameter**2 / 4


@_limit([Beam, Column, Joint], "19.2.1.1", "≥", "MPa", Text("concrete strength"))
def _concrete(fc_mpa: float) -> Sides:
    return fc_mpa, 21


@_limit([Beam, Column, Joint], "19.2.1.1", "≤", "MPa", Text("lightweight concrete"))
def _lightweight(lightweight: bool, fc_mpa: float | None) -> Sides:
    return (fc_mpa, 35) if lightweight and fc_mpa else None


@_limit([Beam], "18.6.2.1", "≥", "mm", Text("clear span"))
def _span(clear_span_mm: float, effective_depth_mm: float) -> Sides:
    return clear_span_mm, Side(4 * effective_depth_mm, "4·{effective_depth_mm}")


@_limit([Beam], "18.6.2.1", "≥", "mm", Text("width"))
def _width(width_mm: float, height_mm: float) -> Sides:
    return width_mm, Side(min(0.3 * height_mm, 250), "min(0.3·{height_mm}, 250)")


@_limit([Beam], "18.6.2.1", "≤", "mm", Text("overhang"))
def _overhang(
    width_mm: float, offset_mm: float, column_width_mm: float, column_depth_mm: float
) -> Sides:
    beyond = max((width_mm - column_width_mm) / 2 + offset_mm, 0)
    most = min(column_width_mm, 0.75 * column_depth_mm)
    return (
        Side(beyond, "max(({width_mm} − {column_width_mm})/2 + {offset_mm}, 0)"),
        Side(most, "min({column_width_mm}, 0.75·{column_depth_mm})"),
    )


@_limit([Beam], "18.6.3.1", "≥", "bars", Text("continuous bars"))
def _continuous_bars(continuous_bars: int) -> Sides:
    return continuous_bars, 2


@_limit([Beam], "18.6.3.1", "≥", "", Text("least steel ratio"))
def _least_steel(
    continuous_bars: int,
    bar_mm: float,
    width_mm: float,
    effective_depth_mm: float,
    fc_mpa: float,
    fy_mpa: float,
) -> Sides:
    ratio = _area(continuous_bars, bar_mm) / (width_mm * effective_depth_mm)
    return (
        Side(ratio, "{continuous_bars}·π·{bar_mm}²/4/({width_mm}·{effective_depth_mm})"),
        Side(max(0.25 * sqrt(fc_mpa), 1.4) / fy_mpa, "max(0.25·√{fc_mpa}, 1.4)/{fy_mpa}"),
    )


@_limit([Beam], "18.6.3.1", "≤", "", Text("largest steel ratio"))
def _most_steel(most_bars: int, bar_mm: float, width_mm: float, effective_depth_mm: float) -> Sides:
    ratio = _area(most_bars, bar_mm) / (width_mm * effective_depth_mm)
    return Side(ratio, "{most_bars}·π·{bar_mm}²/4/({width_mm}·{effective_depth_mm})"), 0.025


@_limit([Beam], "18.6.3.2", "≥", "kN·m", Text("Mn+ at the face"))
def _positive_moment(positive_moment_knm: float, negative_moment_knm: float) -> Sides:
    return positive_moment_knm, Side(negative_moment_knm / 2, "{negative_moment_knm}/2")


@_limit([Beam], "18.6.3.2", "≥", "kN·m", Text("least Mn"))
def _least_moment(
    least_moment_knm: float, positive_moment_knm: float, negative_moment_knm: float
) -> Sides:
    quarter = max(positive_moment_knm, negative_moment_knm) / 4
    return least_moment_knm, Side(quarter, "max({positive_moment_knm}, {negative_moment_knm})/4")


@_limit([Beam], "18.6.3.3", "≤", "mm", Text("hoops over laps"))
def _lap_hoops(lap_spacing_mm: float, effective_depth_mm: float) -> Sides:
    return lap_spacing_mm, Side(
        min(effective_depth_mm / 4, 100), "min({effective_depth_mm}/4, 100)"
    )


@_limit([Beam], "18.6.3.3", "≥", "mm", Text("lap to joint"))
def _lap_distance(lap_distance_mm: float, height_mm: float) -> Sides:
    return lap_distance_mm, Side(2 * height_mm, "2·{height_mm}")


@_limit([Beam], "18.6.4", "≥", "mm", Text("hoop zone"))
def _hoop_zone(hoop_zone_mm: float, height_mm: float) -> Sides:
    return hoop_zone_mm, Side(2 * height_mm, "2·{height_mm}")


@_limit([Beam], "18.6.4", "≤", "mm", Text("first hoop"))
def _first_hoop(first_hoop_mm: float) -> Sides:
    return first_hoop_mm, 50


@_limit([Beam], "18.6.4", "≤", "mm", Text("hoop spacing"))
def _hoop_spacing(hoop_spacing_mm: float, effective_depth_mm: float, bar_mm: float) -> Sides:
    most = min(effective_depth_mm / 4, 6 * bar_mm, 150)
    return hoop_spacing_mm, Side(most, "min({effective_depth_mm}/4, 6·{bar_mm}, 150)")


@_limit([Beam], "18.6.4", "≤", "mm", Text("middle spacing"))
def _middle_spacing(middle_spacing_mm: float, effective_depth_mm: float) -> Sides:
    return middle_spacing_mm, Side(effective_depth_mm / 2, "{effective_depth_mm}/2")


@_limit([Column], "18.7.2.1", "≥", "mm", Text("least side"))
def _least_side(width_mm: float, depth_mm: float) -> Sides:
    least = max(300, 0.4 * max(width_mm, depth_mm))
    return min(width_mm, depth_mm), Side(least, "max(300, 0.4·max({width_mm}, {depth_mm}))")


def _column_steel(bars: int, bar_mm: float, width_mm: float, depth_mm: float) -> Side:
    ratio = _area(bars, bar_mm) / (width_mm * depth_mm)
    return Side(ratio, "{bars}·π·{bar_mm}²/4/({width_mm}·{depth_mm})")


@_limit([Column], "18.7.4.1", "≥", "", Text("least steel ratio"))
def _least_bars(bars: int, bar_mm: float, width_mm: float, depth_mm: float) -> Sides:
    return _column_steel(bars, bar_mm, width_mm, depth_mm), 0.01


@_limit([Column], "18.7.4.1", "≤", "", Text("largest steel ratio"))
def _most_bars(bars: int, bar_mm: float, width_mm: float, depth_mm: float) -> Sides:
    return _column_steel(bars, bar_mm, width_mm, depth_mm), 0.06


@_limit([Column], "18.7.5", "≥", "mm", Text("length lo"))
def _end_zone(
    hoop_zone_mm: float, width_mm: float, depth_mm: float, clear_height_mm: float
) -> Sides:
    least = max(width_mm, depth_mm, clear_height_mm / 6, 450)
    return hoop_zone_mm, Side(least, "max({width_mm}, {depth_mm}, {clear_height_mm}/6, 450)")


@_limit([Column], "18.7.5", "≤", "mm", Text("hoop spacing"))
def _end_spacing(
    hoop_spacing_mm: float, width_mm: float, depth_mm: float, bar_mm: float, hx_mm: float
) -> Sides:
    so = min(max(100 + (350 - hx_mm) / 3, 100), 150)
    most = min(min(width_mm, depth_mm) / 4, 6 * bar_mm, so)
    formula = "min(min({width_mm}, {depth_mm})/4, 6·{bar_mm}, {so})"
    return hoop_spacing_mm, Side(most, formula, {"so": so})


@_limit([Column], "18.7.5", "≤", "mm", Text("middle spacing"))
def _spacing_beyond(middle_spacing_mm: float, bar_mm: float) -> Sides:
    return middle_spacing_mm, Side(min(6 * bar_mm, 150), "min(6·{bar_mm}, 150)")


def _is_heavily_loaded(axial_kn: float, gross_area: float, fc_mpa: float) -> bool:
    return 1000 * axial_kn > tidy(0.3 * gross_area * fc_mpa) or fc_mpa > 70


@_limit([Column], "18.7.5", "≤", "mm", Text("distance hx"))
def _hx(hx_mm: float, axial_kn: float, width_mm: float, depth_mm: float, fc_mpa: float) -> Sides:
    return hx_mm, 200 if _is_heavily_loaded(axial_kn, width_mm * depth_mm, fc_mpa) else 350


@_limit([Column], "18.7.5", "≥", "", Text("confinement Ash/(s·bc)"))
def _confinement(
    width_mm: float,
    depth_mm: float,
    cover_mm: float,
    hoop_mm: float,
    hoop_spacing_mm: float,
    width_legs: int,
    depth_legs: int,
    fc_mpa: float,
    fyt_mpa: float,
    axial_kn: float,
    supported_bars: int | None,
) -> Sides:
    cores = (width_mm - 2 * cover_mm, depth_mm - 2 * cover_mm)
    legs, bc = min(zip((width_legs, depth_legs), cores, strict=True), key=lambda p: p[0] / p[1])
    gross, core = width_mm * depth_mm, cores[0] * cores[1]
    least = max(0.3 * (gross / core - 1), 0.09) * fc_mpa / fyt_mpa
    formula, extra = (
        "max(0.3·({Ag}/{Ach} − 1), 0.09)·{fc_mpa}/{fyt_mpa}",
        {"Ag": gross, "Ach": core},
    )
    if _is_heavily_loaded(axial_kn, gross, fc_mpa):
        nl = supported_bars or 4  # the four corners, which asks for the most
        extra |= {"kf": max(fc_mpa / 175 + 0.6, 1), "kn": nl / (nl - 2)}
        least = max(least, 0.2 * extra["kf"] * extra["kn"] * 1000 * axial_kn / (fyt_mpa * core))
        formula = f"max({formula}, 0.2·{{kf}}·{{kn}}·1000·{{axial_kn}}/({{fyt_mpa}}·{{Ach}}))"
    ratio = _area(legs, hoop_mm) / (hoop_spacing_mm * bc)
    provided = Side(ratio, "{n}·π·{hoop_mm}²/4/({hoop_spacing_mm}·{bc})", {"n": legs, "bc": bc})
    return provided, Side(least, formula, extra)


@_limit([Joint], "18.7.3.2", "≥", "kN·m", Text("strong column, ΣMnc"))
def _strong_column(column_moments_knm: float, beam_moments_knm: float) -> Sides:
    return column_moments_knm, Side(1.2 * beam_moments_knm, "1.2·{beam_moments_knm}")


@_limit([Joint], "18.8.2", "≥", "mm", Text("depth for through bars"))
def _bond(column_depth_mm: float, bar_mm: float, lightweight: bool) -> Sides:
    diameters = 26 if lightweight else 20
    return column_depth_mm, Side(diameters * bar_mm, f"{diameters}·{{bar_mm}}")


@_limit([Joint], "18.8.2", "≥", "mm", Text("depth for the beam"))
def _depth(column_depth_mm: float, beam_height_mm: float) -> Sides:
    return column_depth_mm, Side(beam_height_mm / 2, "{beam_height_mm}/2")


@_limit([Joint], "18.8.4", "≤", "kN", Text("shear"))
def _shear(
    shear_kn: float,
    phi: float,
    fc_mpa: float,
    lightweight_factor: float,
    column_depth_mm: float,
    column_width_mm: float,
    beam_width_mm: float,
    offset_mm: float,
    beams_along: int,
    beams_across: int,
    cross_beam_width_mm: float,
) -> Sides:
    along = beams_along if beam_width_mm >= 0.75 * column_width_mm else 0
    across = beams_across if cross_beam_width_mm >= 0.75 * column_depth_mm else 0
    factor = 1.7 if along + across == 4 else 1.2 if 2 in (along, across) else 1.0
    width = min(column_width_mm, beam_width_mm + column_depth_mm, column_width_mm - 2 * offset_mm)
    area = column_depth_mm * max(width, 0)
    strength = phi * factor * lightweight_factor * sqrt(fc_mpa) * area / 1000
    formula = f"{{phi}}·{factor}·{{λ}}·√{{fc_mpa}}·{{Aj}}/1000"
    return shear_kn, Side(strength, formula, {"λ": lightweight_factor, "Aj": area})


def member_checks(building: Building) -> Iterator[Check]:
    """Every limit of every member that the building lists. One that lacks a key is incomplete."""
    for members in (building.beams, building.columns, building.joints):
        for number, member in enumerate(members, 1):
            keys = dict(vars(member))
            if not member.lightweight:
                keys["lightweight_factor"] = 1.0
            for limit in _LIMITS[type(member)]:
                is_moot = "_lap_" in limit.code and not keys["has_laps"]
                if not is_moot and (check := _check(limit, keys, member.name or str(number))):
                    yield check


def _check(limit: Limit, keys: Mapping[str, Any], where: str) -> Check | None:
    row = partial(Check, code=limit.code, name=limit.name, clause=limit.clause, where=where)
    parameters = inspect.signature(limit.sides).parameters
    required = (name for name, each in parameters.items() if "None" not in each.annotation)
    if needs := tuple(name for name in required if keys[name] is None):
        return row(result=Outcome.INCOMPLETE, needs=needs)
    if (sides := limit.sides(**{name: keys[name] for name in parameters})) is None:
        return None
    term = Term("", limit.name, limit.unit, limit.clause, limit.decimals)
    value, most = (_figure(term, side, keys) for side in sides)
    result = Outcome.of(holds(value, limit.relation, most))
    return row(result=result, value=value, relation=limit.relation, limit=most)


def _figure(term: Term, side: Side | float, keys: Mapping[str, Any]) -> Figure:
    value, formula, extra = side if isinstance(side, Side) else Side(side)
    known = {name: keys[name] for name in _SYMBOLS if keys.get(name) is not None} | dict(extra)
    inputs = {name: (_SYMBOLS.get(name, name), f"{number:.7g}") for name, number in known.items()}
    return worked(term, value, formula, inputs)

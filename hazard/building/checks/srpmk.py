"""The proportion and detailing limits of a concrete special moment frame (SNI 2847:2019).

These are limits only, not member design. Lengths are in mm, stresses in MPa and forces in kN.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from math import pi, sqrt
from types import SimpleNamespace
from typing import Any, NamedTuple

from hazard.building.members import Beam, Column, Joint, Member
from hazard.building.model import Building
from hazard.building.steps import Figure, worked
from hazard.building.verdicts import Check, CheckResult, holds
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


Given = SimpleNamespace  # a member's keys, of which those that the limit needs are known


@dataclass(frozen=True)
class Limit:
    """`sides` gives None where the limit does not apply, as it does not without `only_if`."""

    code: str
    term: Term
    relation: str
    needs: Sequence[str]
    only_if: str | None
    sides: Callable[[Given], Sides]


_LIMITS: dict[type[Member], list[Limit]] = {Beam: [], Column: [], Joint: []}
_KINDS = {
    Beam: ("beam", Text("Beam")),
    Column: ("column", Text("Column")),
    Joint: ("joint", Text("Joint")),
}
_GRADES = "20.2.2.4a"
_DECIMALS = {"": 4, "mm": 0, "MPa": 1, "kN": 1, "kN·m": 1, "bars": 0}


def _limit(
    code: str,
    kinds: Sequence[type[Member]],
    where: str,
    relation: str,
    unit: str,
    subject: Text,
    needs: str = "",
    only_if: str | None = None,
) -> Callable[[Callable[[Given], Sides]], None]:
    """The check's code is the member's kind and `code`. `needs` lists keys between spaces."""

    def register(sides: Callable[[Given], Sides]) -> None:
        citation = Citation(where) if where.startswith("18.") else Citation(table=where)
        cited = verbatim("SNI 2847:2019") + citation.text
        for kind in kinds:
            prefix, name = _KINDS[kind]
            term = Term("", name + subject, unit.removesuffix("bars"), cited, _DECIMALS[unit])
            limit = Limit(f"{prefix}_{code}", term, relation, needs.split(), only_if, sides)
            _LIMITS[kind].append(limit)

    return register


def _area(count: float, diameter: float) -> float:
    return count * pi * diameter**2 / 4


@_limit(
    "concrete",
    [Beam, Column, Joint],
    "19.2.1.1",
    "≥",
    "MPa",
    Text("concrete strength"),
    needs="fc_mpa",
)
def _concrete(member: Given) -> Sides:
    return member.fc_mpa, 21


@_limit("lightweight", [Beam, Column, Joint], "19.2.1.1", "≤", "MPa", Text("lightweight concrete"))
def _lightweight(member: Given) -> Sides:
    return (member.fc_mpa, 35) if member.lightweight and member.fc_mpa else None


@_limit("bar_grade", [Beam, Column], _GRADES, "≤", "MPa", Text("bar grade fy"), needs="fy_mpa")
def _bar_grade(member: Given) -> Sides:
    return member.fy_mpa, 420


@_limit("hoop_grade", [Beam], _GRADES, "≤", "MPa", Text("hoop grade fyt"), only_if="fyt_mpa")
def _shear_hoop_grade(beam: Given) -> Sides:
    return beam.fyt_mpa, 420


@_limit(
    "hoop_grade", [Column], _GRADES, "≤", "MPa", Text("hoop grade fyt, for confinement"), "fyt_mpa"
)
def _confining_hoop_grade(column: Given) -> Sides:
    return column.fyt_mpa, 700


@_limit(
    "span",
    [Beam],
    "18.6.2.1",
    "≥",
    "mm",
    Text("clear span"),
    needs="clear_span_mm effective_depth_mm",
)
def _span(beam: Given) -> Sides:
    return beam.clear_span_mm, Side(4 * beam.effective_depth_mm, "4·{effective_depth_mm}")


@_limit("width", [Beam], "18.6.2.1", "≥", "mm", Text("width"))
def _width(beam: Given) -> Sides:
    return beam.width_mm, Side(min(0.3 * beam.height_mm, 250), "min(0.3·{height_mm}, 250)")


@_limit(
    "overhang",
    [Beam],
    "18.6.2.1",
    "≤",
    "mm",
    Text("overhang"),
    needs="column_width_mm column_depth_mm",
)
def _overhang(beam: Given) -> Sides:
    beyond = max((beam.width_mm - beam.column_width_mm) / 2 + beam.offset_mm, 0)
    most = min(beam.column_width_mm, 0.75 * beam.column_depth_mm)
    return (
        Side(beyond, "max(({width_mm} − {column_width_mm})/2 + {offset_mm}, 0)"),
        Side(most, "min({column_width_mm}, 0.75·{column_depth_mm})"),
    )


@_limit(
    "continuous_bars",
    [Beam],
    "18.6.3.1",
    "≥",
    "bars",
    Text("continuous bars"),
    needs="continuous_bars",
)
def _continuous_bars(beam: Given) -> Sides:
    return beam.continuous_bars, 2


@_limit(
    "least_steel",
    [Beam],
    "18.6.3.1",
    "≥",
    "",
    Text("least steel ratio"),
    needs="continuous_bars bar_mm effective_depth_mm fc_mpa fy_mpa",
)
def _least_steel(beam: Given) -> Sides:
    ratio = _area(beam.continuous_bars, beam.bar_mm) / (beam.width_mm * beam.effective_depth_mm)
    return (
        Side(ratio, "{continuous_bars}·π·{bar_mm}²/4/({width_mm}·{effective_depth_mm})"),
        Side(max(0.25 * sqrt(beam.fc_mpa), 1.4) / beam.fy_mpa, "max(0.25·√{fc_mpa}, 1.4)/{fy_mpa}"),
    )


@_limit(
    "most_steel",
    [Beam],
    "18.6.3.1",
    "≤",
    "",
    Text("largest steel ratio"),
    needs="most_bars bar_mm effective_depth_mm",
)
def _most_steel(beam: Given) -> Sides:
    ratio = _area(beam.most_bars, beam.bar_mm) / (beam.width_mm * beam.effective_depth_mm)
    return Side(ratio, "{most_bars}·π·{bar_mm}²/4/({width_mm}·{effective_depth_mm})"), 0.025


@_limit(
    "positive_moment",
    [Beam],
    "18.6.3.2",
    "≥",
    "kN·m",
    Text("Mn+ at the face"),
    needs="positive_moment_knm negative_moment_knm",
)
def _positive_moment(beam: Given) -> Sides:
    return beam.positive_moment_knm, Side(beam.negative_moment_knm / 2, "{negative_moment_knm}/2")


@_limit(
    "least_moment",
    [Beam],
    "18.6.3.2",
    "≥",
    "kN·m",
    Text("least Mn"),
    needs="least_moment_knm positive_moment_knm negative_moment_knm",
)
def _least_moment(beam: Given) -> Sides:
    quarter = max(beam.positive_moment_knm, beam.negative_moment_knm) / 4
    return beam.least_moment_knm, Side(
        quarter, "max({positive_moment_knm}, {negative_moment_knm})/4"
    )


@_limit(
    "lap_hoops",
    [Beam],
    "18.6.3.3",
    "≤",
    "mm",
    Text("hoops over laps"),
    needs="lap_spacing_mm effective_depth_mm",
    only_if="has_laps",
)
def _lap_hoops(beam: Given) -> Sides:
    return beam.lap_spacing_mm, Side(
        min(beam.effective_depth_mm / 4, 100), "min({effective_depth_mm}/4, 100)"
    )


@_limit(
    "lap_distance",
    [Beam],
    "18.6.3.3",
    "≥",
    "mm",
    Text("lap to joint"),
    needs="lap_distance_mm",
    only_if="has_laps",
)
def _lap_distance(beam: Given) -> Sides:
    return beam.lap_distance_mm, Side(2 * beam.height_mm, "2·{height_mm}")


@_limit("hoop_zone", [Beam], "18.6.4", "≥", "mm", Text("hoop zone"), needs="hoop_zone_mm")
def _hoop_zone(beam: Given) -> Sides:
    return beam.hoop_zone_mm, Side(2 * beam.height_mm, "2·{height_mm}")


@_limit("first_hoop", [Beam], "18.6.4", "≤", "mm", Text("first hoop"), needs="first_hoop_mm")
def _first_hoop(beam: Given) -> Sides:
    return beam.first_hoop_mm, 50


@_limit(
    "hoop_spacing",
    [Beam],
    "18.6.4",
    "≤",
    "mm",
    Text("hoop spacing"),
    needs="hoop_spacing_mm effective_depth_mm bar_mm",
)
def _hoop_spacing(beam: Given) -> Sides:
    most = min(beam.effective_depth_mm / 4, 6 * beam.bar_mm, 150)
    return beam.hoop_spacing_mm, Side(most, "min({effective_depth_mm}/4, 6·{bar_mm}, 150)")


@_limit(
    "middle_spacing",
    [Beam],
    "18.6.4",
    "≤",
    "mm",
    Text("middle spacing"),
    needs="middle_spacing_mm effective_depth_mm",
)
def _middle_spacing(beam: Given) -> Sides:
    return beam.middle_spacing_mm, Side(beam.effective_depth_mm / 2, "{effective_depth_mm}/2")


@_limit("least_side", [Column], "18.7.2.1", "≥", "mm", Text("least side"))
def _least_side(column: Given) -> Sides:
    least = max(300, 0.4 * max(column.width_mm, column.depth_mm))
    return min(column.width_mm, column.depth_mm), Side(
        least, "max(300, 0.4·max({width_mm}, {depth_mm}))"
    )


def _column_steel(bars: int, bar_mm: float, width_mm: float, depth_mm: float) -> Side:
    ratio = _area(bars, bar_mm) / (width_mm * depth_mm)
    return Side(ratio, "{bars}·π·{bar_mm}²/4/({width_mm}·{depth_mm})")


@_limit("least_bars", [Column], "18.7.4.1", "≥", "", Text("least steel ratio"), needs="bars bar_mm")
def _least_bars(column: Given) -> Sides:
    return _column_steel(column.bars, column.bar_mm, column.width_mm, column.depth_mm), 0.01


@_limit(
    "most_bars", [Column], "18.7.4.1", "≤", "", Text("largest steel ratio"), needs="bars bar_mm"
)
def _most_bars(column: Given) -> Sides:
    return _column_steel(column.bars, column.bar_mm, column.width_mm, column.depth_mm), 0.06


@_limit(
    "end_zone",
    [Column],
    "18.7.5",
    "≥",
    "mm",
    Text("length lo"),
    needs="hoop_zone_mm clear_height_mm",
)
def _end_zone(column: Given) -> Sides:
    least = max(column.width_mm, column.depth_mm, column.clear_height_mm / 6, 450)
    return column.hoop_zone_mm, Side(least, "max({width_mm}, {depth_mm}, {clear_height_mm}/6, 450)")


@_limit(
    "end_spacing",
    [Column],
    "18.7.5",
    "≤",
    "mm",
    Text("hoop spacing"),
    needs="hoop_spacing_mm bar_mm hx_mm",
)
def _end_spacing(column: Given) -> Sides:
    so = min(max(100 + (350 - column.hx_mm) / 3, 100), 150)
    most = min(min(column.width_mm, column.depth_mm) / 4, 6 * column.bar_mm, so)
    formula = "min(min({width_mm}, {depth_mm})/4, 6·{bar_mm}, {so})"
    return column.hoop_spacing_mm, Side(most, formula, {"so": so})


@_limit(
    "spacing_beyond",
    [Column],
    "18.7.5",
    "≤",
    "mm",
    Text("middle spacing"),
    needs="middle_spacing_mm bar_mm",
)
def _spacing_beyond(column: Given) -> Sides:
    return column.middle_spacing_mm, Side(min(6 * column.bar_mm, 150), "min(6·{bar_mm}, 150)")


def _is_heavily_loaded(axial_kn: float, gross_area: float, fc_mpa: float) -> bool:
    return 1000 * axial_kn > tidy(0.3 * gross_area * fc_mpa) or fc_mpa > 70


@_limit("hx", [Column], "18.7.5", "≤", "mm", Text("distance hx"), needs="hx_mm axial_kn fc_mpa")
def _hx(column: Given) -> Sides:
    return column.hx_mm, 200 if _is_heavily_loaded(
        column.axial_kn, column.width_mm * column.depth_mm, column.fc_mpa
    ) else 350


@_limit(
    "confinement",
    [Column],
    "18.7.5",
    "≥",
    "",
    Text("confinement Ash/(s·bc)"),
    needs="cover_mm hoop_mm hoop_spacing_mm width_legs depth_legs fc_mpa fyt_mpa axial_kn",
)
def _confinement(column: Given) -> Sides:
    cores = (column.width_mm - 2 * column.cover_mm, column.depth_mm - 2 * column.cover_mm)
    legs, bc = min(
        zip((column.width_legs, column.depth_legs), cores, strict=True), key=lambda p: p[0] / p[1]
    )
    gross, core = column.width_mm * column.depth_mm, cores[0] * cores[1]
    least = max(0.3 * (gross / core - 1), 0.09) * column.fc_mpa / column.fyt_mpa
    formula, extra = (
        "max(0.3·({Ag}/{Ach} − 1), 0.09)·{fc_mpa}/{fyt_mpa}",
        {"Ag": gross, "Ach": core},
    )
    if _is_heavily_loaded(column.axial_kn, gross, column.fc_mpa):
        nl = column.supported_bars or 4  # the four corners, which asks for the most
        extra |= {"kf": max(column.fc_mpa / 175 + 0.6, 1), "kn": nl / (nl - 2)}
        least = max(
            least,
            0.2 * extra["kf"] * extra["kn"] * 1000 * column.axial_kn / (column.fyt_mpa * core),
        )
        formula = f"max({formula}, 0.2·{{kf}}·{{kn}}·1000·{{axial_kn}}/({{fyt_mpa}}·{{Ach}}))"
    ratio = _area(legs, column.hoop_mm) / (column.hoop_spacing_mm * bc)
    provided = Side(ratio, "{n}·π·{hoop_mm}²/4/({hoop_spacing_mm}·{bc})", {"n": legs, "bc": bc})
    return provided, Side(least, formula, extra)


@_limit(
    "strong_column",
    [Joint],
    "18.7.3.2",
    "≥",
    "kN·m",
    Text("strong column, ΣMnc"),
    needs="column_moments_knm beam_moments_knm",
)
def _strong_column(joint: Given) -> Sides:
    return joint.column_moments_knm, Side(1.2 * joint.beam_moments_knm, "1.2·{beam_moments_knm}")


@_limit("bond", [Joint], "18.8.2", "≥", "mm", Text("depth for through bars"), needs="bar_mm")
def _bond(joint: Given) -> Sides:
    diameters = 26 if joint.lightweight else 20
    return joint.column_depth_mm, Side(diameters * joint.bar_mm, f"{diameters}·{{bar_mm}}")


@_limit("depth", [Joint], "18.8.2", "≥", "mm", Text("depth for the beam"), needs="beam_height_mm")
def _depth(joint: Given) -> Sides:
    return joint.column_depth_mm, Side(joint.beam_height_mm / 2, "{beam_height_mm}/2")


@_limit(
    "shear",
    [Joint],
    "18.8.4",
    "≤",
    "kN",
    Text("shear"),
    needs="shear_kn phi fc_mpa lightweight_factor beam_width_mm",
)
def _shear(joint: Given) -> Sides:
    along = joint.beams_along if joint.beam_width_mm >= 0.75 * joint.column_width_mm else 0
    across = joint.beams_across if joint.cross_beam_width_mm >= 0.75 * joint.column_depth_mm else 0
    factor = 1.7 if along + across == 4 else 1.2 if 2 in (along, across) else 1.0
    width = min(
        joint.column_width_mm,
        joint.beam_width_mm + joint.column_depth_mm,
        joint.column_width_mm - 2 * joint.offset_mm,
    )
    area = joint.column_depth_mm * max(width, 0)
    strength = joint.phi * factor * joint.lightweight_factor * sqrt(joint.fc_mpa) * area / 1000
    formula = f"{{phi}}·{factor}·{{λ}}·√{{fc_mpa}}·{{Aj}}/1000"
    return joint.shear_kn, Side(strength, formula, {"λ": joint.lightweight_factor, "Aj": area})


def member_checks(building: Building) -> Iterator[Check]:
    """Every limit of every member that the building lists. One that lacks a key is incomplete."""
    for members in (building.beams, building.columns, building.joints):
        for number, member in enumerate(members, 1):
            keys = dict(vars(member))
            if not member.lightweight:
                keys["lightweight_factor"] = 1.0
            for limit in _LIMITS[type(member)]:
                is_moot = limit.only_if and not keys[limit.only_if]
                if not is_moot and (check := _check(limit, keys, member.name or str(number))):
                    yield check


def _check(limit: Limit, keys: Mapping[str, Any], where: str) -> Check | None:
    term = limit.term
    row = partial(Check, code=limit.code, name=term.name, clause=term.clause, where=where)
    if needs := tuple(name for name in limit.needs if keys[name] is None):
        return row(result=CheckResult.INCOMPLETE, needs=needs)
    if (sides := limit.sides(Given(**keys))) is None:
        return None
    value, most = (_figure(term, side, keys) for side in sides)
    result = CheckResult.of(holds(value, limit.relation, most))
    return row(result=result, value=value, relation=limit.relation, limit=most)


def _figure(term: Term, side: Side | float, keys: Mapping[str, Any]) -> Figure:
    value, formula, extra = side if isinstance(side, Side) else Side(side)
    known = {name: keys[name] for name in _SYMBOLS if keys.get(name) is not None} | dict(extra)
    inputs = {name: (_SYMBOLS.get(name, name), f"{number:.7g}") for name, number in known.items()}
    return worked(term, value, formula, inputs)

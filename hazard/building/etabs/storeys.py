"""The storeys of an ETABS workbook, and each one's weight, load and results."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from typing import Any

from hazard.building.etabs import tables
from hazard.building.etabs.cases import (
    CASE,
    Case,
    along,
)
from hazard.building.etabs.tables import Conversion, EtabsTable
from hazard.building.verdicts import ETABS_TABLES
from hazard.errors import InvalidInputError, UnreadableFileError
from hazard.io.refusals import listed
from hazard.notices import Notice
from hazard.quantities import tidy
from hazard.text import Text, quoted, verbatim

_BASE = re.compile(r"base|dasar|[fp]ondasi", re.IGNORECASE)
_BASEMENT = re.compile(r"(b|bs|bsmt?|sb|lg)\W*\d+|.*(basemen|besmen).*", re.IGNORECASE)

UNKNOWN_STOREY = Text("{name} is not in Story Definitions, which has {names}.")

Values = dict[str, float]  # by storey


@dataclass
class Workbook:
    """The tables, the storeys' heights from the base up, and what there is to tell.

    `below` names the levels that are no storeys, from the lowest to the base.
    """

    tables: Mapping[str, EtabsTable]
    heights: Values
    below: list[str]
    about: list[Text] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)

    def rows_of(self, title: str, case: Case) -> EtabsTable | None:
        table = self.tables.get(title)
        part = table and table.where(CASE, case.name.__eq__)
        return part if part and part.rows else None

    def by_storey(
        self,
        table: EtabsTable | None,
        heading: str,
        conversion: Conversion,
        combine: Callable[[list[float]], float] = max,
    ) -> Values:
        """A storey may have several rows: diaphragms, steps, and its top and bottom."""
        if table is None:
            return {}
        return self.gathered(table, table.numbers(heading, conversion), combine)

    def gathered(
        self,
        table: EtabsTable,
        numbers: Iterable[float | None],
        combine: Callable[[list[float]], float] = max,
    ) -> Values:
        sizes = defaultdict(list)
        for name, number in zip(table.texts("Story"), numbers, strict=True):
            if name in self.heights and number is not None:
                sizes[name].append(abs(number))
        return {name: combine(values) for name, values in sizes.items()}

    def loads(self, case: Case) -> Values:
        """The vertical load from the roof down to each storey."""
        return self.by_storey(self.rows_of(tables.FORCES, case), "P", tables.to_kn)

    def times_height(self, ratios: Values) -> Values:
        return {name: ratio * self.heights[name] * 1000 for name, ratio in ratios.items()}


def storeys_above(base: str | None, found: Mapping[str, EtabsTable]) -> Workbook:
    heights, foot = _heights(found)
    levels = [foot, *heights]
    views = {"base": 0} | {name.casefold(): n for n, name in enumerate(levels[:-1])}
    if (count := views.get((base or "base").strip().casefold())) is None:
        message = Text("`base` must be one of {names}, not {typed}.").format(
            names=listed(levels[:-1]), typed=quoted(base)
        )
        raise InvalidInputError(message, "base")
    book = Workbook(found, dict(list(heights.items())[count:]), levels[: count + 1])
    if count:
        book.about.append(
            Text("The base is at the top of {name}. The storeys up to there are left out.").format(
                name=quoted(levels[count])
            )
        )
    elif not base and _BASEMENT.fullmatch(levels[1]):
        text = Text(
            "{name} looks like a basement, and is counted in the height. That makes Ta longer, so "
            "V may be too small. With `base`, name the storey at whose top the earthquake enters "
            'the building, or give `base="Base"` to keep every storey.'
        ).format(name=quoted(levels[1]))
        book.notices.append(Notice("basement_included", text))
    return book


def _heights(found: Mapping[str, EtabsTable]) -> tuple[Values, str]:
    """Every storey's height from the lowest up, and the name of the model's base."""
    if (table := found.get(tables.STORIES)) is None:
        wanted = ", ".join(dict.fromkeys(ETABS_TABLES.values()))
        raise UnreadableFileError(
            Text(
                "It has no table Story Definitions with rows. Export these tables from ETABS: "
                "{tables}."
            ).format(tables=wanted),
            "file",
        )
    if len(towers := dict.fromkeys(filter(None, table.texts_or_blanks("Tower")))) > 1:
        raise InvalidInputError(
            Text(
                "It has several towers ({towers}). Export the tables of one tower at a time."
            ).format(towers=listed(list(towers))),
            "file",
        )
    rows = list(zip(table.texts("Name"), table.numbers("Height", tables.to_m), strict=True))
    if not _runs_upwards([name for name, _ in rows], found):
        rows.reverse()
    name, height = rows[0]
    is_base = height == 0 or name.casefold() == "base" or (not height and _BASE.fullmatch(name))
    foot = rows.pop(0)[0] if is_base else "Base"
    heights = {name: tidy(height) for name, height in rows if name and height}
    if not rows or len(heights) < len(rows):
        raise InvalidInputError(
            Text("In Story Definitions, every storey needs a height and a name of its own."), "file"
        )
    return heights, foot


def _runs_upwards(names: Sequence[str], found: Mapping[str, EtabsTable]) -> bool:
    """ETABS lists storeys from the roof down, but its user may have sorted them."""
    for title in (tables.DISPLACEMENTS, tables.DRIFTS):
        if (table := found.get(title)) and table.has("Z"):
            at = dict(zip(table.texts("Story"), table.numbers("Z", tables.as_written), strict=True))
            if len(known := [z for name in names if (z := at.get(name)) is not None]) > 1:
                return known[0] < known[-1]
    return names[0].casefold() == "base"


def floor_weights(book: Workbook) -> Values:
    if (table := book.tables.get(tables.MASSES)) is None:
        return {}
    names = list(book.heights)
    if strangers := set(table.texts("Story")) - {*names, *book.below, ""}:
        message = UNKNOWN_STOREY.format(name=quoted(min(strangers)), names=listed(names))
        raise InvalidInputError(verbatim(f"{table.title}:") + message, "file")
    book.about.append(
        Text(
            "The weights are the diaphragms' masses, so they leave out any mass that is on no "
            "diaphragm."
        )
    )
    x, y = (book.by_storey(table, h, tables.to_weight_kn, sum) for h in ("Mass X", "Mass Y"))
    return {name: max(x.get(name, 0.0), y.get(name, 0.0)) for name in {*x, *y}}


def vertical_loads(book: Workbook, cases: Sequence[Case]) -> Values:
    """A floor's own load is the step from the storey above."""
    loads = list(map(book.loads, cases))
    names = list(reversed(book.heights))
    if not loads or any(name not in load for load in loads for name in names):
        book.about.append(
            Text(
                "For the vertical load, export the dead and live cases in Story Forces, or name "
                "them with `gravity_cases`."
            )
        )
        return {}
    book.about.append(
        Text("The vertical load is the sum of {cases}.").format(
            cases=listed([case.name for case in cases])
        )
    )
    totals = accumulate((sum(load[name] for load in loads) for name in names), max, initial=0.0)
    return {name: b - a for name, (a, b) in zip(names, pairwise(totals), strict=True)}


def modes_along(book: Workbook, direction: str, typed: str | None) -> list[dict[str, float]]:
    if (table := book.tables.get(tables.MODES)) is None:
        return []
    names = list(dict.fromkeys(table.texts("Case"))) if table.has("Case") else [""]
    chosen = [name for name in names if not typed or name.casefold() == typed.casefold()]
    if len(chosen) != 1:
        raise InvalidInputError(
            Text("Choose the modal case with `modal_case`. The workbook has {cases}.").format(
                cases=listed(names)
            ),
            "modal_case",
        )
    table = table.where("Case", chosen[0].__eq__) if table.has("Case") else table
    periods = table.numbers("Period", tables.to_seconds)
    ratios = table.numbers(f"U{direction.upper()}", tables.to_fraction)
    pairs = zip(periods, ratios, strict=True)
    return [{"period_s": period, "mass_ratio": ratio or 0.0} for period, ratio in pairs if period]


def case_results(book: Workbook, case: Case, direction: str) -> dict[str, Values]:
    axis = direction.upper()

    def column(title: str, heading: str, conversion: Conversion, least: bool = False) -> Values:
        return book.by_storey(book.rows_of(title, case), heading, conversion, min if least else max)

    def one_way(title: str) -> EtabsTable | None:
        table = book.rows_of(title, case)
        return table and along(table, direction)

    results = {
        "displacement_mm": column(tables.DISPLACEMENTS, f"U{axis}", tables.to_mm),
        "shear_kn": column(tables.FORCES, f"V{axis}", tables.to_kn)
        or column(tables.STIFFNESS, f"Shear {axis}", tables.to_kn),
        "stiffness_kn_m": column(tables.STIFFNESS, f"Stiff {axis}", tables.to_kn_per_m, least=True),
    }
    drifts = one_way(tables.END_DRIFTS) or one_way(tables.DIAPHRAGM_DRIFTS)
    results["max_drift_mm"], results["mean_drift_mm"] = _ends(
        book, drifts, "Max Drift", "Avg Drift"
    )
    results["max_displacement_mm"], results["mean_displacement_mm"] = _ends(
        book, one_way(tables.END_DISPLACEMENTS), "Maximum", "Average"
    )
    # The difference of two floors' displacements is a drift only in a static case.
    if case.is_modal or len(results["displacement_mm"]) < len(book.heights):
        ratios = book.by_storey(one_way(tables.DRIFTS), "Drift", tables.to_fraction)
        results["drift_mm"] = results["max_drift_mm"] | book.times_height(ratios)
        book.about += (
            [Text("Drifts are the largest in each storey, not those at the centre of mass.")]
            if results["drift_mm"]
            else []
        )
    elif table := book.rows_of(tables.DISPLACEMENTS, case):
        found = _static_drifts(book, table, f"U{axis}")
        moved = pairwise([0.0, *map(results["displacement_mm"].__getitem__, book.heights)])
        if [tidy(abs(upper - lower)) for lower, upper in moved] != list(found.values()):
            results["drift_mm"] = found
    return results


def _static_drifts(book: Workbook, table: EtabsTable, heading: str) -> Values:
    """Each storey's largest drift in any one step and diaphragm, from the signed displacements."""
    floors: dict[str, dict[Any, dict[str, float]]] = defaultdict(lambda: defaultdict(dict))
    columns = map(table.texts_or_blanks, ("Story", "Diaphragm", "Step Type", "Step Number"))
    for mm, name, diaphragm, *step in zip(
        table.numbers(heading, tables.to_mm), *columns, strict=True
    ):
        if mm is not None:
            floors[name][tuple(step)][diaphragm] = mm

    def drifts(lower: str, upper: str) -> Iterator[float]:
        """Against the same step and diaphragm below, or else against each of them."""
        steps = floors[lower] or {(): {"": 0.0}}
        for step, diaphragms in floors[upper].items():
            for below in [steps[step]] if step in steps else steps.values():
                for name, mm in diaphragms.items():
                    under = [below[name]] if name in below else below.values()
                    yield from (abs(mm - each) for each in under)

    pairs = pairwise([book.below[-1], *book.heights])
    return {upper: tidy(max(drifts(lower, upper))) for lower, upper in pairs}


def _ends(
    book: Workbook, table: EtabsTable | None, largest: str, mean: str
) -> tuple[Values, Values]:
    """Over a storey's rows: the largest value, and a mean that keeps the worst ratio."""
    if table is None:
        return {}, {}
    is_ratio = "Drift" in largest and tables.to_fraction(table.unit(largest)) is not None
    conversion = tables.to_fraction if is_ratio else tables.to_mm
    ends, middles = table.numbers(largest, conversion), table.numbers(mean, conversion)
    shares = [
        abs((middle or 0) / end) if end else None for end, middle in zip(ends, middles, strict=True)
    ]
    if table.has("Ratio"):  # it has more digits than small drifts have
        ratios = table.numbers("Ratio", tables.to_fraction)
        shares = [
            1 / ratio if ratio else share for ratio, share in zip(ratios, shares, strict=True)
        ]
    most, least_share = book.gathered(table, ends), book.gathered(table, shares, min)
    most = book.times_height(most) if is_ratio else most
    return most, {
        name: value * min(least_share.get(name, 1.0), 1.0) for name, value in most.items()
    }

"""The modes of an ETABS export, and each storey's results under an earthquake case."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from itertools import pairwise
from typing import Any

from hazard.building.etabs import tables
from hazard.building.etabs.cases import Case, along
from hazard.building.etabs.storeys import Values, Workbook
from hazard.building.etabs.tables import EtabsTable
from hazard.building.etabs.units import (
    Conversion,
    to_fraction,
    to_kn,
    to_kn_per_m,
    to_mm,
    to_seconds,
)
from hazard.quantities import tidy
from hazard.text import Text

_MOVEMENTS = ("displacement_mm", "max_displacement_mm", "mean_displacement_mm")


def modal_cases(found: Mapping[str, EtabsTable]) -> list[str]:
    table = found.get(tables.MODES)
    return list(dict.fromkeys(table.texts_or_blanks("Case"))) if table else []


def modes_along(book: Workbook, direction: str, case: str) -> list[dict[str, float]]:
    table = book.tables[tables.MODES]
    table = table.where("Case", case.__eq__) if table.has("Case") else table
    periods = table.numbers("Period", to_seconds)
    ratios = table.numbers(f"U{direction.upper()}", to_fraction)
    pairs = zip(periods, ratios, strict=True)
    return [{"period_s": period, "mass_ratio": ratio or 0.0} for period, ratio in pairs if period]


def base_reaction(book: Workbook, case: Case, direction: str) -> float | None:
    """The shear at the foot of the whole model, in kN."""
    if reaction := book.reaction(case, f"F{direction.upper()}"):
        return reaction
    shears = book.by_storey(book.rows_of(tables.FORCES, case), f"V{direction.upper()}", to_kn)
    return shears.get(book.below[1]) if len(book.below) > 1 else None


def fill_without_diaphragm(
    book: Workbook, results: dict[str, Values], storeys: Collection[str]
) -> None:
    """Such a floor has no centre or ends. It moves as the floor below, plus its largest drift."""
    drifts = results.get("drift_mm", {})
    for lower, name in pairwise([None, *book.heights]):
        if name not in storeys or name not in drifts:
            continue
        for key in filter(results.get, ("max_drift_mm", "mean_drift_mm")):
            results[key].setdefault(name, drifts[name])
        for key in filter(results.get, _MOVEMENTS):
            if lower is None or lower in results[key]:
                results[key].setdefault(name, results[key].get(lower or "", 0.0) + drifts[name])


def case_results(book: Workbook, case: Case, direction: str) -> dict[str, Values]:
    axis = direction.upper()

    def column(title: str, heading: str, conversion: Conversion, least: bool = False) -> Values:
        table = book.rows_of(title, case)
        return book.above_base(book.by_storey(table, heading, conversion, min if least else max))

    def one_way(title: str) -> EtabsTable | None:
        table = book.rows_of(title, case)
        return table and along(table, direction)

    results = {
        "displacement_mm": column(tables.DISPLACEMENTS, f"U{axis}", to_mm),
        "shear_kn": column(tables.FORCES, f"V{axis}", to_kn)
        or column(tables.STIFFNESS, f"Shear {axis}", to_kn),
        "stiffness_kn_m": column(tables.STIFFNESS, f"Stiff {axis}", to_kn_per_m, least=True),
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
        ratios = book.by_storey(one_way(tables.DRIFTS), "Drift", to_fraction)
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
    for mm, name, diaphragm, *step in zip(table.numbers(heading, to_mm), *columns, strict=True):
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
    is_ratio = "Drift" in largest and to_fraction(table.unit(largest)) is not None
    conversion = to_fraction if is_ratio else to_mm
    ends, middles = table.numbers(largest, conversion), table.numbers(mean, conversion)
    shares = [
        abs((middle or 0) / end) if end else None for end, middle in zip(ends, middles, strict=True)
    ]
    if table.has("Ratio"):  # it has more digits than small drifts have
        ratios = table.numbers("Ratio", to_fraction)
        shares = [
            1 / ratio if ratio else share for ratio, share in zip(ratios, shares, strict=True)
        ]
    most, least_share = book.gathered(table, ends), book.gathered(table, shares, min)
    most = book.times_height(most) if is_ratio else book.above_base(most)
    return most, {
        name: value * min(least_share.get(name, 1.0), 1.0) for name, value in most.items()
    }

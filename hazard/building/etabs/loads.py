"""The masses and the gravity loads of an ETABS export."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise

from hazard.building.etabs import tables
from hazard.building.etabs.cases import Case
from hazard.building.etabs.storeys import UNKNOWN_STOREY, Values, Workbook
from hazard.building.etabs.units import to_kn, to_weight_kn
from hazard.errors import InvalidInputError
from hazard.io.refusals import listed
from hazard.text import Text, quoted, verbatim


def level_weights(book: Workbook) -> Values:
    """In kN, the levels below the base included. The summary has mass on no diaphragm too."""
    summary, on_diaphragms = summary_weights(book), diaphragm_weights(book)
    whole, part = (sum(book.above_base(each).values()) for each in (summary, on_diaphragms))
    if part and not whole:
        book.about.append(
            Text(
                "The weights are the diaphragms' masses, so they leave out any mass that is on no "
                "diaphragm."
            )
        )
    elif 0 < part < 0.995 * whole:
        text = Text(
            "The weights are those of Mass Summary by Story; {share:.1%} is on no diaphragm."
        )
        book.about.append(text.format(share=1 - part / whole))
    return {n: max(summary.get(n, 0), on_diaphragms.get(n, 0)) for n in summary | on_diaphragms}


def summary_weights(book: Workbook) -> Values:
    return _weights(book, tables.STOREY_MASSES, ("UX", "UY"))


def diaphragm_weights(book: Workbook) -> Values:
    headings = ("Mass X", "Mass Y")
    return _weights(book, tables.MASSES, headings) or _weights(
        book, tables.DIAPHRAGM_MASSES, headings
    )


def _weights(book: Workbook, title: str, headings: Sequence[str]) -> Values:
    """The sum of a storey's rows, in the heavier direction."""
    if (table := book.tables.get(title)) is None:
        return {}
    names, known = list(book.heights), {*book.heights, *book.below, ""}
    if strangers := [n for n in table.texts("Story") if n not in known and n.casefold() != "base"]:
        message = UNKNOWN_STOREY.format(name=quoted(strangers[0]), names=listed(names))
        raise InvalidInputError(verbatim(f"{title}:") + message, "file")
    given = list(filter(table.has, headings)) if title == tables.STOREY_MASSES else []
    each = [book.by_storey(table, heading, to_weight_kn, sum) for heading in given or headings]
    return {name: max(way.get(name, 0.0) for way in each) for way in each for name in way if name}


def dead_load(book: Workbook, cases: Iterable[Case], weights: Values) -> float | None:
    """The dead load that W must hold. The foot of the lowest storey is not in the mass."""
    # Without the patterns' types, a case whose name tells nothing may be dead too.
    kinds = ("dead",) if tables.PATTERNS in book.tables else ("dead", None)
    dead = [case for case in cases if case.load in kinds]
    if not dead:
        return None
    lowest = next(iter(book.heights))
    tops = [
        book.by_storey(book.rows_of(tables.FORCES, c), "P", to_kn, min).get(lowest) for c in dead
    ]
    if None not in tops:
        total = sum(filter(None, tops))
    else:
        below = sum(weights.values()) - sum(book.above_base(weights).values())
        total = sum(book.reaction(case, "FZ") or 0.0 for case in dead) - below
    book.about.append(
        Text("The dead load is {cases}.").format(cases=listed([c.name for c in dead]))
    )
    return total


def vertical_loads(book: Workbook, cases: Sequence[Case]) -> Values:
    """A floor's own load is the step from the storey above."""
    loads = [book.by_storey(book.rows_of(tables.FORCES, case), "P", to_kn) for case in cases]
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

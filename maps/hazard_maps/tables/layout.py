"""The parts of a sheet, and writing them in one language."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from hazard.building.steps import Figure
from hazard.notices import Notice
from hazard.quantities import Quantity, Term, heading
from hazard.text import Language, Text, format_number, joined

Cell = Text | str

STEPS = Text("Steps")
FORMULA, WORKING = Text("Formula"), Text("Working")
STOREY = Text("Storey")
YES_NO = {True: Text("yes"), False: Text("no")}
FIGURE_HEADER = (
    Text("Quantity"),
    Text("Symbol"),
    Text("Value"),
    Text("Unit"),
    Text("Source"),
)


@dataclass(frozen=True)
class Section:
    """Sentences, then a table if there is a header. `numeric` marks the columns of numbers.

    `marked` are the rows that need the reader's attention, such as checks that fail.
    """

    title: str
    lines: tuple[str, ...] = ()
    header: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()
    numeric: tuple[bool, ...] = ()
    marked: tuple[int, ...] = ()


@dataclass(frozen=True)
class CalculationSheet:
    title: str
    is_estimate: bool
    sections: tuple[Section, ...]
    notices: tuple[Notice, ...]


@dataclass(frozen=True)
class Writer:
    """With `working`, a table of figures gives each formula with its numbers put in."""

    language: Language
    working: bool = False

    def say(self, cell: Cell) -> str:
        return cell.say(self.language) if isinstance(cell, Text) else cell

    def number(self, value: float | None, spec: str = "g", blank: str = "-") -> str:
        return blank if value is None else format_number(value, spec, self.language)

    def section(
        self,
        title: Cell,
        lines: Iterable[Cell] = (),
        header: Sequence[Cell] = (),
        rows: Iterable[Sequence[Cell]] = (),
        numeric: Sequence[int] = (),
    ) -> Section:
        return Section(
            self.say(title),
            tuple(map(self.say, lines)),
            tuple(map(self.say, header)),
            tuple(tuple(map(self.say, row)) for row in rows),
            tuple(column in numeric for column in range(len(header))),
        )

    def numbers(self, row: object, columns: Mapping[str, Term]) -> list[str]:
        values = ((term, getattr(row, key)) for key, term in columns.items())
        return [
            "-" if value is None else term.write(value, self.language) for term, value in values
        ]

    def headline(self, figures: Mapping[str, Quantity], *keys: str) -> str:
        """Such as "Base shear V = 1462.5 kN"."""
        shown = (figures[key] for key in keys)
        return "; ".join(f"{self.say(q.name)} {q.symbol} = {q.say(self.language)}" for q in shown)

    def by_storey(
        self,
        title: Cell,
        storeys: Sequence[Any],
        columns: Mapping[str, Term],
        lines: Sequence[Cell] = (),
    ) -> Section:
        """From the roof down."""
        header: list[Cell] = [STOREY, *map(heading, columns.values())]
        rows = [[storey.name, *self.numbers(storey, columns)] for storey in reversed(storeys)]
        return self.section(title, lines, header, rows, range(1, len(header)))

    def figures(self, title: Cell, quantities: Iterable[Quantity]) -> Section:
        """Each number with its name, symbol, unit and clause."""
        if self.working:
            name, symbol, value, _, source = FIGURE_HEADER
            worked: list[Sequence[Cell]] = [
                (q.name, q.symbol, _working_of(q), q.say(self.language), q.clause)
                for q in quantities
            ]
            return self.section(title, (), (name, symbol, WORKING, value, source), worked, [3])
        rows: list[Sequence[Cell]] = [
            (q.name, q.symbol, q.write(q.value, self.language), q.unit, q.clause)
            for q in quantities
        ]
        return self.section(title, (), FIGURE_HEADER, rows, numeric=[2])


def _working_of(quantity: Quantity) -> Cell:
    if not isinstance(quantity, Figure) or not (quantity.formula and quantity.working):
        return ""
    return joined((quantity.formula, quantity.working), " = ")


def cited(text: Text, clause: Text) -> Text:
    return Text("{text} ({clause})").format(text=text, clause=clause)


def labelled(label: Text, value: Cell) -> Text:
    return Text("{label}: {value}").format(label=label, value=value)


def named(title: Text, direction: str | None) -> Text:
    along = Text("direction {name}").format(name=direction)
    return joined((title, along)) if direction else title

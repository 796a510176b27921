"""Numbers that show their working, and storey values for plots."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from hazard.building.terms import FIGURES
from hazard.quantities import Quantity, Term, tidy
from hazard.shapes import Key, Shape, Shaped
from hazard.standard.editions import Edition
from hazard.text import Text

_PLACE = re.compile(r"\{(\w+)\}")


@dataclass(frozen=True, slots=True, kw_only=True)
class Figure(Quantity):
    """A quantity, with how it was found.

    Attributes:
        formula: In symbols, such as "Cs·W". None for a value that is given or looked up.
        working: The formula with the numbers put in, such as "0.0390 × 37500.0".
    """

    formula: Text | None = None
    working: Text | None = None

    _shape = Shape("formula working")


def worked(term: Term, value: float, formula: str, inputs: Mapping[str, tuple[str, str]]) -> Figure:
    """`formula` has a `{name}` for each of `inputs`, which gives its symbol and its number."""
    symbols = _PLACE.sub(lambda place: inputs[place[1]][0], formula)
    numbers = _PLACE.sub(lambda place: inputs[place[1]][1], formula).replace("·", " × ")
    return Figure(
        *(term.symbol, term.name, term.unit, term.clause, term.decimals),
        value=tidy(value),
        formula=_in_both(symbols) if formula else None,
        working=_in_both(numbers) if formula else None,
    )


def _in_both(expression: str) -> Text:
    """Indonesian has decimal commas, so semicolons part the arguments of a function."""
    return Text(expression, expression.replace(", ", "; ").replace(".", ","))


@dataclass
class Steps:
    """The figures of one calculation, in order. A formula may use any figure before it."""

    edition: Edition
    figures: dict[str, Figure] = field(default_factory=dict)

    def __getitem__(self, key: str) -> float:
        return self.figures[key].value

    def note(self, source: Text | None = None, /, **values: float | None) -> None:
        """Add the values that are known, which need no working."""
        for key, value in values.items():
            if value is not None:
                self.add(key, value, "", source)

    def add(
        self, key: str, value: float, formula: str, source: Text | None = None, /, **inputs: float
    ) -> float:
        self.figures[key] = self.figure(key, value, formula, source, **inputs)
        return self[key]

    def figure(
        self,
        key: str,
        value: float,
        formula: str = "",
        source: Text | None = None,
        /,
        **inputs: float,
    ) -> Figure:
        """A figure that is not kept among the steps. `source` replaces its usual clause."""
        used = {
            name: (
                FIGURES[name].symbol,
                FIGURES[name].write(inputs[name] if name in inputs else self[name]),
            )
            for name in _PLACE.findall(formula)
        }
        return worked(FIGURES[key].cited(self.edition).of(value, source), value, formula, used)


@dataclass(frozen=True)
class Series(Shaped):
    """One quantity over the height of the building, ready to plot.

    Attributes:
        key: "shear", "drift" or "theta".
        term: Its symbol, name, unit and clause.
        storeys: The storeys' names, from the base up.
        elevations: The top of each storey, in m. A value holds over its storey's height.
        values: In the term's unit.
        limits: The most that each value may be. For a shear, it is the lateral force method's,
            to compare an analysis with. Empty where there is none.
    """

    key: str
    term: Term
    storeys: tuple[str, ...]
    elevations: tuple[float, ...]
    values: tuple[float, ...]
    limits: tuple[float, ...] = ()

    _shape = Shape(
        "key *term storeys elevations values limits",
        key=Key(kind=Literal["shear", "drift", "theta"]),
    )

"""What the standard asks of a suite of records, for each kind of analysis."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from hazard.arrays import Floats
from hazard.quantities import clause, tidy
from hazard.text import Language, Text


@dataclass(frozen=True, slots=True)
class Analysis:
    """The suite's mean spectrum over the target must stay from `floor` to `ceiling`.

    The periods run from `below` times the lower period to `above` times the first-mode period.
    Without a ceiling, the mean must also meet the target on average.
    """

    clause: str
    pairs: int
    target: str
    below: float
    above: float
    by_direction: bool
    floor: float
    ceiling: float | None


ANALYSES = {
    "linear": Analysis("7.9.2.3", 3, "design", 0.8, 1.2, True, 0.9, 1.1),
    "nonlinear": Analysis("11.2", 11, "mcer", 0.2, 2.0, False, 0.9, None),
}
FLOOR_IF_MATCHED = 1.1

_PAIRS = Text("At least {limit} pairs", "Sedikitnya {limit} pasang")
_FLOOR = Text(
    "Mean spectrum nowhere below {limit:.0%} of the target",
    "Spektrum rata-rata tidak di bawah {limit:.0%} target",
)
_CEILING = Text(
    "Mean spectrum nowhere above {limit:.0%} of the target",
    "Spektrum rata-rata tidak di atas {limit:.0%} target",
)
_ON_AVERAGE = Text(
    "Mean spectrum meets the target on average", "Spektrum rata-rata secara umum mencapai target"
)


@dataclass(frozen=True, slots=True)
class Check:
    code: str
    requirement: Text
    value: float
    limit: float
    passed: bool
    clause: Text

    def to_dict(self, language: Language = "en") -> dict[str, Any]:
        return {
            "code": self.code,
            "requirement": self.requirement.say(language),
            "value": self.value,
            "limit": self.limit,
            "passed": self.passed,
            "clause": self.clause.say(language),
        }


def check_suite(analysis: Analysis, pairs: int, ratios: Floats) -> tuple[Check, ...]:
    """`ratios` is the mean spectrum over the target, across the range of periods."""

    def check(code: str, wording: Text, value: float, limit: float) -> Check:
        passed = tidy(value) <= limit if code == "ceiling" else tidy(value) >= limit
        requirement = wording.format(limit=limit)
        return Check(code, requirement, tidy(value), limit, passed, clause(analysis.clause))

    return (
        check("pairs", _PAIRS, pairs, analysis.pairs),
        check("floor", _FLOOR, ratios.min(), analysis.floor),
        check("average", _ON_AVERAGE, ratios.mean(), 1.0)
        if analysis.ceiling is None
        else check("ceiling", _CEILING, ratios.max(), analysis.ceiling),
    )


def least_common_factor(analysis: Analysis, ratios: Floats) -> float:
    """The smallest factor on the whole suite that meets the limits, or centres it between them."""
    if analysis.ceiling is not None:
        return float((analysis.floor + analysis.ceiling) / (ratios.min() + ratios.max()))
    return float(max(analysis.floor / ratios.min(), 1 / ratios.mean()))

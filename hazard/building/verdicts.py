"""One check, its result, and the verdict of many."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Literal

from hazard.building.steps import Figure
from hazard.notices import Notice
from hazard.shapes import Key, Shape, Shaped
from hazard.text import Language, Text, joined, quoted

_RELATIONS = {"≤": operator.le, "≥": operator.ge, "<": operator.lt}
# The table of ETABS that holds each key of a building file.
ETABS_TABLES = {
    "height_m": "Story Definitions",
    "weight_kn": "Mass Summary by Story",
    "modes": "Modal Participating Mass Ratios",
    "displacement_mm": "Diaphragm Center Of Mass Displacements",
    "drift_mm": "Story Drifts",
    "shear_kn": "Story Forces",
    "vertical_load_kn": "Story Forces",
    "modal_base_shear_kn": "Base Reactions",
    "stiffness_kn_m": "Story Stiffness",
    "max_drift_mm": "Story Max Over Avg Drifts",
    "mean_drift_mm": "Story Max Over Avg Drifts",
    "mean_displacement_mm": "Story Max Over Avg Displacements",
    "max_displacement_mm": "Story Max Over Avg Displacements",
}


class CheckResult(StrEnum):
    """The result of a check. A verdict is one of the first three.

    `REQUIRED` is a force or a rule that the design must take up, and that is not checked here.
    """

    PASSES = "passes"
    FAILS = "fails"
    INCOMPLETE = "incomplete"
    REQUIRED = "required"
    NOT_APPLICABLE = "not_applicable"

    @classmethod
    def of(cls, holds: bool | None) -> CheckResult:
        """The result of a condition that is true, false or not known."""
        return {True: cls.PASSES, False: cls.FAILS, None: cls.INCOMPLETE}[holds]

    @property
    def text(self) -> Text:
        """The result in words."""
        return _RESULTS[self]


Outcome = CheckResult  # its name in earlier releases

_RESULTS = {
    CheckResult.PASSES: Text("passes"),
    CheckResult.FAILS: Text("FAILS"),
    CheckResult.INCOMPLETE: Text("incomplete"),
    CheckResult.REQUIRED: Text("required"),
    CheckResult.NOT_APPLICABLE: Text("does not apply"),
}


VERDICT = Key(kind=Literal["passes", "fails", "incomplete"])


@dataclass(frozen=True, kw_only=True)
class Check(Shaped):
    """One row of a building's check.

    Attributes:
        code: A stable name, such as "drift".
        name: What is checked, in words.
        clause: Where the rule stands.
        result: Whether it passes. A check that lacks input is incomplete.
        direction: "x" or "y", or None where it holds for the whole building.
        where: The storey or the member that governs.
        value: The building's number, with its working.
        relation: How `value` must stand to `limit`: "≤", "≥", "<", or "≈" for a cross-check.
        limit: The standard's number, with its working.
        note: Why the result is what it is, or what follows from it.
        needs: The keys of the building file that would settle it.
        is_stated: Whether a pass rests only on the engineer's word, and not on the model's numbers.
    """

    code: str
    name: Text
    clause: Text
    result: CheckResult
    direction: str | None = None
    where: str | None = None
    value: Figure | None = None
    relation: str = ""
    limit: Figure | None = None
    note: Text | None = None
    needs: tuple[str, ...] = ()
    is_stated: bool = False

    _shape = Shape(
        "code name clause direction where result result_text value value_text relation limit",
        "limit_text message message_in_words needs is_stated",
        value_text="_value_text",
        limit_text="_limit_text",
    )

    def __post_init__(self) -> None:
        if self.result not in (CheckResult.PASSES, CheckResult.NOT_APPLICABLE):
            object.__setattr__(self, "is_stated", False)

    @property
    def result_text(self) -> Text:
        """The result in words, such as "passes, as stated"."""
        text = self.result.text
        return Text("{result}, as stated").format(result=text) if self.is_stated else text

    @property
    def message(self) -> Text | None:
        """The note, and what input is lacking."""
        needs = Text("It needs {keys}.").format(keys=", ".join(self.needs))
        return sentences(self.note, needs if self.needs else None, where_in_etabs(*self.needs))

    @property
    def message_in_words(self) -> Text | None:
        """The same for a reader who has no building file, and so does not know its keys."""
        from hazard.building.questions import in_words  # which itself needs this module

        if not self.needs:
            return self.note
        lacking = joined(dict.fromkeys(map(in_words, self.needs)), "; ")
        return sentences(self.note, Text("Not given: {what}.").format(what=lacking))

    def incomplete_unless_failed(self, note: Text | None, *needs: str) -> Check:
        """The same check on input that may flatter the building: it can fail, but not pass."""
        if self.result is CheckResult.FAILS:
            return self
        return replace(
            self,
            result=CheckResult.INCOMPLETE,
            note=sentences(self.note, note),
            needs=tuple(dict.fromkeys((*self.needs, *needs))),
        )

    unless_lacking = incomplete_unless_failed  # its name in earlier releases

    def as_notice(self) -> Notice:
        """The check in one sentence. Its code is like "method_fails"."""
        text = Text("{name} ({clause}): {result}.")
        text = text.format(name=self.name, clause=self.clause, result=self.result.text)
        return Notice(f"{self.code}_{self.result}", sentences(text, self.message) or text)

    def written(self, language: Language = "en") -> tuple[str, str]:
        """The value and the limit as a table shows them, such as "θ = 0.134" and "≤ 0.091"."""
        value = self.value and " = ".join(
            filter(None, (self.value.symbol, self.value.say(language)))
        )
        limit = self.limit and f"{self.relation} {self.limit.say(language)}"
        return value or "", limit or ""

    def _value_text(self, language: Language) -> str:
        """The value as a table shows it."""
        return self.written(language)[0]

    def _limit_text(self, language: Language) -> str:
        """The limit as a table shows it."""
        return self.written(language)[1]


def where_in_etabs(*keys: str) -> Text | None:
    tables = ", ".join(dict.fromkeys(ETABS_TABLES[key] for key in keys if key in ETABS_TABLES))
    return Text("ETABS has this in the table {tables}.").format(tables=tables) if tables else None


def holds(value: Figure, relation: str, limit: Figure) -> bool:
    return bool(_RELATIONS[relation](value.value, limit.value))


def verdict_of(checks: Iterable[Check]) -> CheckResult:
    return max((CheckResult.PASSES, *(check.result for check in checks)), key=severity)


def severity(result: CheckResult) -> int:
    """0 for a result that asks for no change, 1 for incomplete and 2 for failed."""
    return {CheckResult.INCOMPLETE: 1, CheckResult.FAILS: 2}.get(result, 0)


def worse_than(checks: Iterable[Check], others: Iterable[Check]) -> list[Check]:
    """Those of `checks` whose result is worse than that of the same check among `others`."""
    known = {other.code: severity(other.result) for other in others}
    return [check for check in checks if severity(check.result) > known.get(check.code, 0)]


def worst_of_cases(by_case: Sequence[tuple[str | None, Iterable[Check]]]) -> list[Check]:
    """For each check, the row of the load case that governs it. Where they differ, it names it."""
    rows: dict[str, list[tuple[str | None, Check]]] = {}
    for name, checks in by_case:
        for check in checks:
            rows.setdefault(check.code, []).append((name, check))
    found = []
    for rivals in rows.values():
        name, worst = max(rivals, key=lambda each: _badness(each[1]))
        is_apart = len(rivals) < len(by_case) or any(check != worst for _, check in rivals)
        found.append(in_case(worst, name) if is_apart and worst.direction else worst)
    return found


def in_case(check: Check, name: str | None) -> Check:
    governs = Text("The case {name} governs.").format(name=quoted(name)) if name else None
    return replace(check, note=sentences(governs, check.note))


def _badness(check: Check) -> tuple[int, bool, float]:
    usage = check.value.value if check.value else 0.0
    if check.limit and check.limit.value:
        usage /= check.limit.value
        usage = {"≥": -usage, "≈": abs(usage - 1)}.get(check.relation, usage)
    return severity(check.result), check.result is CheckResult.REQUIRED, usage


def notices_of(checks: Iterable[Check]) -> list[Notice]:
    """The checks that fail or lack input, for a result that shows no table of them."""
    return [
        check.as_notice() for check in checks if check.result is CheckResult.FAILS or check.needs
    ]


Conditions = Mapping[str, bool | None]


def all_hold(conditions: Iterable[bool | None]) -> bool | None:
    """False if any is false, and otherwise None if any is not known."""
    states = set(conditions)
    return False if False in states else None if None in states else True


def any_holds(conditions: Iterable[bool | None]) -> bool | None:
    states = set(conditions)
    return True if True in states else None if None in states else False


def unknown(conditions: Conditions) -> tuple[str, ...]:
    return tuple(key for key, state in conditions.items() if state is None)


def sentences(*texts: Text | None) -> Text | None:
    given = [text for text in texts if text]
    return joined(given, " ") if given else None

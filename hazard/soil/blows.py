"""Blow counts as drillers write them: increments, ranges, and drives that were stopped short."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple

from hazard.notices import Notice
from hazard.text import Text

REFUSAL_BLOWS = 50.0
INCREMENT, TEST_DRIVE = 150.0, 300.0  # mm
# Some rigs give up the seating drive at this many. A drive that ends after fewer met no refusal.
LEAST_REFUSED = 25

_I = re.IGNORECASE
_LENGTH = r"(\d+(?:[.,]\d+)?) *([cm]m)?"
_PARTIAL = re.compile(rf"(\d+) *(?:(?:/|for|untuk) *{_LENGTH}|\( *{_LENGTH} *\))", _I)
_MORE_THAN = re.compile(r"[>≥]=? *(\d+)|(\d+) *\+")
_REFUSED = re.compile(r"r|ref\.?|refusal|refused", _I)
_THREE_COUNTS = re.compile(r"(\d+) *([-/+;]) *(\d+) *\2 *(\d+(?: *[/(].+)?)")
_TWO_COUNTS = re.compile(r"(\d{1,3}) *(?:[-–]|s[/.]?d\.?|to) *(\d{1,3})", _I)
_LABEL = re.compile(r"^(?:n|n[- ]?spt|spt) *[=:] *", _I)
_OWN_WEIGHT = re.compile(r"w\.?o\.?[hr]\.?|swp?|self[- ]weight.*|< ?1", _I)


class Drive(NamedTuple):
    blows: float
    mm: float


def n_of_drives(seating: Drive, test: Drive) -> float:
    """A refusal counts at its rate per 0.3 m, but never rises above 50 by that alone."""
    if seating.blows + test.blows < LEAST_REFUSED:
        return test.blows
    blows, mm = test if test.blows else seating
    if not test.blows and seating.mm >= INCREMENT and (test.mm or blows < REFUSAL_BLOWS):
        return 0.0  # the sampler sank after it was seated
    rate = blows * TEST_DRIVE / mm if mm else inf
    return max(test.blows, round(min(rate, REFUSAL_BLOWS), 1))


def n_of_increments(counts: Sequence[float | None], cells: Sequence[str | None]) -> float | None:
    """From the three parts of a test, as numbers and as written. None if it was not made."""
    seating, second, third = (
        Drive(0, 0) if count is None else Drive(count, _length_of(cell))
        for count, cell in zip(counts, cells, strict=True)
    )
    test = Drive(second.blows + third.blows, second.mm + third.mm)
    is_cut_short = any(map(is_refusal, cells)) or max(seating.blows, test.blows) >= REFUSAL_BLOWS
    if any(_REFUSED.fullmatch(cell or "") for cell in cells):
        return REFUSAL_BLOWS
    if counts[1] is None and counts[2] is None:
        # In very soft soil, the first blow or the hammer's weight takes the sampler all the way.
        return (is_cut_short and n_of_drives(seating, test)) or counts[0]
    return n_of_drives(seating, test) if is_cut_short else test.blows


def as_count(cell: str, is_whole_test: bool) -> str:
    """The number that a cell stands for. What is not understood comes back as it is."""
    cell = _LABEL.sub("", cell)
    if (ends := _TWO_COUNTS.fullmatch(cell)) and int(ends[1]) < int(ends[2]):
        return ends[1]
    # A spreadsheet turns 2/3/4 into a date, which must not pass for blows.
    if (three := _THREE_COUNTS.fullmatch(cell)) and not re.search(r"\d{4}", cell):
        cells = three[1], three[3], three[4]
        if (last := as_count(three[4], False)).isdecimal():
            return str(n_of_increments([int(three[1]), int(three[3]), int(last)], cells))
    if drive := partial_drive(cell):
        return str(n_of_drives(Drive(0, INCREMENT), drive) if is_whole_test else int(drive.blows))
    if more := _MORE_THAN.fullmatch(cell):
        return more[1] or more[2]
    if _REFUSED.fullmatch(cell):
        return f"{REFUSAL_BLOWS:.0f}"
    return "0" if _OWN_WEIGHT.fullmatch(cell) else cell


def partial_drive(cell: str) -> Drive | None:
    """Such as 50/10 or 25 for 40 mm. A length without a unit is in cm."""
    if not (found := _PARTIAL.fullmatch(cell)):
        return None
    length, unit = found[2] or found[4], found[3] or found[5] or "cm"
    return Drive(int(found[1]), float(length.replace(",", ".")) * (10 if unit[0] in "cC" else 1))


def is_refusal(cell: str | None, is_whole_test: bool = False) -> bool:
    """Whether a cell says that its drive was stopped short. 4/15 is a whole increment."""
    cell = _LABEL.sub("", cell or "")
    if three := _THREE_COUNTS.fullmatch(cell):
        return is_refusal(three[4])
    if drive := partial_drive(cell):
        is_full = (TEST_DRIVE if is_whole_test else INCREMENT) <= drive.mm <= INCREMENT + TEST_DRIVE
        return drive.mm != TEST_DRIVE and (not is_full or drive.blows >= REFUSAL_BLOWS)
    return bool(_MORE_THAN.fullmatch(cell) or _REFUSED.fullmatch(cell))


def about_count(cell: str | None, is_whole_test: bool) -> Iterator[Notice]:
    if is_refusal(cell, is_whole_test):
        yield about_refusals()
    elif _TWO_COUNTS.fullmatch(cell or ""):
        yield Notice(
            "n_range", Text("A range of blow counts such as 4 - 6 counts as its lower end.")
        )


def about_refusals() -> Notice:
    return Notice(
        "spt_refusal",
        Text(
            "Some tests were stopped short, as in >50 or 30/10 cm. Such a test counts as its "
            "blows, or as its rate per 0.3 m up to 50 if that is more."
        ),
    )


def _length_of(increment: str | None) -> float:
    drive = partial_drive(increment or "")
    return drive.mm if drive else INCREMENT

"""Numbers as people type them, with a decimal point or a decimal comma.

`hazard.io.numbers` reads whole columns by the same patterns.
"""

from __future__ import annotations

import math
import re
import unicodedata

from hazard.errors import InvalidInputError
from hazard.text import Text, quoted

# "1.234" and "1,234" are a little over one in one country, and over a thousand in another.
EITHER_WAY = r"^[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}$"
_LONGEST = 100
# For accelerations, periods, factors and the like, where "1.234" can only be a decimal.
BELOW_A_THOUSAND = (-999.999, 999.999)


def whole_pattern(group: str) -> str:
    """A whole number whose thousands are set apart by `group` or by spaces."""
    return rf"[1-9][0-9]{{0,2}}(?:[{group} ][0-9]{{3}})+"


def grouped_pattern(group: str) -> str:
    return rf"^[+-]?{whole_pattern(group)}$"


def decimals_pattern(mark: str) -> str:
    group = "." if mark == "," else ","
    return rf"^[+-]?(?:[0-9]*|{whole_pattern(group)})[{mark}][0-9]+(?:[eE][+-]?[0-9]+)?$"


_EITHER_WAY = re.compile(EITHER_WAY)
_WHOLE = re.compile(r"[+-]?[0-9]+[.,]?(?:[eE][+-]?[0-9]+)?")
_WRITTEN_WITH = {
    mark: re.compile(f"{decimals_pattern(mark)}|{grouped_pattern(group)}")
    for mark, group in (".,", ",.")
}


def readings_of(typed: str) -> tuple[float, ...]:
    """What `typed` can mean: no number, one, or the decimal and then the thousands reading."""
    if len(typed) > _LONGEST:
        return ()
    text = unicodedata.normalize("NFKC", typed).strip().replace("−", "-").replace("–", "-")
    if _EITHER_WAY.match(text):
        return float(text.replace(",", ".")), float(text[:-4] + text[-3:])
    if _WHOLE.fullmatch(text):
        number = float(text.replace(",", "."))
    elif mark := next((m for m, form in _WRITTEN_WITH.items() if form.match(text)), None):
        number = float(re.sub(rf"[^0-9eE+{mark}-]", "", text).replace(",", "."))
    else:
        return ()
    return (number,) if math.isfinite(number) else ()


def parse_number(typed: object, field: str | None, plausible: tuple[float, float]) -> float:
    """One typed number. `plausible` only settles "1.234"; the caller still checks the range."""
    if isinstance(typed, int | float) and not isinstance(typed, bool):
        try:
            return float(typed)
        except OverflowError:
            return math.inf if typed > 0 else -math.inf
    readings = readings_of(typed) if isinstance(typed, str) else ()
    if not readings:
        raise InvalidInputError(Text("{typed} is not a number.").format(typed=quoted(typed)), field)
    possible = [number for number in readings if plausible[0] <= number <= plausible[1]]
    if len(possible) > 1:
        message = Text(
            "{typed} can mean {small} or {large}, and both are possible here. Write thousands "
            "without a mark, or decimals with one more digit."
        ).format(typed=quoted(typed), small=possible[0], large=possible[1])
        raise InvalidInputError(message, field)
    return (possible or readings)[0]

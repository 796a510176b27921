"""The codes of regions. Kemendagri and BPS number them apart, with codes that look the same."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from enum import StrEnum
from functools import cache
from typing import NamedTuple
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

from hazard.positions.names import Place, PlaceLevel
from hazard.positions.regions import REGIONS_FOLDER, region_with_code
from hazard.text import Text
from hazard.validation import choose


class CodeScheme(StrEnum):
    """Whose codes: those of the Ministry of Home Affairs, or of the statistics agency."""

    KEMENDAGRI = "kemendagri"
    BPS = "bps"

    @property
    def owner(self) -> str:
        return "BPS" if self is CodeScheme.BPS else "Kemendagri"


_FORMS = {
    CodeScheme.KEMENDAGRI: re.compile(r"\d\d\.?\d\d(?:\.?\d\d(?:\.?\d{4})?)?", re.ASCII),
    # The United Nations' boundary files put ID before the code of BPS.
    CodeScheme.BPS: re.compile(r"(?:ID)?\d\d(\.?)\d\d(?:\1\d{3}(?:\1\d{3})?)?", re.ASCII),
}
_LEVELS = {4: PlaceLevel.REGENCY, 6: PlaceLevel.DISTRICT, 7: PlaceLevel.DISTRICT}
# Our list of BPS's codes is from before Papua was divided, and has none from here on but 94.
_NEW_IN_PAPUA = "92"
# A list may have a few mistyped codes, which happen to be those of the other scheme.
_LEAST_MAJORITY = 10


class CodeReading(NamedTuple):
    """What a code means in one scheme. `is_former` marks one that Kemendagri has replaced.

    `place` is a parent of the region that the code names, where that has no match in our list.
    """

    digits: str
    scheme: CodeScheme
    place: Place
    is_former: bool = False

    @property
    def is_exact(self) -> bool:
        return self.place.level is level_of_code(self.digits)

    @property
    def may_be_unlisted_bps(self) -> bool:
        """BPS numbered Papua's new provinces in another order, with codes that we do not have."""
        is_ours = self.scheme is CodeScheme.KEMENDAGRI
        is_new = self.digits >= _NEW_IN_PAPUA
        return is_ours and is_new and CodeScheme.BPS in schemes_by_form(self.digits)

    @property
    def text(self) -> Text:
        if self.is_former:
            text = Text("{code} is a former Kemendagri code.")
        else:
            text = Text("{code} is read as a code of {owner}.")
        if not self.is_exact:
            text += Text("Its own position is not known, so the region that holds it is used.")
        return text.format(code=self.digits, owner=self.scheme.owner)


def parse_scheme(typed: str | None) -> CodeScheme | None:
    return choose("code_scheme", typed, CodeScheme) if typed else None


def schemes_by_form(text: str) -> list[CodeScheme]:
    """Those whose codes are written like this."""
    return [scheme for scheme, form in _FORMS.items() if form.fullmatch(text.strip())]


def level_of_code(text: str) -> PlaceLevel:
    return _LEVELS.get(sum(map(str.isdigit, text)), PlaceLevel.VILLAGE)


def as_typed(cell: str) -> str:
    """A spreadsheet turns 3201 into "3201.0" or "3,201", and 32.10 into "32.1" or "32,1"."""
    text = normalize("NFKC", cell[:40]).strip().lstrip("'").replace(",", ".")
    if re.fullmatch(r"\d(?:\d\d)?(?:[. ]\d{3})+", text):
        return re.sub("[. ]", "", text)
    text = re.sub(r"(?<=^\d\d\.\d)$", "0", text)
    return re.sub(r"(?<=\d{4})\.0$", "", text)


def readings_of_code(text: str) -> list[CodeReading]:
    """One for each scheme that has this code."""
    digits, readings = re.sub(r"\D", "", text), []
    for scheme in schemes_by_form(text):
        if scheme is CodeScheme.KEMENDAGRI and (place := region_with_code(digits)):
            readings.append(CodeReading(digits, scheme, place))
        elif place := _look_up("bps" if scheme is CodeScheme.BPS else "former", digits):
            readings.append(CodeReading(digits, scheme, place, scheme is CodeScheme.KEMENDAGRI))
    return readings


def scheme_of_list(rows: Iterable[Sequence[CodeReading]]) -> CodeScheme | None:
    """From the rows that fit only one scheme, if they are of one mind."""
    single = (readings[0] for readings in rows if len(readings) == 1)
    votes = Counter(reading.scheme for reading in single if not reading.may_be_unlisted_bps)
    first, second = sorted(CodeScheme, key=lambda scheme: -votes[scheme])
    return first if votes[first] >= max(_LEAST_MAJORITY * votes[second], 1) else None


def _look_up(table: str, digits: str) -> Place | None:
    theirs, ours = _crosswalk(table)
    at = int(theirs.searchsorted(int(digits)))
    is_listed = at < len(theirs) and str(theirs[at]) == digits
    return region_with_code(str(ours[at])) if is_listed else None


@cache
def _crosswalk(table: str) -> NDArray[np.int64]:
    """Other codes in order, and ours. They are stored as steps, which compress well."""
    with np.load(REGIONS_FOLDER / f"{table}_codes.npz") as stored:
        return np.asarray(stored["steps"].cumsum(axis=1))

"""What is known of existing buildings, and what follows: their period and their edition."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from enum import IntFlag, StrEnum, auto

import numpy as np

from hazard.arrays import Bools, Floats, Indices
from hazard.errors import InvalidInputError
from hazard.standard.base_shear import HEIGHT_RANGE, approximate_period
from hazard.standard.editions import EDITIONS, Edition
from hazard.standard.systems import parse_system
from hazard.text import Text

# The years of the editions, the oldest first. An edition counts from the year after its date.
YEARS = np.array(sorted(map(int, EDITIONS)))
FIRST_YEAR = int(YEARS[0]) + 1
OLDER = -1  # in place of an index into `YEARS`

_YEARS_TO_BUILD = 2
# Ta = 0.1 N holds for frames of up to 12 storeys that are at least 3 m high (7.8.2.1).
_SECONDS_A_STOREY, _MOST_STOREYS, _STOREY_HEIGHT = 0.1, 12, 3.0
_USUAL_STOREY_HEIGHTS = (2.0, 10.0)
_USUAL_PERIOD_RATIOS = (1 / 3, 4.0)
_FRAME = parse_system("concrete-special-moment-frame")
_YEAR_OF_A_CODE = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")

_ANY_YEAR = (1500.0, date.today().year + 1.0)
FACTS = {
    "year": (Text("year of construction"), _ANY_YEAR),
    "design_year": (Text("year of design"), _ANY_YEAR),
    "design_edition": (Text("design edition"), (1900.0, float(YEARS[-1]))),
    "storeys": (Text("number of storeys"), (1.0, 200.0)),
    "height": (Text("height in m"), HEIGHT_RANGE),
    "period": (Text("period in s"), (0.02, 15.0)),
    "importance": (Text("importance factor I of 2002"), (1.0, 2.0)),
}
DATING = ("year", "design_year", "design_edition")


class PeriodBasis(StrEnum):
    """Where two spectra are compared.

    Attributes:
        GIVEN: At the period that was given.
        STOREYS: At 0.1 s a storey.
        HEIGHT: At Ta of a concrete moment frame.
        PLATEAU: No period is known, and the plateau gives the larger ratio.
        ONE_SECOND: No period is known, and SD1 (or Ar) gives the larger ratio.
    """

    GIVEN = "given"
    STOREYS = "storeys"
    HEIGHT = "height"
    PLATEAU = "plateau"
    ONE_SECOND = "one_second"


BASES = tuple(PeriodBasis)


class Remark(IntFlag):
    """What a demand ratio rests on, as one number. A code is the name in lower case."""

    ESTIMATED_RATIO = auto()
    RATIO_ON_INFERRED_ZONE = auto()
    NEAR_A_CHANGE = auto()
    MAY_BE_OLDER = auto()
    AT_LEAST_THE_LOW_END = auto()
    EDITION_DISAGREES_WITH_YEAR = auto()
    DESIGNED_AFTER_BUILT = auto()
    HEIGHT_DISAGREES_WITH_STOREYS = auto()
    PERIOD_DISAGREES_WITH_SIZE = auto()
    HEIGHT_ASSUMED = auto()
    IMPORTANCE_ASSUMED = auto()
    SOIL_ASSUMED = auto()
    BAD_YEAR = auto()
    BAD_DESIGN_YEAR = auto()
    BAD_DESIGN_EDITION = auto()
    BAD_STOREYS = auto()
    BAD_HEIGHT = auto()
    BAD_PERIOD = auto()
    BAD_IMPORTANCE = auto()


Remarked = tuple[Remark, Bools]


@dataclass(frozen=True)
class ExistingBuildings:
    """An array for each of `FACTS`, with NaN where it is not given or cannot be used."""

    facts: Mapping[str, Floats]
    unusable: Mapping[str, Bools]

    @classmethod
    def of(cls, count: int, given: Mapping[str, Floats]) -> ExistingBuildings:
        """NaN means not given. A value out of range, infinity included, is set aside."""
        facts, unusable = {}, {}
        for name, (_, (low, high)) in FACTS.items():
            values = given.get(name, np.full(count, np.nan))
            unusable[name] = (values < low) | (values > high)
            facts[name] = np.where(unusable[name], np.nan, values)
        return cls(facts, unusable)

    @property
    def is_dated(self) -> Bools:
        return np.asarray(~np.isnan([self.facts[name] for name in DATING]).all(axis=0))

    def editions(self) -> tuple[Indices, Indices]:
        """The earliest and the latest that each may have been designed to, in `YEARS`."""
        stated = self.facts["design_edition"]
        exact, has_none = _in_force(stated + 1), np.isnan(stated)
        earliest, latest = self._editions_by_year()
        return np.where(has_none, earliest, exact), np.where(has_none, latest, exact)

    def periods(self) -> tuple[Floats, Indices]:
        """T in s, and its basis in `BASES`. Where nothing gives T, NaN and the plateau."""
        given, storeys = self.facts["period"], self.facts["storeys"]
        period = np.where(np.isnan(given), self._period_by_size(), given).round(6)
        found = {
            PeriodBasis.GIVEN: ~np.isnan(given),
            PeriodBasis.STOREYS: storeys <= _MOST_STOREYS,
            PeriodBasis.HEIGHT: ~np.isnan(period),
        }
        codes = list(map(BASES.index, found))
        return period, np.select(list(found.values()), codes, BASES.index(PeriodBasis.PLATEAU))

    def remarks(self) -> Iterator[Remarked]:
        """On the facts that were set aside or assumed, and on those that contradict each other."""
        facts = self.facts
        for name, rows in self.unusable.items():
            yield Remark[f"BAD_{name.upper()}"], rows
        (earliest, latest), (stated, _) = self._editions_by_year(), self.editions()
        has_year = ~(np.isnan(facts["year"]) & np.isnan(facts["design_year"]))
        is_outside = (stated < earliest) | (stated > latest)
        yield Remark.EDITION_DISAGREES_WITH_YEAR, has_year & is_outside
        yield Remark.DESIGNED_AFTER_BUILT, facts["design_year"] > facts["year"]
        for remark, ratio, (low, high) in (
            (
                Remark.HEIGHT_DISAGREES_WITH_STOREYS,
                facts["height"] / facts["storeys"],
                _USUAL_STOREY_HEIGHTS,
            ),
            (
                Remark.PERIOD_DISAGREES_WITH_SIZE,
                facts["period"] / self._period_by_size(),
                _USUAL_PERIOD_RATIOS,
            ),
        ):
            yield remark, (ratio < low) | (ratio > high)
        only_storeys = np.isnan(facts["height"]) & np.isnan(facts["period"])
        yield Remark.HEIGHT_ASSUMED, only_storeys & (facts["storeys"] > _MOST_STOREYS)

    def _editions_by_year(self) -> tuple[Indices, Indices]:
        designed, built = self.facts["design_year"], self.facts["year"]
        earliest, latest = (
            _in_force(np.where(np.isnan(designed), built - lead, designed))
            for lead in (_YEARS_TO_BUILD, 0)
        )
        return earliest, latest

    def _period_by_size(self) -> Floats:
        storeys, height = self.facts["storeys"], self.facts["height"]
        height = np.where(np.isnan(height), _STOREY_HEIGHT * storeys, height)
        of_a_frame = approximate_period(_FRAME.ct, _FRAME.x, height)
        return np.where(storeys <= _MOST_STOREYS, _SECONDS_A_STOREY * storeys, of_a_frame)


def check_today(edition: Edition, field: str) -> None:
    """The newest edition that is asked for gives today's demand, so it cannot be the first."""
    if int(edition.year) == YEARS[0]:
        message = Text(
            "With an existing building, the edition that you choose gives today's demand, so it "
            "cannot be {year}. The edition of the design follows from the building's year."
        )
        raise InvalidInputError(message.format(year=edition.year), field)


def edition_year(typed: object) -> float:
    """The year of an edition, or of a code before them such as "SNI 1726-1989". Else infinity."""
    years = {int(year) for year in _YEAR_OF_A_CODE.findall(str(typed)[:100])}
    year = years.pop() if len(years) == 1 else np.inf
    return float(year) if year < YEARS[0] or year in YEARS else np.inf


def _in_force(years: Floats) -> Indices:
    """`OLDER` before the first edition, and for NaN."""
    return np.asarray(np.greater.outer(years, YEARS).sum(axis=1) + OLDER, np.intp)

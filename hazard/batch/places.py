"""Sites that are given by the name or the code of a place."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np
import polars as pl

from hazard.atlas.atlas import Atlas
from hazard.batch.angles import Pair, Pairs, read_pairs, read_pairs_singly
from hazard.batch.row_messages import RowMessages, distinct, messages_on
from hazard.errors import InvalidInputError
from hazard.io.headings.sites import PLACE_ROLES
from hazard.io.numbers import is_blank
from hazard.positions.addresses import Address
from hazard.positions.codes import CodeReading, CodeScheme, readings_of_code, scheme_of_list
from hazard.positions.names import Place
from hazard.positions.resolving import Position, is_code, resolve_address, resolve_position
from hazard.sites.evaluation import Evaluation
from hazard.sites.inputs import UNRECOGNISED
from hazard.sites.outcomes import Status
from hazard.sites.regencies import regency_range
from hazard.standard.category import Risk
from hazard.standard.soil import Soil

# Near spellings take many times as long to find as a name, so only the first failures get them.
_MOST_SUGGESTIONS = 200
_BETWEEN_CELLS = "\x1f"
_SPREAD = dict.fromkeys(("ss_min", "ss_max", "s1_min", "s1_max"), pl.Float64())
REGENCY_COLUMNS: dict[str, pl.DataType] = {
    **_SPREAD,
    "sdc_min": pl.String(),
    "sdc_max": pl.String(),
}


@dataclass(frozen=True)
class NamedPlaces(RowMessages):
    """What each name was taken for. `regencies[i]` is the one that `texts[i]` names, if any."""

    regencies: list[Place | None]


class PlaceFinder:
    """Looks up each different name of a batch's part once.

    Where no scheme is stated, the codes that it has seen so far decide whose they are.
    """

    def __init__(self, atlas: Atlas) -> None:
        self._codes: dict[str, list[CodeReading]] = {}
        self._failures = 0
        self._range_of = lru_cache(maxsize=None)(partial(regency_range, atlas=atlas))

    def in_one_column(
        self, cells: pl.Series, read_shape: Callable[[str], Pair | None], scheme: CodeScheme | None
    ) -> Pairs:
        """Names and codes among coordinates, links, and what `read_shape` reads."""
        found: dict[str, Position] = {}
        codes = cells.filter(cells.str.contains(r"^\s*(?:ID)?\d\d[\d.]{2,11}\s*$")).unique()
        self._codes |= {code: readings_of_code(code) for code in codes}
        likely = scheme_of_list(self._codes.values())

        def parse(cell: str) -> Pair:
            resolve = partial(resolve_position, cell)
            if is_code(cell):
                resolve = partial(resolve_address, Address(cell.strip()), scheme, likely)
            return read_shape(cell) or self._resolved(resolve, cell, found)

        lat, lon, messages = read_pairs(cells, parse)
        return Pairs(lat, lon, [*messages, *_named_places(cells, found)])

    def in_columns(self, cells: pl.DataFrame, scheme: CodeScheme | None) -> Pairs:
        """A column for each of the levels, or for the code, that the table has."""
        roles = [role for role in PLACE_ROLES if role in cells]
        texts = [
            pl.col(role).cast(pl.String).str.replace_all(_BETWEEN_CELLS, " ") for role in roles
        ]
        levels = [pl.when(is_blank(text)).then(pl.lit("")).otherwise(text) for text in texts]
        joined = cells.select(pl.concat_str(levels, separator=_BETWEEN_CELLS)).to_series()
        joined = joined.replace(_BETWEEN_CELLS * (len(roles) - 1), None)
        found: dict[str, Position] = {}
        fields = [role.removeprefix("place_") for role in roles]
        addresses = {
            row: Address(**dict(zip(fields, row.split(_BETWEEN_CELLS), strict=True)))
            for row in joined.drop_nulls().unique()
        }
        if "code" in fields and not scheme:
            self._codes |= {each.code: each.fitting for each in addresses.values()}
        likely = scheme_of_list(self._codes.values())

        def parse(row: str) -> Pair:
            resolve = partial(resolve_address, addresses[row], scheme, likely)
            return self._resolved(resolve, row, found)

        lat, lon = np.full((2, cells.height), np.nan)
        messages = read_pairs_singly(joined, lat, lon, parse)
        return Pairs(lat, lon, [*messages, *_named_places(joined, found)])

    def regency_columns(
        self, evaluation: Evaluation, messages: Iterable[RowMessages]
    ) -> dict[str, pl.Series]:
        """The least and greatest values among the villages, for the rows that name a regency."""
        spreads: list[tuple[object, ...]] = [(None,) * len(REGENCY_COLUMNS)]
        which = np.zeros(len(evaluation), np.intp)
        for named in (message for message in messages if isinstance(message, NamedPlaces)):
            is_regency = np.array([place is not None for place in named.regencies])[named.which]
            wanted = is_regency & (evaluation.sites.soil[named.rows] != UNRECOGNISED)
            rows = named.rows[wanted]
            keys = np.c_[named.which[wanted], evaluation.soil[rows], evaluation.sites.risk[rows]]
            keys, inverse = np.unique(keys, axis=0, return_inverse=True)
            which[rows] = inverse.ravel() + len(spreads)
            for place, soil, risk in keys.tolist():
                regency, rules = named.regencies[place], evaluation.rules
                spread = self._range_of(regency, rules, soil=Soil(soil), risk=Risk(risk))
                spreads.append(tuple(getattr(spread, name, None) for name in REGENCY_COLUMNS))
        table = pl.DataFrame(spreads, REGENCY_COLUMNS, orient="row")[which]
        return {f"regency_{name}": table[name] for name in REGENCY_COLUMNS}

    def _resolved(
        self, resolve: Callable[..., Position], cell: str, found: dict[str, Position]
    ) -> Pair:
        try:
            position = resolve(suggest=self._failures < _MOST_SUGGESTIONS)
        except InvalidInputError:
            self._failures += 1
            raise
        if position.place is not None:
            found[cell] = position
        return position.lat, position.lon


def _named_places(cells: pl.Series, found: dict[str, Position]) -> Iterator[NamedPlaces]:
    if not found:
        return
    names, which = distinct(cells)
    positions = {at: found[name] for at, name in enumerate(names) if name in found}
    notes = {at: note for at, position in positions.items() if (note := position.note)}
    for said in messages_on(notes, which, Status.OK):
        regencies = [positions[at].regency for at in notes]
        yield NamedPlaces(said.status, said.rows, said.texts, said.which, regencies)

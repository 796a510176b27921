"""The parts of a result, held on disk until the last one settles the ranks."""

from __future__ import annotations

import pickle
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryFile

import polars as pl

from hazard.batch.existing.overview import overview_of
from hazard.batch.existing.ranking import NEEDED, Ranker, Ranking, ranks_of
from hazard.io.headings.buildings import name_column
from hazard.io.source import Part
from hazard.io.writers.overview import Overview
from hazard.text import Language


class HeldParts:
    """`names` maps our name for each result to its heading, and `given` are the input's."""

    def __init__(
        self, folder: Path, names: Mapping[str, str], given: Sequence[str], edition: str
    ) -> None:
        self.ranker = Ranker(edition)
        self._names, self._name_column = names, name_column(given)
        self._file, self._count = TemporaryFile(dir=folder), 0  # noqa: SIM115

    def add(self, part: Part) -> None:
        results = pl.DataFrame({name: part.frame[self._names[name]] for name in NEEDED})
        names = part.frame[self._name_column] if self._name_column else None
        self.ranker.add(results, part.rows, names)
        pickle.dump(part, self._file)
        self._count += 1

    def ranked(self) -> Iterator[Part]:
        ranks, heading = ranks_of(self.ranker.buildings["demand_ratio"]), self._names["rank"]
        self._file.seek(0)
        for _ in range(self._count):
            part: Part = pickle.load(self._file)
            own, ranks = ranks.head(part.frame.height), ranks.slice(part.frame.height)
            part.frame.replace_column(part.frame.get_column_index(heading), own.alias(heading))
            yield part

    def overview(self, ranking: Ranking, language: Language) -> Overview:
        return replace(overview_of(ranking, language), picture=self._picture)

    def close(self) -> None:
        self._file.close()

    def _picture(self) -> bytes | None:
        from hazard.batch.existing.picture import map_picture

        return map_picture(self.ranker.buildings)

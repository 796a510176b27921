"""The parts of a result, held on disk until the last one settles the ranks."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import polars as pl
import pyarrow as pa

from hazard.batch.existing.overview import overview_of
from hazard.batch.existing.ranking import NEEDED, Ranker, Ranking, ranks_of
from hazard.io.headings.buildings import name_column
from hazard.io.source import Part
from hazard.io.writers.cells import by_position
from hazard.io.writers.overview import Overview
from hazard.text import Language


class HeldParts:
    """`names` maps our name for each result to its heading, and `given` are the input's."""

    def __init__(
        self, folder: Path, names: Mapping[str, str], given: Sequence[str], edition: str
    ) -> None:
        self.ranker = Ranker(edition)
        self._names, self._name_column = names, name_column(given)
        self._folder = folder
        self._held: list[tuple[Path, Part]] = []

    def add(self, part: Part) -> None:
        results = pl.DataFrame({name: part.frame[self._names[name]] for name in NEEDED})
        names = part.frame[self._name_column] if self._name_column else None
        self.ranker.add(results, part.rows, names)
        path = self._folder / f"held-{len(self._held)}.arrow"
        table = by_position(part.frame).to_arrow(compat_level=pl.CompatLevel.newest())
        with path.open("wb") as file, pa.ipc.new_stream(file, table.schema) as stream:
            stream.write(table)
        self._held.append((path, replace(part, frame=part.frame.clear())))

    def ranked(self) -> Iterator[Part]:
        ranks = ranks_of(self.ranker.buildings["demand_ratio"])
        for path, part in self._held:
            with pa.OSFile(str(path)) as file:
                frame = pl.DataFrame(pa.ipc.open_stream(file).read_all())
            path.unlink()
            own, ranks = ranks.head(frame.height), ranks.slice(frame.height)
            frame.replace_column(part.frame.get_column_index(self._names["rank"]), own)
            frame.columns = part.frame.columns
            yield replace(part, frame=frame)

    def overview(self, ranking: Ranking, language: Language) -> Overview:
        return replace(overview_of(ranking, language), picture=self._picture)

    def _picture(self) -> bytes | None:
        from hazard.batch.existing.picture import map_picture

        return map_picture(self.ranker.buildings)

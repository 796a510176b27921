"""One batch, from the saved upload to the saved answer. This runs in a worker."""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import orjson
from pydantic import ValidationError

from hazard.atlas.atlas import Atlas
from hazard.batch import BatchOptions, Limits, evaluate_file
from hazard.errors import InvalidInputError
from hazard.io.headings import is_known_name
from hazard.io.kinds import Kind, kind_of
from hazard.io.opening import open_source
from hazard.text import Language
from hazard_api.http.batches import points
from hazard_api.http.batches.query import BatchQuery
from hazard_api.http.batches.receiving import Upload
from hazard_api.http.dependencies import REPEATED
from hazard_api.http.validation_errors import explain, located


@dataclass(frozen=True)
class Job:
    """`folder` is removed by the server, even if the worker had to be killed."""

    upload: Upload
    folder: Path
    query: BatchQuery
    language: Language
    limits: Limits

    def __call__(self, atlas: Atlas) -> Path:
        tempfile.tempdir = str(self.folder)
        source, in_body = self._source()
        query = self._merged_query(in_body)
        language = query.lang or self.language
        rows = self.folder / f"sites.{query.format}"
        options = query.options(language)
        _count_rows_first(source, options, self.limits)
        summary = evaluate_file(source, rows, options, self.limits, atlas=atlas)
        return _with_summary(rows, summary.to_dict(language)) if query.format == "json" else rows

    def _source(self) -> tuple[Path, Mapping[str, Any]]:
        """The file of sites, and the options that came with it."""
        if not self.upload.is_json:
            return self.upload.path, self.upload.fields
        document = points.read_document(self.upload.path)
        if document.get("type") in ("FeatureCollection", "Feature"):
            return self.upload.path, {}
        table = self.upload.path.with_name("points")
        points.table_of(document.pop("points", None), self.limits).write_parquet(table)
        return table, document

    def _merged_query(self, in_body: Mapping[str, Any]) -> BatchQuery:
        try:
            added = BatchQuery.model_validate(in_body).model_dump(exclude_unset=True)
        except ValidationError as error:
            raise InvalidInputError(*explain(located(error, "body"))) from None
        for name in sorted(self.query.model_fields_set & added.keys()):
            if added[name] != getattr(self.query, name):
                raise InvalidInputError(REPEATED.format(name=name), name)
        return self.query.model_copy(update=added)


def _count_rows_first(source: Path, options: BatchOptions, limits: Limits) -> None:
    """Text is read as it is evaluated, so a row too many would show only after all the work."""
    if limits.rows is None or kind_of(source) is not Kind.TEXT:
        return
    text = source.read_bytes()
    if max(text.count(b"\n"), text.count(b"\r")) >= limits.rows:
        for _ in open_source(source, is_known_name, options.reading, options.layer, limits).parts:
            pass


def _with_summary(rows: Path, summary: dict[str, Any]) -> Path:
    answer = rows.with_name("answer.json")
    with rows.open("rb") as listed, answer.open("wb") as file:
        file.write(b'{"summary":%b,"rows":' % orjson.dumps(summary))
        shutil.copyfileobj(listed, file)
        file.write(b"}")
    rows.unlink()
    return answer

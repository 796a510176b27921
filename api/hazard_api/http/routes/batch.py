"""Many sites at once."""

import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, TypedDict

import orjson
from fastapi import APIRouter, Depends, Query, Response
from fastapi.responses import FileResponse

from hazard.batch import FORMATS, BatchOptions, Limits, evaluate_file
from hazard.batch.summary import Summary
from hazard.io.headings.sites import is_known_name
from hazard.io.kinds import Kind, kind_of
from hazard.io.tables import open_source
from hazard_api.http.answers import answer
from hazard_api.http.batches import points
from hazard_api.http.batches.query import BatchParameters, BatchQuery
from hazard_api.http.dependencies import Lang, Maps, ServerSettings, checked_query
from hazard_api.http.responses import attachment
from hazard_api.http.schema import FORM_WITH_FILE
from hazard_api.http.workers.bodies import Upload, validated
from hazard_api.http.workers.jobs import Folder, Progress, long_job
from hazard_api.repeats import repeated

router = APIRouter(prefix="/v1", tags=["Sites"], dependencies=[Depends(checked_query)])

_POINTS = {"application/json": {"schema": {"$ref": "#/components/schemas/PointsIn"}}}
_ROWS = {
    "description": "The rows in their order, each with its own columns and then the results.",
    "content": {kind.partition(";")[0]: {} for name, kind in FORMATS.items() if name != "json"},
}


class Batch(TypedDict):
    """The results for a list of sites.

    Attributes:
        rows: The input's columns, then `status`, `message`, `quality`, `is_estimate`, `ss`, `s1`,
            `pga`, `sds` and `sd1` (in g), `sdc` and the rest, as in a batch's CSV.
    """

    summary: Summary
    rows: list[dict[str, Any]]


@router.post(
    "/batch",
    summary="Evaluate many sites",
    response_model=answer(Batch),
    responses={200: _ROWS},
    openapi_extra={"requestBody": {"required": True, "content": _POINTS | FORM_WITH_FILE}},
)
@long_job
def batch(
    upload: Upload,
    in_query: Annotated[BatchParameters, Query()],
    atlas: Maps,
    settings: ServerSettings,
    preferred: Lang,
    folder: Folder,
    progress: Progress,
) -> Response:
    """JSON points, or a file: CSV, XLSX, XLS, ODS, JSON, Parquet, GeoJSON, GeoPackage, KML, KMZ or
    a zipped shapefile.

    The answer is that of `sni-hazard batch`. A bad row gets its own `status` and `message`, and
    stops no other.
    """
    limits = Limits(settings.max_rows, int(settings.max_unpacked_mb * 1e6))
    source, in_body = _sites_and_options(upload, limits)
    query = _merged(in_query, validated(BatchQuery, in_body))
    language = query.lang or preferred
    options = query.options(language)
    _count_rows_first(source, options, limits)
    rows = folder / f"sites.{query.format}"
    summary = evaluate_file(source, rows, options, limits, lambda _, done: progress(done), atlas)
    if query.format == "json":
        return FileResponse(
            _with_summary(rows, summary.to_dict(language)), 200, {}, FORMATS["json"]
        )
    name = upload.file().stem if upload.file().parent != folder else "sites"
    headers = attachment(f"{name}-hazard.{query.format}")
    return FileResponse(rows, headers=headers, media_type=FORMATS[query.format])


def _sites_and_options(upload: Upload, limits: Limits) -> tuple[Path, Mapping[str, Any]]:
    sent = upload.file()
    if not upload.is_json:
        return sent, upload.fields
    document = points.read_document(sent)
    if document.get("type") in ("FeatureCollection", "Feature"):
        return sent, {}
    table = sent.with_name("points")
    points.write_table(document.pop("points", None), table, limits)
    return table, document


def _merged(in_query: BatchQuery, in_body: BatchQuery) -> BatchQuery:
    added = in_body.model_dump(exclude_unset=True)
    for name in sorted(in_query.model_fields_set & added.keys()):
        if added[name] != getattr(in_query, name):
            raise repeated(name)
    return in_query.model_copy(update=added)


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

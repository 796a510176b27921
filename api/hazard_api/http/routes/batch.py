"""Many sites at once."""

import asyncio
import tempfile
from collections.abc import AsyncIterator, Coroutine
from pathlib import Path
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Query, Request, Response
from fastapi.responses import FileResponse
from starlette.requests import ClientDisconnect
from starlette.types import Receive, Scope, Send

from hazard.batch import FORMATS, Limits
from hazard.errors import LimitExceededError
from hazard.text import Text
from hazard_api.http.batches.job import Job
from hazard_api.http.batches.query import BatchOut, BatchParameters
from hazard_api.http.batches.receiving import receive_upload
from hazard_api.http.batches.worker_pool import WorkerPool
from hazard_api.http.dependencies import checked_query
from hazard_api.http.language import language_of
from hazard_api.http.problems import RefusalError
from hazard_api.http.responses import attachment
from hazard_api.http.settings import Settings

router = APIRouter(prefix="/v1", tags=["Sites"])

_TOO_SLOW = Text(
    "The batch did not finish within this server's limit of {seconds} s. Send fewer rows, or use "
    "the command line.",
    "Batch tidak selesai dalam batas server ini, {seconds} detik. Kirim lebih sedikit baris, atau "
    "gunakan baris perintah.",
)
_STOPPING = Text(
    "The server is stopping. Send the batch again once it is back.",
    "Server sedang dihentikan. Kirim ulang batch setelah server kembali.",
)
_A_FILE = {"type": "string", "format": "binary"}
# The body is described here and not in the signature, or FastAPI would parse it in this process.
_BODY = {
    "required": True,
    "content": {
        "application/json": {"schema": {"$ref": "#/components/schemas/PointsIn"}},
        "multipart/form-data": {
            "schema": {"type": "object", "required": ["file"], "properties": {"file": _A_FILE}}
        },
    },
}
_ANSWERS: dict[int | str, dict[str, Any]] = {
    200: {
        "description": "The rows in their order, each with its own columns and then the results.",
        "content": {kind.partition(";")[0]: {} for name, kind in FORMATS.items() if name != "json"},
    },
    413: {"description": "The upload, its rows, its unpacked size or its time is past a limit."},
    429: {"description": "Too many batches are in hand. Try again after `Retry-After` seconds."},
}


class _Download(FileResponse):
    """A client that stops reading must not hold its batch's place for ever."""

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async with asyncio.timeout(scope["app"].state.settings.max_batch_seconds):
            await super().__call__(scope, receive, send)


async def _workspace(request: Request) -> AsyncIterator[Path]:
    """A place in the queue and a folder, both until the answer has been sent."""
    with request.app.state.workers.place():
        folder = tempfile.TemporaryDirectory(prefix="sni-hazard-", ignore_cleanup_errors=True)
        try:
            yield Path(folder.name)
        finally:
            await asyncio.to_thread(folder.cleanup)


@router.post(
    "/batch",
    summary="Evaluate many sites",
    response_model=BatchOut,
    responses=_ANSWERS,
    openapi_extra={"requestBody": _BODY},
)
async def batch(
    request: Request,
    query: Annotated[BatchParameters, Query()],
    folder: Annotated[Path, Depends(_workspace)],
) -> Response:
    """JSON points, or a CSV, TSV, XLSX, Parquet, GeoJSON, GeoPackage, KML, KMZ or zipped shapefile.

    The answer is that of `sni-hazard batch`. A bad row gets its own `status` and `message`, and
    stops no other.
    """
    settings: Settings = request.app.state.settings
    workers: WorkerPool = request.app.state.workers
    checked_query(request)
    limits = Limits(settings.max_rows, int(settings.max_unpacked_mb * 1e6))
    try:
        async with asyncio.timeout(settings.max_batch_seconds):
            upload = await receive_upload(request, folder / "upload")
            job = Job(upload, folder, query, language_of(request), limits)
            answer = await _unless_abandoned(request, workers.run(job))
    except TimeoutError:
        raise LimitExceededError(_TOO_SLOW.format(seconds=settings.max_batch_seconds)) from None
    except asyncio.CancelledError:
        raise RefusalError(503, _STOPPING) from None
    kind = answer.suffix[1:]
    headers = {} if kind == "json" else attachment(f"{upload.path.stem}-hazard.{kind}")
    return _Download(answer, media_type=FORMATS[kind], headers=headers)


async def _unless_abandoned(request: Request, work: Coroutine[Any, Any, Path]) -> Path:
    """Once the body has been read, the next message is the client's leaving."""
    working, leaving = asyncio.create_task(work), asyncio.ensure_future(request.receive())
    try:
        await asyncio.wait((working, leaving), return_when=asyncio.FIRST_COMPLETED)
        if not working.done():
            raise ClientDisconnect
        return working.result()
    finally:
        working.cancel()
        leaving.cancel()
        await asyncio.wait((working,))

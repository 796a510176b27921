"""Saving a request's body to disk as it arrives, without reading what it holds."""

from __future__ import annotations

import re
import shutil
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from fastapi import Request
from fastapi.concurrency import run_in_threadpool
from starlette.datastructures import UploadFile

from hazard.errors import InvalidInputError
from hazard.text import Text
from hazard_api.http.problems import RefusalError

_NOT_A_FORM = Text(
    'Send JSON points as application/json, or a file in the multipart field "file".',
    'Kirim titik JSON sebagai application/json, atau berkas dalam isian multipart "file".',
)
_NO_FILE = Text(
    'The form has no file in its field "file".', 'Formulir tidak memuat berkas pada isian "file".'
)


@dataclass(frozen=True)
class Upload:
    """`fields` are those that came beside the file in a form."""

    path: Path
    is_json: bool = False
    fields: Mapping[str, object] = field(default_factory=dict)


async def receive_upload(request: Request, folder: Path) -> Upload:
    folder.mkdir()
    media_type = request.headers.get("content-type", "").partition(";")[0].strip().lower()
    if media_type == "multipart/form-data":
        return await _receive_form(request, folder)
    if media_type in ("", "application/x-www-form-urlencoded"):
        raise RefusalError(415, _NOT_A_FORM, "body")
    path = folder / "sites"
    with path.open("wb") as file:
        async for chunk in request.stream():
            await run_in_threadpool(file.write, chunk)
    return Upload(path, is_json=media_type == "application/json")


async def _receive_form(request: Request, folder: Path) -> Upload:
    async with request.form(max_files=1, max_fields=50) as form:
        if not isinstance(sent := form.get("file"), UploadFile):
            raise InvalidInputError(_NO_FILE, "file")
        path = folder / _harmless_name(sent.filename or "")
        with path.open("wb") as file:
            await run_in_threadpool(shutil.copyfileobj, sent.file, file, 2**20)
        given = {name: form.getlist(name) for name in form if name != "file"}
        fields = {name: each if len(each) > 1 else each[0] for name, each in given.items()}
        return Upload(path, fields=fields)


def _harmless_name(name: str) -> str:
    """Recognisable in a message, but with nothing that a file system or GDAL would interpret."""
    last = re.split(r"[/\\]", name)[-1]
    plain = re.sub(r"[^\w .()-]", "_", last[-50:]).strip(" .")
    is_windows_device = re.match(r"(con|prn|aux|nul|com\d|lpt\d) *(\.|$)", plain, re.IGNORECASE)
    return f"_{plain}" if is_windows_device else plain or "sites"

"""A job's request body: saved unread by the server, and parsed in the worker."""

from __future__ import annotations

import asyncio
import codecs
import json
import re
import shutil
from collections.abc import AsyncGenerator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import orjson
from fastapi import Request
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, ValidationError
from starlette.datastructures import Headers, UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser

from hazard.errors import InvalidInputError
from hazard.text import Text
from hazard_api.http.problems import NOT_JSON, UNREADABLE_BODY, RefusalError, located
from hazard_api.repeats import refuse_repeats, repeated

Model = TypeVar("Model", bound=BaseModel)

_CHUNK = 2**20
_MOST_FILES = 200
_MOST_FIELDS = 100
_NOT_FOR_REPEATING = ("extra_forbidden", "too_long")


class _FormFields(dict[str, object]):
    """In these, a list is a field that was sent several times."""


@dataclass(frozen=True)
class Upload:
    """The files of a request. A body that is not a form is one file, in the field "file".

    Attributes:
        files: By form field. They keep the sender's names, and those of one field share a folder.
        fields: The form's other values. One that was given several times is a list.
        is_json: Whether the body was sent as application/json.
    """

    files: Mapping[str, list[Path]]
    fields: Mapping[str, object] = field(default_factory=dict)
    is_json: bool = False

    def file(self, name: str = "file") -> Path:
        if len(self.files.get(name, ())) != 1:
            raise InvalidInputError(
                Text('The form must have one file in its field "{name}".').format(name=name), name
            )
        return self.files[name][0]


@dataclass(frozen=True)
class Body:
    """A body as it came: in a file for a long job, in memory for a short one."""

    content: Path | bytes
    content_type: str
    query: Sequence[tuple[str, str]] = ()

    @classmethod
    async def receive(cls, request: Request, folder: Path | None) -> Body:
        content_type = request.headers.get("content-type", "")
        if folder is None:
            return cls(await request.body(), content_type)
        with (folder / "upload").open("wb") as file:
            async for chunk in request.stream():
                await asyncio.to_thread(file.write, chunk)
        return cls(folder / "upload", content_type, request.query_params.multi_items())

    @property
    def media_type(self) -> str:
        return self.content_type.partition(";")[0].strip().lower()

    def as_model(self, model: type[Model]) -> Model:
        # A page on any site may post plain text here without asking, so that is never parsed.
        is_json = self.media_type == "application/json" or self.media_type.endswith("+json")
        return validated(model, read_json(self.content) if is_json else "")

    def as_upload(self) -> Upload:
        if self.media_type in ("", "application/x-www-form-urlencoded"):
            raise RefusalError(
                415,
                Text('Send JSON as application/json, or a file in the multipart field "file".'),
                "body",
            )
        assert isinstance(self.content, Path), "only a long job takes an upload"
        if self.media_type != "multipart/form-data":
            return Upload({"file": [self.content]}, is_json=self.media_type == "application/json")
        try:
            return asyncio.run(_unpack_form(self.content, self.content_type, self.query))
        except InvalidInputError:
            raise
        except (MultiPartException, ValueError):
            raise RefusalError(400, UNREADABLE_BODY) from None
        finally:
            self.content.unlink()


def read_json(content: Path | bytes) -> Any:
    encoded = content.read_bytes() if isinstance(content, Path) else content
    try:
        document = orjson.loads(encoded.removeprefix(codecs.BOM_UTF8))
    except orjson.JSONDecodeError as error:
        raise InvalidInputError(NOT_JSON.format(error=str(error)), "body") from None
    if len(encoded) <= _CHUNK:  # orjson keeps the last of a repeated key, and json is slow
        with suppress(RecursionError):
            json.loads(encoded, object_pairs_hook=_once_each)
    return document


def _once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    refuse_repeats(pairs, ())
    return dict(pairs)


def validated(model: type[Model], document: object) -> Model:
    """A body or a form's fields as `model`, refused in the same words as by any other route."""
    try:
        return model.model_validate(document)
    except ValidationError as error:
        for fault in error.errors() if isinstance(document, _FormFields) else ():
            if isinstance(fault["input"], list) and fault["type"] not in _NOT_FOR_REPEATING:
                raise repeated(str(fault["loc"][0])) from None
        raise RequestValidationError(located(error, "body")) from None


async def _unpack_form(saved: Path, content_type: str, query: Sequence[tuple[str, str]]) -> Upload:
    async def chunks() -> AsyncGenerator[bytes, None]:
        with saved.open("rb") as file:
            for chunk in iter(partial(file.read, _CHUNK), b""):
                yield chunk

    headers = Headers({"content-type": content_type})
    parser = MultiPartParser(headers, chunks(), max_files=_MOST_FILES, max_fields=_MOST_FIELDS)
    form = await parser.parse()
    files: dict[str, list[Path]] = {}
    fields = _FormFields()
    try:
        for number, name in enumerate(form):
            sent = [value for value in form.getlist(name) if isinstance(value, UploadFile)]
            texts = list(dict.fromkeys(v for v in form.getlist(name) if isinstance(v, str)))
            in_query = {value for key, value in query if key == name}
            if (sent and any(texts)) or (in_query and any(texts) and in_query != set(texts)):
                raise repeated(name)
            refuse_repeats(((name, text) for text in texts), [name])
            if sent:
                files[name] = [_save(each, saved.with_name(f"field-{number}")) for each in sent]
            else:
                fields[name] = texts if len(texts) > 1 else texts[0]
    finally:
        await form.close()
    return Upload(files, fields)


def _save(sent: UploadFile, folder: Path) -> Path:
    name = _harmless_name(sent.filename or "")
    while (folder / name).exists():
        folder = folder.with_name(f"{folder.name}+")
    folder.mkdir(exist_ok=True)
    with (folder / name).open("wb") as file:
        shutil.copyfileobj(sent.file, file, _CHUNK)
    return folder / name


def _harmless_name(name: str) -> str:
    """Recognisable in a message, but with nothing that a file system or GDAL would interpret."""
    last = re.split(r"[/\\]", name)[-1]
    plain = re.sub(r"[^\w .()-]", "_", last[-50:]).strip(" .")
    is_windows_device = re.match(r"(con|prn|aux|nul|com\d|lpt\d) *(\.|$)", plain, re.IGNORECASE)
    return f"_{plain}" if is_windows_device else plain or "upload"

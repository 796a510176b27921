"""The one shape of every error: problem details, as in RFC 9457."""

from __future__ import annotations

import logging
from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, Field
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from hazard import errors
from hazard.positions.resolving import AmbiguousPlaceError
from hazard.text import Language, Text
from hazard_api.http.models import PlaceOut
from hazard_api.http.responses import Json
from hazard_api.http.validation_errors import explain
from hazard_api.http.wording import language_of

MEDIA_TYPE = "application/problem+json"
EXPECTED = (errors.HazardError, RequestValidationError, HTTPException, ClientDisconnect)

_log = logging.getLogger(__name__)


class Problem(BaseModel):
    """An error, as in RFC 9457."""

    type: str = Field(examples=["about:blank"])
    title: str = Field(description="The HTTP status in words.", examples=["Unprocessable Content"])
    status: int = Field(examples=[422])
    code: str = Field(description="The kind of error. Stable.", examples=["invalid_input"])
    detail: str = Field(
        description="What is wrong and how to correct it, in the language asked for.",
        examples=['"V" is not a risk category. Use I, II, III or IV.'],
    )
    field: str | None = Field(description="The input at fault, if one is.", examples=["risk"])
    candidates: list[PlaceOut] = Field([], description="With `ambiguous_place`: the namesakes.")


class RefusalError(HTTPException):
    """An answer other than success, for a cause that the library has no error for."""

    def __init__(
        self,
        status: int,
        text: Text,
        field: str | None = None,
        headers: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(status, text.en, headers)
        self.text, self.field = text, field


# The first class that matches decides.
_KINDS: dict[type[errors.HazardError], tuple[int, str]] = {
    errors.LimitExceededError: (413, "limit_exceeded"),
    AmbiguousPlaceError: (422, "ambiguous_place"),
    errors.InvalidPositionError: (422, "invalid_position"),
    errors.UnreadableFileError: (422, "unreadable_file"),
    errors.NoResultError: (422, "no_result"),
    errors.HazardError: (422, "invalid_input"),
}
_CODES = {
    400: "bad_request",
    404: "not_found",
    405: "method_not_allowed",
    413: "limit_exceeded",
    415: "unsupported_media_type",
    422: "invalid_input",
    429: "busy",
    500: "server_error",
    503: "stopping",
}
# Python renamed these two in 3.13; the answer should not depend on the interpreter.
_TITLES = {413: "Content Too Large", 422: "Unprocessable Content"}
UNREADABLE_BODY = Text(
    "The body cannot be read. Send JSON in UTF-8, or a well-formed multipart form.",
    "Isi permintaan tidak terbaca. Kirim JSON dalam UTF-8, atau formulir multipart yang utuh.",
)
_STOCK_DETAILS = {
    "Not Found": Text(
        "There is nothing at this address. /docs lists the routes.",
        "Tidak ada apa pun di alamat ini. Daftar rute ada di /docs.",
    ),
    "Method Not Allowed": Text(
        "This route does not take that method. The Allow header lists those that it takes.",
        "Rute ini tidak menerima metode itu. Metode yang diterima ada di header Allow.",
    ),
    "There was an error parsing the body": UNREADABLE_BODY,
}
_OUR_FAULT = Text(
    "The server failed to answer. The cause is in its log.",
    "Server gagal menjawab. Penyebabnya tercatat di log server.",
)


def problem_response(error: Exception, language: Language) -> Response:
    refusal = _as_refusal(error)
    status = refusal.status_code
    problem: dict[str, Any] = {
        "type": "about:blank",
        "title": _TITLES.get(status) or HTTPStatus(status).phrase,
        "status": status,
        "code": _CODES.get(status, "error"),
        "detail": _encodable(refusal.text.say(language)),
        "field": refusal.field and _encodable(refusal.field),
    }
    if isinstance(error, errors.HazardError) and status != 500:
        problem["code"] = _kind_of(error)[1]
    if isinstance(error, AmbiguousPlaceError):
        problem["candidates"] = [PlaceOut.of(place).model_dump() for place in error.candidates]
    return Json(problem, status, refusal.headers, MEDIA_TYPE)


def answer_errors_as_problems(app: FastAPI) -> None:
    async def handle(request: Request, error: Exception) -> Response:
        return problem_response(error, language_of(request))

    for kind in (*EXPECTED, Exception):
        app.add_exception_handler(kind, handle)


def _as_refusal(error: Exception) -> RefusalError:
    match error:
        case RefusalError():
            return error
        case errors.PackError():
            _log.error("%s", error)  # it names folders on the server
        case errors.HazardError():
            return RefusalError(_kind_of(error)[0], error.text, error.field)
        case RequestValidationError():
            return RefusalError(422, *explain(error.errors()))
        case HTTPException():
            detail = str(error.detail)
            text = _STOCK_DETAILS.get(detail, Text(detail, detail))
            return RefusalError(error.status_code, text, headers=error.headers)
        case ClientDisconnect():
            return RefusalError(400, Text("The request was cut off.", "Permintaan terputus."))
    return RefusalError(500, _OUR_FAULT)


def _kind_of(error: errors.HazardError) -> tuple[int, str]:
    return next(kind for cause, kind in _KINDS.items() if isinstance(error, cause))


def _encodable(text: str) -> str:
    """JSON can bring in half a surrogate pair, which UTF-8 cannot take back out."""
    return text.encode(errors="replace").decode()

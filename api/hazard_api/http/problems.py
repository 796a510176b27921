"""The one shape of every error: problem details, as in RFC 9457."""

from __future__ import annotations

import logging
from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, Field, ValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from hazard import errors
from hazard.building.questions import MissingInput, MissingInputError
from hazard.io.writers.atomic import CannotWriteError, is_out_of_room
from hazard.positions.resolving import AmbiguousPlaceError
from hazard.shapes import plain
from hazard.text import Language, Text, quoted
from hazard.validation import OBJECT_ERRORS, UNKNOWN_KEY_ERRORS, explain, first_error
from hazard_api.http.answers import answer
from hazard_api.http.place_model import PlaceOut
from hazard_api.http.responses import Json
from hazard_api.http.wording import language_of

MEDIA_TYPE = "application/problem+json"
EXPECTED = (errors.HazardError, RequestValidationError, HTTPException, ClientDisconnect, OSError)

_log = logging.getLogger(__name__)


MissingInputOut: Any = answer(MissingInput)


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
    choices: list[str] = Field([], description="If a file has several load cases: their names.")
    missing: list[MissingInputOut] = Field(
        [], description="All that a file from ETABS still lacks."
    )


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
    errors.OfficialServiceError: (502, "official_unavailable"),
    errors.HazardError: (422, "invalid_input"),
}
_CODES = {
    400: "bad_request",
    403: "forbidden",
    404: "not_found",
    405: "method_not_allowed",
    413: "limit_exceeded",
    415: "unsupported_media_type",
    422: "invalid_input",
    429: "busy",
    500: "server_error",
    502: "official_unavailable",
    503: "stopping",
    507: "no_storage",
}
# Python renamed these two in 3.13; the answer should not depend on the interpreter.
_TITLES = {413: "Content Too Large", 422: "Unprocessable Content"}
UNREADABLE_BODY = Text(
    "The body cannot be read. Send JSON in UTF-8, or a well-formed multipart form."
)
_STOCK_DETAILS = {
    "Not Found": Text("There is nothing at this address. /docs lists the routes."),
    "Method Not Allowed": Text(
        "This route does not take that method. The Allow header lists those that it takes."
    ),
    "There was an error parsing the body": UNREADABLE_BODY,
}
NOT_JSON = Text("The body is not valid JSON: {error}.")
NO_STORAGE = Text(
    "The server cannot write to its temporary folder, which may be full. Send less at a time, or "
    "tell the person who runs the server."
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
    if isinstance(error, errors.HazardError) and status < 500:
        problem["code"] = _kind_of(error)[1]
    if isinstance(error, AmbiguousPlaceError):
        problem["candidates"] = [PlaceOut.of(place).model_dump() for place in error.candidates]
    if isinstance(error, MissingInputError):
        problem["choices"] = error.choices
        problem["missing"] = plain(error.missing, language)
    return Json(problem, status, refusal.headers, MEDIA_TYPE)


def answer_errors_as_problems(app: FastAPI) -> None:
    async def handle(request: Request, error: Exception) -> Response:
        response = problem_response(error, language_of(request))
        if response.status_code == 405 and (methods := _methods_at(request)):
            response.headers["Allow"] = ", ".join(sorted(methods))
        return response

    for kind in (*EXPECTED, Exception):
        app.add_exception_handler(kind, handle)


def located(error: ValidationError, source: str) -> list[dict[str, Any]]:
    """The errors of a model that was validated by hand, as FastAPI would have listed them."""
    return [{**each, "loc": (source, *each["loc"])} for each in error.errors()]


def _methods_at(request: Request) -> set[str]:
    """Starlette lists only the methods of the first route at an address."""
    path = request.scope["path"].removeprefix(request.scope.get("root_path", ""))
    routes = (route for route in request.app.state.routes if route.path_regex.match(path))
    return {method for route in routes for method in route.methods}


def _as_refusal(error: Exception) -> RefusalError:
    match error:
        case RefusalError():
            return error
        case errors.PackError() | errors.StoreError():
            _log.error("%s", error)  # it names folders on the server
        case CannotWriteError() | OSError():
            _log.error("%s", error, exc_info=error)
            if not isinstance(error, OSError) or is_out_of_room(error):
                return RefusalError(507, NO_STORAGE)
        case errors.HazardError():
            return RefusalError(_kind_of(error)[0], error.text, error.field)
        case RequestValidationError():
            return RefusalError(422, *_explain(error.errors()))
        case HTTPException():
            detail = str(error.detail)
            text = _STOCK_DETAILS.get(detail, Text(detail, detail))
            return RefusalError(error.status_code, text, headers=error.headers)
        case ClientDisconnect():
            return RefusalError(400, Text("The request was cut off."))
    return RefusalError(500, Text("The server failed to answer. The cause is in its log."))


def _explain(faults: Sequence[Mapping[str, Any]]) -> tuple[Text, str]:
    """Pydantic's errors as one sentence, and the field that it is about."""
    fault = first_error(faults)
    if fault["type"] == "json_invalid":
        return NOT_JSON.format(error=fault["ctx"]["error"]), "body"
    field = _path(fault["loc"])
    if fault["type"] in UNKNOWN_KEY_ERRORS:
        return Text("{field} is not a known field. /docs lists them.").format(field=field), field
    if fault["type"] in OBJECT_ERRORS:
        return Text("{field} must be a JSON object, sent as application/json.").format(
            field=field
        ), field
    return explain(fault, field), field


def _path(location: Sequence[str | int]) -> str:
    """("body", "storeys", 2, "height_m") is storeys[2].height_m."""
    source, *steps = [step for step in location if step != "[key]"] or ("body",)
    path = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in steps)
    return quoted(path.removeprefix(".") or source, 120)[1:-1]


def _kind_of(error: errors.HazardError) -> tuple[int, str]:
    return next(kind for cause, kind in _KINDS.items() if isinstance(error, cause))


def _encodable(text: str) -> str:
    """JSON can bring in half a surrogate pair, which UTF-8 cannot take back out."""
    return text.encode(errors="replace").decode()

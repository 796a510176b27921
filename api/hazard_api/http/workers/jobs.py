"""Decorators that move a route into the worker pool.

    @router.post("/records/scale", response_model=answer(ScaledSuite))
    @long_job
    def scale_suite(question: ScalingQuestion, atlas: Maps, language: Lang) -> Response: ...

The route stays an ordinary function at the top level of its module. Its query, path and
dependencies are worked out by the server, and must be picklable. These parameters are filled in
the worker instead:

    a Pydantic model   the JSON body
    Maps               the worker's copy of the maps
    Upload             the files and fields of a form (long jobs)
    Folder             a temporary folder that lasts until the answer is sent (long jobs)
    Progress           `progress(0.4, Text(...))`, which `GET /v1/jobs/{name}` shows

It returns a `Response`, which may be a `FileResponse` of a file in its `Folder`.
"""

from __future__ import annotations

import asyncio
import inspect
import tempfile
from collections.abc import AsyncIterator, Callable, Coroutine, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import update_wrapper
from pathlib import Path
from typing import Annotated, Any, NamedTuple, Protocol, cast

from fastapi import Depends, Header, Request, Response
from fastapi.responses import FileResponse
from pydantic import BaseModel
from starlette.requests import ClientDisconnect
from starlette.types import Receive, Scope, Send

from hazard.atlas.atlas import Atlas
from hazard.errors import LimitExceededError
from hazard.official.asking import Failures, asking_by
from hazard.text import Language, Naming, Text, named_by
from hazard_api.http.asking import UnaskedError, ask_ministry
from hazard_api.http.body_limit import allow_upload
from hazard_api.http.dependencies import Maps
from hazard_api.http.problems import EXPECTED, RefusalError, problem_response
from hazard_api.http.wording import language_of, naming_of
from hazard_api.http.workers.bodies import Body, Upload
from hazard_api.http.workers.pool import Ticket
from hazard_api.http.workers.process import Result

Route = Callable[..., Response]
Endpoint = Callable[..., Coroutine[Any, Any, Response]]
Folder = Annotated[Path, "the job's temporary folder"]

_LARGEST_ANSWER_IN_MEMORY = 2**20
_JOB_NAME = "Any name that is hard to guess. `GET /v1/jobs/{name}` then shows the progress."


class Progress(Protocol):
    def __call__(self, fraction: float | None, step: Text | None = None) -> None:
        """Report how much is done, from 0 to 1 if that is known, and what is being done."""


@dataclass(frozen=True)
class Job:
    """A route that runs in a worker.

    Attributes:
        filled: The annotations of the parameters that the worker fills, by name.
    """

    route: Route
    is_long: bool
    filled: Mapping[str, Any]

    @property
    def body(self) -> type[BaseModel] | type[Upload] | None:
        return next(filter(_is_body, self.filled.values()), None)


def long_job(route: Route) -> Endpoint:
    """For work of seconds or minutes. It has the limits of a batch, and may take an upload."""
    return _endpoint_of(route, is_long=True)


def short_job(route: Route) -> Endpoint:
    """For work of up to about a second, on a small body. It never waits for a long job."""
    return _endpoint_of(route, is_long=False)


async def run_short_job(endpoint: Endpoint, request: Request, **arguments: object) -> Response:
    """For a route that sends only some of its requests to a worker."""
    async with request.app.state.workers.place(False) as ticket:
        return await endpoint(request, ticket, **arguments)


def job_of(endpoint: object) -> Job | None:
    return getattr(endpoint, "job", None)


def _is_body(annotation: object) -> bool:
    return inspect.isclass(annotation) and issubclass(annotation, BaseModel | Upload)


def _endpoint_of(route: Route, is_long: bool) -> Endpoint:
    async def endpoint(request: Request, ticket: Ticket, **arguments: object) -> Response:
        return await _answer(request, ticket, endpoint, arguments)

    parameters = inspect.signature(route, eval_str=True).parameters.values()
    filled = {
        each.name: each.annotation
        for each in parameters
        if _is_body(each.annotation) or each.annotation in (Maps, Folder, Progress)
    }
    keyword = inspect.Parameter.KEYWORD_ONLY
    place = Annotated[Ticket, Depends(_long_place if is_long else _short_place)]
    # FastAPI sees no body in this signature, or it would parse one in the server's process.
    shown = [
        inspect.Parameter("request", keyword, annotation=Request),
        *(each.replace(kind=keyword) for each in parameters if each.name not in filled),
        inspect.Parameter("ticket", keyword, annotation=place),
    ]
    update_wrapper(endpoint, route, ("__module__", "__name__", "__qualname__", "__doc__"))
    del endpoint.__dict__["__wrapped__"]
    vars(endpoint).update(__signature__=inspect.Signature(shown), job=Job(route, is_long, filled))
    return endpoint


async def _long_place(
    request: Request,
    x_job_name: Annotated[str | None, Header(description=_JOB_NAME)] = None,
) -> AsyncIterator[Ticket]:
    allow_upload(request)
    async with request.app.state.workers.place(True, x_job_name) as ticket:
        yield ticket


async def _short_place(request: Request) -> AsyncIterator[Ticket]:
    async with request.app.state.workers.place(False) as ticket:
        yield ticket


async def _answer(
    request: Request, ticket: Ticket, endpoint: Endpoint, arguments: Mapping[str, object]
) -> Response:
    state = request.app.state
    settings = state.settings
    seconds = settings.max_batch_seconds if ticket.is_long else settings.max_short_job_seconds
    try:
        async with asyncio.timeout(seconds) as limit:
            body = await Body.receive(request, ticket.folder)
            naming = naming_of(request.scope)
            call = _Call(endpoint, arguments, body, ticket.folder, language_of(request), naming)
            answer = await _unless_abandoned(request, state.workers.run(call, state.atlas, ticket))
            if isinstance(answer, _Unasked):
                limit.reschedule(None)  # asking has limits of its own
                ticket.state = "running"
                asking = ask_ministry(request, answer.keys, ticket.report)
                failures = await _unless_abandoned(request, asking)
                limit.reschedule(asyncio.get_running_loop().time() + seconds)
                call = replace(call, failures=failures, upload=answer.upload)
                again = state.workers.run(call, state.atlas, ticket)
                answer = cast(Response, await _unless_abandoned(request, again))
    except TimeoutError:
        raise LimitExceededError(
            Text(
                "The work did not finish within this server's limit of {seconds} s. Send less at a "
                "time, or use the command line."
            ).format(seconds=seconds)
        ) from None
    except asyncio.CancelledError:
        raise RefusalError(
            503, Text("The server is stopping. Send the request again when it is back.")
        ) from None
    return _TimedResponse(answer, seconds)


async def _unless_abandoned(request: Request, work: Coroutine[Any, Any, Result]) -> Result:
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


class _TimedResponse(Response):
    """A client that stops reading must not hold its job's place for ever."""

    def __init__(self, answer: Response, seconds: float) -> None:
        super().__init__(status_code=answer.status_code)
        self.raw_headers = answer.raw_headers
        self._answer, self._seconds = answer, seconds

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        with suppress(TimeoutError):  # the server closes a connection whose answer is unfinished
            async with asyncio.timeout(self._seconds):
                await self._answer(scope, receive, send)


class _Unasked(NamedTuple):
    """A worker's answer if the store lacks official values, with the form that it has unpacked."""

    keys: Sequence[int]
    upload: Upload | None


@dataclass(frozen=True)
class _Call:
    """One request, as it travels to the worker. Errors come back as finished problem answers.

    `failures` and `upload` are for a second run, after the ministry's service has been asked.
    """

    endpoint: Endpoint
    arguments: Mapping[str, object]
    body: Body
    folder: Path | None
    language: Language
    naming: Naming
    failures: Failures | None = None
    upload: Upload | None = None

    def __call__(self, atlas: Atlas, progress: Progress) -> Response | _Unasked:
        job = cast(Job, job_of(self.endpoint))
        # The server removes the folder even if this process has to be killed.
        tempfile.tempdir = str(self.folder) if self.folder else None
        with named_by(self.naming), asking_by(self._ask):
            try:
                filled = {
                    name: self._fill(kind, atlas, progress) for name, kind in job.filled.items()
                }
                return self._spilled(job.route(**self.arguments, **filled))
            except EXPECTED as error:
                return problem_response(error, self.language)
            except UnaskedError as error:
                uploads = (each for each in filled.values() if isinstance(each, Upload))
                return _Unasked(error.keys, next(uploads, None))

    def _ask(self, keys: Sequence[int]) -> Failures:
        if self.failures is None:
            raise UnaskedError(keys)
        return self.failures

    def _fill(self, annotation: Any, atlas: Atlas, progress: Progress) -> object:
        if annotation is Upload:
            return self.upload or self.body.as_upload()
        if _is_body(annotation):
            return self.body.as_model(annotation)
        if annotation is Progress:
            return progress
        return atlas if annotation == Maps else self.folder

    def _spilled(self, answer: Response) -> Response:
        """A large answer is sent from a file, a piece at a time, between other requests."""
        if not self.folder or len(getattr(answer, "body", b"")) <= _LARGEST_ANSWER_IN_MEMORY:
            return answer
        (self.folder / "answer").write_bytes(answer.body)
        return FileResponse(self.folder / "answer", answer.status_code, answer.headers)

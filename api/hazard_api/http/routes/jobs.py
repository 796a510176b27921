"""The progress of a long job."""

from typing import Annotated

from fastapi import APIRouter, Path, Request
from pydantic import BaseModel, Field

from hazard.text import Text
from hazard_api.http.dependencies import Lang
from hazard_api.http.problems import RefusalError
from hazard_api.http.workers.pool import State

router = APIRouter(prefix="/v1", tags=["Service"])


class JobOut(BaseModel):
    state: State
    fraction: float | None = Field(description="How much is done, 0 to 1. Null if not known.")
    step: str | None = Field(description="What is being done, in the language asked for.")


@router.get("/jobs/{name}", summary="Show the progress of a job")
async def job_progress(
    request: Request,
    name: Annotated[str, Path(description="The `X-Job-Name` header of the job's request.")],
    language: Lang,
) -> JobOut:
    """Ask while the job's own request is open. To cancel the job, close that request."""
    ticket = request.app.state.workers.find(name)
    if ticket is None:
        raise RefusalError(
            404, Text("No job has this name. It has ended, or it has not started yet."), "name"
        )
    step = ticket.step.say(language) if ticket.step else None
    return JobOut(state=ticket.state, fraction=ticket.fraction, step=step)

"""The storey model: modal analysis, response history and displacement-based design."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, Query, Response

from hazard.dynamics.displacement_design import DisplacementDesign, displacement_design
from hazard.dynamics.history import ResponseHistory, response_history
from hazard.dynamics.matrix import PerformanceMatrix, performance_matrix
from hazard.dynamics.modal import ModalAnalysis, modal_analysis
from hazard.text import Language
from hazard_api.http.answers import answer
from hazard_api.http.dependencies import Lang, Maps, checked_query
from hazard_api.http.dynamics_queries import (
    DesignQuestion,
    HistoryQuestion,
    MatrixQuestion,
    ModalQuestion,
)
from hazard_api.http.responses import Json
from hazard_api.http.workers.jobs import Progress, long_job, short_job
from hazard_maps.dynamics_plots import plot_dynamics
from hazard_maps.plots import picture
from hazard_maps.tables.dynamics import DynamicResult

_PICTURES = {"png": "image/png", "svg": "image/svg+xml"}
_OR_PICTURE: dict[int | str, dict[str, Any]] = {
    200: {"content": {media_type: {} for media_type in _PICTURES.values()}}
}

router = APIRouter(
    prefix="/v1", tags=["Buildings"], dependencies=[Depends(checked_query)], responses=_OR_PICTURE
)

Format = Annotated[
    Literal["json", "png", "svg"], Query(description="`png` and `svg` give the result's plot.")
]


@router.post(
    "/modal", response_model=answer(ModalAnalysis), summary="Modal analysis of a storey model"
)
@short_job
def modal(
    question: ModalQuestion, atlas: Maps, language: Lang, format: Format = "json"
) -> Response:
    """Modes, storey shears and drifts, as `sni-hazard modal --json` gives them."""
    return _answer(modal_analysis(**question.arguments(atlas)), format, language)


@router.post(
    "/history", response_model=answer(ResponseHistory), summary="Response history of a storey model"
)
@long_job
def history(question: HistoryQuestion, language: Lang, format: Format = "json") -> Response:
    """Peaks and performance levels, as `sni-hazard history --json` gives them without a site.

    A collapse is an answer, not an error: read `outcome`.
    """
    settings = question.model_dump(exclude={"building", "motions"})
    found = response_history(question.building, question.records(), **settings)
    return _answer(found, format, language)


@router.post(
    "/history/matrix",
    response_model=answer(PerformanceMatrix),
    summary="Performance by return period",
)
@long_job
def history_matrix(
    question: MatrixQuestion,
    atlas: Maps,
    language: Lang,
    progress: Progress,
    format: Format = "json",
) -> Response:
    """The performance matrix, as `sni-hazard history --json` gives it for a site."""
    arguments = question.arguments(atlas)
    found = performance_matrix(motions=question.records(), progress=progress, **arguments)
    return _answer(found, format, language)


@router.post(
    "/ddbd",
    response_model=answer(DisplacementDesign),
    summary="Displacement-based design of a frame",
)
@short_job
def ddbd(
    question: DesignQuestion, atlas: Maps, language: Lang, format: Format = "json"
) -> Response:
    """Base shear and storey forces for a drift, as `sni-hazard ddbd --json` gives them."""
    return _answer(displacement_design(**question.arguments(atlas)), format, language)


def _answer(result: DynamicResult, format: str, language: Language) -> Response:
    if format == "json":
        return Json(result.to_dict(language))
    return Response(picture(plot_dynamics(result, language), format), media_type=_PICTURES[format])

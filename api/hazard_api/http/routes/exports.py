"""A site's spectrum as a file, and its calculation report."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Path, Query, Response
from fastapi.responses import HTMLResponse
from pydantic import ConfigDict, Field

from hazard.atlas.atlas import Atlas
from hazard.building.model import Building
from hazard.sites.spectra import SpectrumKind
from hazard.text import Language
from hazard_api.http.building_queries import with_risk_of
from hazard_api.http.dependencies import Lang, Maps, SiteInQuery
from hazard_api.http.queries import LookupQuery, Question
from hazard_api.http.responses import attachment
from hazard_api.http.soil_queries import SoilLogIn
from hazard_api.http.workers.jobs import short_job
from hazard_maps.exports import MEDIA_TYPES, Format, Plot, export_site
from hazard_maps.report import DOCX_MEDIA_TYPE, LONGEST_TEXT, report_docx, report_html

router = APIRouter(prefix="/v1", tags=["Exports"])

_PROJECT = "The project's name, for the heading."
_ENGINEER = "Who made the calculation, for the signature block."
_VALUES_FROM = "Where your own `ss`, `s1`, `pga`, `tl` or `zone` came from, for the sources."
_OR_WORD: dict[int | str, dict[str, Any]] = {200: {"content": {DOCX_MEDIA_TYPE: {}}}}

ReportFormat = Annotated[Literal["html", "docx"], Query(description="`docx` is a Word file.")]


class ReportQuestion(Question):
    """A site as `/v1/lookup` takes it. A soil log and a building each add their chapters."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {
                    "site": {"lat": -2.99, "lon": 104.76, "site_class": "SD"},
                    "project": "Gedung Kantor",
                    "building": {
                        "system": "SRPMK",
                        "storeys": [{"height_m": 3.6, "weight_kn": 6500, "count": 6}],
                    },
                }
            ]
        }
    )

    site: LookupQuery
    project: str = Field("", description=_PROJECT, max_length=LONGEST_TEXT)
    engineer: str = Field("", description=_ENGINEER, max_length=LONGEST_TEXT)
    values_from: str = Field("", description=_VALUES_FROM, max_length=LONGEST_TEXT)
    soil_log: SoilLogIn | None = Field(default=None, description="In place of the site's class.")
    building: Building | None = None


@router.get(
    "/export/{format}",
    summary="Export a spectrum",
    response_class=Response,
    responses={200: {"content": {media_type: {} for media_type in MEDIA_TYPES.values()}}},
)
@short_job
def export_spectrum(
    format: Annotated[Format, Path(examples=["etabs"])],
    site: SiteInQuery,
    atlas: Maps,
    language: Lang,
    spectrum: Annotated[SpectrumKind, Query(description="The spectrum.")] = SpectrumKind.DESIGN,
    plot: Annotated[Plot, Query(description="What `png` and `svg` overlay.")] = Plot.CLASSES,
) -> Response:
    """The file that `sni-hazard export` writes. A site without this spectrum is a 422."""
    file = export_site(site.arguments() | {"atlas": atlas}, format, spectrum, plot, language)
    return Response(file.content, media_type=file.media_type, headers=attachment(file.name))


@router.get(
    "/report", summary="Write a calculation report", response_class=HTMLResponse, responses=_OR_WORD
)
@short_job
def site_report(
    site: SiteInQuery,
    atlas: Maps,
    language: Lang,
    project: Annotated[str, Query(description=_PROJECT, max_length=LONGEST_TEXT)] = "",
    engineer: Annotated[str, Query(description=_ENGINEER, max_length=LONGEST_TEXT)] = "",
    values_from: Annotated[str, Query(description=_VALUES_FROM, max_length=LONGEST_TEXT)] = "",
    format: ReportFormat = "html",
) -> Response:
    """One self-contained page that prints to one or two sheets of A4."""
    asked = ReportQuestion(site=site, project=project, engineer=engineer, values_from=values_from)
    return _report(asked, atlas, language, format)


@router.post(
    "/report", summary="Write a building's report", response_class=HTMLResponse, responses=_OR_WORD
)
@short_job
def building_report(
    asked: ReportQuestion, atlas: Maps, language: Lang, format: ReportFormat = "html"
) -> Response:
    """The same report, with a soil log, and with a building's verdict, checks and forces."""
    return _report(asked, atlas, language, format)


def _report(asked: ReportQuestion, atlas: Atlas, language: Language, format: str) -> Response:
    log = asked.soil_log.read() if asked.soil_log else None
    building = asked.building
    site = with_risk_of(building, asked.site) if building else asked.site
    result = site.lookup(atlas, log)
    written = (report_docx if format == "docx" else report_html)(
        result,
        language,
        project=asked.project,
        engineer=asked.engineer,
        values_from=asked.values_from,
        vs30=site.vs30,
        soil_log=log,
        building=building,
    )
    if format == "html":
        return HTMLResponse(written)
    name = f"sni{result.edition}-report{'-ESTIMATE' * result.is_estimate}.docx"
    return Response(written, media_type=DOCX_MEDIA_TYPE, headers=attachment(name))

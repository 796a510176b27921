"""One site: under one edition, or the editions side by side."""

from typing import Annotated

from fastapi import APIRouter, Query

from hazard.sites.spectra import SpectrumKind
from hazard_api.http.dependencies import ComparisonInQuery, Lang, Maps, SiteInQuery
from hazard_api.http.models import ComparisonOut, LookupOut
from hazard_api.http.responses import Json

router = APIRouter(prefix="/v1", tags=["Sites"])


@router.get("/lookup", response_model=LookupOut, summary="Look up a site")
def lookup(
    site: SiteInQuery,
    atlas: Maps,
    language: Lang,
    spectrum: Annotated[
        SpectrumKind, Query(description="The spectrum to list.")
    ] = SpectrumKind.DESIGN,
) -> Json:
    """Hazard values, design parameters and the spectrum, as `sni-hazard lookup --json` gives them.

    A sound question without an answer, such as a site abroad, is a 200 whose `status` says so.
    """
    return Json(site.lookup(atlas).to_dict(language, spectrum))


@router.get("/compare", response_model=ComparisonOut, summary="Compare the editions at a site")
def compare(site: ComparisonInQuery, atlas: Maps, language: Lang) -> Json:
    """A lookup under each edition, with their ratios, as `sni-hazard compare --json` gives them."""
    return Json(site.compare(atlas).to_dict(language))

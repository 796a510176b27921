"""The installed maps."""

from fastapi import APIRouter
from pydantic import BaseModel, Field

from hazard.atlas.atlas import bundled_packs
from hazard.atlas.layer import UNITS, Quality
from hazard.atlas.pack import Pack, translated
from hazard.text import Language
from hazard_api.http.dependencies import Lang, Maps

router = APIRouter(prefix="/v1", tags=["Maps"])


class InstalledLayerOut(BaseModel):
    quality: Quality = Field(examples=["digitised"])
    unit: str = Field(description="Empty for a coefficient or a zone.", examples=["g"])
    contours: list[float] = Field(description="The levels that the source map draws, if any.")


class InstalledMapOut(BaseModel):
    """One pack, with its provenance."""

    id: str = Field(examples=["sni2012"])
    edition: str = Field(examples=["2012"])
    bundled: bool = Field(description="False for a map that the operator imported.")
    name: str
    source: str
    licence: str
    method: str = Field(description="How the values were obtained from the source.")
    accuracy: str | None = Field(description="What is known of their error.")
    created: str | None = Field(description="When the pack was made, in ISO 8601.")
    layers: dict[str, InstalledLayerOut] = Field(description="By name: ss, s1, pga, zone, ...")


class InstalledMapsOut(BaseModel):
    maps: list[InstalledMapOut] = Field(
        description="Within an edition, the first map that has a value at a position gives it."
    )
    faults: list[InstalledMapOut] = Field(description="Imported faults. They have no edition.")


@router.get("/maps", summary="List the installed maps")
async def installed_maps(atlas: Maps, language: Lang) -> InstalledMapsOut:
    """Every map that this server answers from, with its provenance and accuracy."""
    return InstalledMapsOut(
        maps=[_described(pack, language) for pack in atlas.packs],
        faults=[_described(pack, language) for pack in atlas.fault_packs],
    )


def _described(pack: Pack, language: Language) -> InstalledMapOut:
    about = translated(pack.provenance, language)
    layers = {
        name: InstalledLayerOut(
            quality=entry.quality, unit=UNITS.get(name, ""), contours=[*entry.contours]
        )
        for name, entry in pack.entries.items()
    }
    return InstalledMapOut(
        id=pack.folder.name,
        edition=about.edition,
        bundled=pack in bundled_packs(),
        name=about.name,
        source=about.source,
        licence=about.licence,
        method=about.method,
        accuracy=about.accuracy or None,
        created=about.created or None,
        layers=layers,
    )

"""The viewer's Maps tab: checking a file, and installing or removing a map. Not part of the API.

The server keeps nothing between the check and the installation. A picture's check returns the
files of its pack, which the page sends back. Any other file is simply sent again.
"""

from pathlib import Path
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Request, Response
from pydantic import BaseModel, ConfigDict, Field
from pydantic import Json as JsonText

import hazard
from hazard.atlas.layer import Quality
from hazard.atlas.pack import Pack
from hazard.atlas.store import install_pack
from hazard.errors import InvalidInputError, PackError
from hazard.text import Language, Text
from hazard_api.http.dependencies import RELOADS_MAPS, Lang
from hazard_api.http.install_guard import FROM_OWN_VIEWER, why_locked
from hazard_api.http.responses import Json
from hazard_api.http.workers.bodies import Upload, validated
from hazard_api.http.workers.jobs import Folder, Progress, long_job, short_job

router = APIRouter(prefix="/viewer/maps", include_in_schema=False)

_CHANGES_MAPS = [FROM_OWN_VIEWER, RELOADS_MAPS]
_NOT_KEPT = {"Cache-Control": "no-store"}

_INSTALLING = Text("Installing the map")
_NOT_AS_CHECKED = Text(
    "This is not a map that was read from a picture here. Choose the picture again."
)


class _Choices(BaseModel):
    """The form's fields. They are arguments of `import_map`, or of `digitise_all`."""

    model_config = ConfigDict(extra="forbid")

    edition: str | None = None
    layer: str | None = None
    force: bool = False
    unit: str | None = None
    crs: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    page: int | None = Field(None, ge=1)
    spec: JsonText[dict[str, Any]] | None = None


async def _locked(request: Request) -> Text | None:
    return why_locked(request)


@router.get("")
@short_job
def maps_tab(locked: Annotated[Text | None, Depends(_locked)], language: Lang) -> Response:
    from hazard_maps import map_review

    answer = {
        "locked": locked and locked.say(language),
        "maps": map_review.installed(language, shows_folders=not locked),
        "choices": map_review.choices(),
    }
    return Json(answer, headers=_NOT_KEPT)


@router.post("/check", dependencies=[FROM_OWN_VIEWER])
@long_job
def check_map(upload: Upload, language: Lang, folder: Folder, progress: Progress) -> Response:
    from hazard_maps import map_review

    path = _main_file(upload)
    if not map_review.is_picture(path):
        progress(None, Text("Reading and checking the file"))
        return Json({"file": _import(upload, language, folder / "pack")}, headers=_NOT_KEPT)

    from hazard.mapping.digitising import digitise_all

    chosen = validated(_Choices, upload.fields)
    options = chosen.model_dump(include={"spec", "page", "edition", "layer", "force"})
    found = digitise_all(path, **options, progress=progress)
    pictures = [map_review.reviewed(each, language) for each in found]
    return Json({"pictures": pictures}, headers=_NOT_KEPT)


@router.post("/import", dependencies=_CHANGES_MAPS)
@long_job
def install_file(upload: Upload, language: Lang, progress: Progress) -> Response:
    progress(None, _INSTALLING)
    return Json({"id": _import(upload, language)["id"]})


@router.post("/digitised", dependencies=_CHANGES_MAPS)
@long_job
def install_digitised(upload: Upload, progress: Progress) -> Response:
    progress(None, _INSTALLING)
    sent = upload.files.get("file") or [upload.file()]
    try:
        pack = Pack(sent[0].parent)
        pack.check()
        attachments = {"spec.toml": pack.read("spec.toml")}
    except PackError:
        raise InvalidInputError(_NOT_AS_CHECKED, "file") from None
    if not pack.provenance.edition or any(
        entry.quality is not Quality.DIGITISED for entry in pack.entries.values()
    ):
        raise InvalidInputError(_NOT_AS_CHECKED, "file")
    layers = {name: pack.layer(name) for name in pack.entries}
    return Json({"id": install_pack(pack.provenance, layers, attachments).folder.name})


@router.delete("/{name}", dependencies=_CHANGES_MAPS)
@short_job
def remove_own_map(name: str) -> Response:
    hazard.remove_map(name)
    return Json({"id": name})


def _import(upload: Upload, language: Language, trial: Path | None = None) -> dict[str, Any]:
    options = validated(_Choices, upload.fields).model_dump(exclude={"page", "spec"})
    return hazard.import_map(_main_file(upload), **options, folder=trial).to_dict(language)


def _main_file(upload: Upload) -> Path:
    files = upload.files.get("file", [])
    if len(files) < 2:
        return upload.file()
    shapes = [path for path in files if path.suffix.lower() == ".shp"]
    if len(shapes) != 1:
        raise InvalidInputError(
            Text("Choose one file at a time, or the parts of one shapefile."), "file"
        )
    return shapes[0]

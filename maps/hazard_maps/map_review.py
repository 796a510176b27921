"""What the viewer's Maps tab shows: the installed maps, and a picture's reading."""

from __future__ import annotations

import io
import math
import re
from base64 import b64encode
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

from hazard.atlas.display import LEVELS
from hazard.atlas.layer import UNITS
from hazard.atlas.pack import write_pack
from hazard.errors import InvalidInputError
from hazard.mapping.importing.installed import list_maps
from hazard.standard.editions import EDITIONS
from hazard.text import Language, Text, mentions_in
from hazard.units import ACCELERATION

if TYPE_CHECKING:
    from PIL.Image import Image

    from hazard.mapping.digitising import Digitised, DigitisingError
    from hazard.mapping.digitising.result import Draft

_PICTURE_START = rb"\x89PNG|\xff\xd8\xff|%PDF"
# The digitiser opens only some of these, but its refusal is the one that helps with the others.
_PICTURE_SUFFIXES = (".png", ".jpg", ".jpeg", ".pdf", ".webp", ".gif", ".bmp", ".heic")
# Offered for a legend, besides the levels that we draw. Any other value can be typed.
_FURTHER_LEVELS = {"tl": (4, 6), "s1": (1.5, 2.0), "pga": (1.5, 2.0)}
_AREAS_OF_ONE_VALUE = ("tl",)


def installed(language: Language, shows_folders: bool) -> list[dict[str, Any]]:
    """Every map on disk. The cause of any damage names its folder."""
    listed = [each.to_dict(language) for each in list_maps()]
    for entry in listed:
        if entry["damage"] and not shows_folders:
            entry["damage"] = Text("This map is damaged.").say(language)
    return listed


def choices() -> dict[str, Any]:
    """What the tab's lists offer, so that a legend needs no typing."""
    return {
        "editions": {year: list(edition.layers) for year, edition in EDITIONS.items()},
        "layers": {
            name: {
                "unit": unit,
                "levels": sorted({*LEVELS[name], *_FURTHER_LEVELS.get(name, ())}),
                "is_exact": name in _AREAS_OF_ONE_VALUE,
            }
            for name, unit in UNITS.items()
        },
        "units": list(ACCELERATION.sizes),
    }


def is_picture(path: Path) -> bool:
    """Whether a file is for the digitiser, and not for the importer."""
    with path.open("rb") as file:
        start = file.read(8)
    return bool(re.match(_PICTURE_START, start)) or path.suffix.lower() in _PICTURE_SUFFIXES


def reviewed(found: Digitised | DigitisingError, language: Language) -> dict[str, Any]:
    """One map of a picture, with either its `refusal` or the files of its `pack` in Base64.

    Its `pictures` are turned anticlockwise by `turns` quarters, so that a sideways page is upright.
    """
    turns = _quarter_turns(found.draft)
    pictures = {
        name: _as_address(picture.rotate(90 * turns, expand=True))
        for name, picture in found.draft.pictures().items()
    }
    review = found.draft.as_json(language)
    review |= {"pictures": pictures, "turns": turns, "refusal": None, "pack": None}
    if not isinstance(found, InvalidInputError):
        return review | {"pack": _pack_files(found)}
    can_force = any(mention.name == "force" for mention in mentions_in(found.text.en))
    refusal = {"message": found.text.say(language), "field": found.field, "can_force": can_force}
    return review | {"refusal": refusal}


def _quarter_turns(draft: Draft) -> int:
    if draft.georeference is None:
        return 0
    to_pixels = ~draft.georeference.plane
    return round(math.atan2(to_pixels.d, to_pixels.a) / (math.pi / 2)) % 4  # where east points


def _as_address(picture: Image) -> str:
    """The picture travels inside the answer, so the server has no copy to serve later."""
    encoded = io.BytesIO()
    picture.save(encoded, "PNG", compress_level=1)
    return f"data:image/png;base64,{b64encode(encoded.getvalue()).decode()}"


def _pack_files(found: Digitised) -> dict[str, str]:
    attachments = {"spec.toml": found.draft.spec.as_toml().encode()}
    with TemporaryDirectory() as folder:
        write_pack(Path(folder), found.provenance, {found.name: found.layer}, attachments)
        return {path.name: b64encode(path.read_bytes()).decode() for path in Path(folder).iterdir()}

"""What digitising gives: a map to install, or a refusal. Both can be shown and corrected."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
from PIL import Image
from rasterio.features import rasterize

from hazard.arrays import Codes, Floats, Indices
from hazard.atlas.layer import Layer, ZoneLayer
from hazard.atlas.pack import Pack, Provenance
from hazard.atlas.sampling import bilinear
from hazard.atlas.store import install_pack
from hazard.errors import InvalidInputError
from hazard.mapping.digitising.georeference import Georeference, Residual, enlargement
from hazard.mapping.digitising.map_image import land_mask
from hazard.mapping.digitising.patches import UNREAD, around
from hazard.mapping.digitising.placing import CoastFit
from hazard.mapping.digitising.reference import BandAgreement
from hazard.mapping.digitising.spec import Band, Spec, as_hex
from hazard.text import Language, Text

SHOWN_SIDE = 2000  # pixels

_NOT_READ, _COAST = (110, 110, 110, 255), (255, 0, 200, 255)
_AT_SEA = 70  # the opacity of what is carried out over a plain sea


@dataclass(eq=False)
class Draft:
    """Everything that was found in a picture, as far as the work got.

    Attributes:
        spec: The spec, with the parts that were found. `spec.as_toml()` is a file to correct.
        size: The width and height of the picture, in the pixels that the spec counts in.
        original: The picture, reduced to at most 2000 pixels. Nothing stores it.
        georeference: Where the picture lies, if it was placed.
        coast: How the coastline agrees with it, if it was found.
        colours: The red, green and blue of each of the spec's bands, as found on the map.
        read: The index of the band read at each pixel of `original`, or -1.
        plain_sea: False if the bands run over the sea.
        layer: The grid or the zones, if they were made.
        agreement: The check against known values, if there are any on the map.
        share_read: The share of the Indonesian land in the picture that was read, from 0 to 1.
        warnings: What deserves a look before the map is used.
        limits_from: Who gave the limits of the bands: the "user", the PDF's "text", or the
            standard's usual "series".
        proposal: Limits that would fit the colours, if none was given. They are only a guess.
        legend_box: The left, top, right and bottom of the picture's own legend, if it was found.
    """

    spec: Spec
    size: tuple[int, int]
    original: Image.Image
    georeference: Georeference | None = None
    coast: CoastFit | None = None
    colours: Codes | None = None
    read: Indices | None = None
    plain_sea: bool = False
    layer: Layer | None = None
    agreement: BandAgreement | None = None
    share_read: float | None = None
    warnings: list[Text] = field(default_factory=list)
    limits_from: str | None = None
    proposal: tuple[float, ...] = ()
    legend_box: tuple[float, ...] | None = None

    @property
    def scale(self) -> float:
        """How many of the spec's pixels one pixel of `original` spans."""
        return self.size[0] / self.original.width

    @property
    def limits_note(self) -> Text | None:
        """Where the limits come from, unless it is the user."""
        return {
            "text": Text("The limits were taken from the text of the PDF."),
            "series": Text(
                "The limits are the standard's usual ones, as the colours and the known values fit "
                "them. If your legend has others, give them as `limits`."
            ),
        }.get(self.limits_from or "")

    def as_json(self, language: Language = "en") -> dict[str, Any]:
        """Plain data for a page or a report. Its "spec" can be changed and passed to `digitise`."""
        colours = [None] * len(self.spec.bands) if self.colours is None else self.colours.tolist()
        agreement, coast = self.agreement, self.coast
        weak = [number for number, _ in agreement.weak_bands] if agreement else []
        return {
            "spec": self.spec.as_document(),
            "size": list(self.size),
            "scale": self.scale,
            "bands": [
                {
                    "label": band.label.say(language),
                    "colour": colour and as_hex(colour),
                    "doubtful": band.is_doubtful or band.number in weak,
                }
                for band, colour in zip(self.spec.bands, colours, strict=True)
            ],
            "limits_from": self.limits_from,
            "limits_note": self.limits_note and self.limits_note.say(language),
            "proposal": list(self.proposal),
            "legend_box": self.legend_box and list(self.legend_box),
            "coast": coast
            and {
                "pieces": coast.pieces,
                "share": coast.share,
                "km": coast.km,
                "text": coast.text.say(language),
            },
            "agreement": agreement
            and asdict(agreement)
            | {
                "weak_bands": weak,
                "share": agreement.share,
                "is_good": agreement.is_good,
                "text": agreement.text.say(language),
            },
            "share_read": self.share_read,
            "warnings": [warning.say(language) for warning in self.warnings],
        }

    def pictures(self) -> dict[str, Image.Image]:
        """Pictures of one size, to lay over each other.

        Returns:
            "original"; and as far as the work got, with a clear background: "coastline", the true
            one; "read", the pixels that were read, with other land in grey; and "result", the
            band of the value that a lookup gives.
        """
        pictures = {"original": self.original}
        if self.georeference is None:
            return pictures
        shape = self.original.size[::-1]
        shown = self.georeference.of_part(enlargement(*np.divide(self.size, self.original.size)))
        land = land_mask(shown, shape)
        drawn = {
            "coastline": np.multiply.outer(
                around(np.maximum, land) & ~land, np.array(_COAST, np.uint8)
            )
        }
        if self.read is not None:
            drawn["read"] = self._painted(self.read)
            drawn["read"][land & (self.read == UNREAD)] = _NOT_READ
        if self.layer is not None:
            bands = _bands_of(_values_on(self.layer, shown, shape), self.spec.bands)
            drawn["result"] = self._painted(bands)
            drawn["result"][~land & (bands != UNREAD) & self.plain_sea, 3] = _AT_SEA
        return pictures | {name: Image.fromarray(pixels) for name, pixels in drawn.items()}

    def _painted(self, bands: Indices) -> Codes:
        assert self.colours is not None
        opaque = np.pad(self.colours, ((0, 0), (0, 1)), constant_values=255)
        pixels: Codes = np.pad(opaque, ((0, 1), (0, 0)))[bands]
        patterned = [index for index, band in enumerate(self.spec.bands) if band.pattern]
        pixels[::3, ::3][np.isin(bands[::3, ::3], patterned), :3] = 0
        return pixels


def _values_on(layer: Layer, georeference: Georeference, shape: tuple[int, ...]) -> Floats:
    if isinstance(layer, ZoneLayer):
        areas = [(georeference.on_pixels(zone.area), zone.number) for zone in layer.zones]
        return np.asarray(rasterize(areas, shape, fill=np.nan, dtype="float64"))
    lon, lat = georeference.position(*np.indices(shape, np.float64)[::-1].reshape(2, -1))
    return bilinear(layer.grid, [layer.value], lat, lon)[0].reshape(shape)


def _bands_of(values: Floats, bands: tuple[Band, ...]) -> Indices:
    found = np.full(values.shape, UNREAD, np.intp)
    for index, band in sorted(enumerate(bands), key=lambda each: each[1].low == each[1].high):
        found[(values >= band.low - 1e-9) & (values <= band.high + 1e-9)] = index
    return found


class DigitisingError(InvalidInputError):
    """A picture was opened, but cannot be trusted as a map. `draft` holds what was found."""

    def __init__(self, message: Text, field: str | None, draft: Draft) -> None:
        super().__init__(message, field)
        self.draft = draft

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.text, self.field, self.draft)


@dataclass(frozen=True, eq=False)
class Digitised:
    """A map read from a picture, which is not in use until it is installed.

    Attributes:
        name: The layer's name, such as "ss" or "zone".
        layer: The grid or the zones.
        provenance: What the installed map says about its origin and accuracy.
        residuals: How well the control points agree. Empty if the coastline placed the picture.
        share_read: The share of the Indonesian land in the picture that was read, from 0 to 1.
        draft: The spec as completed, the warnings, and pictures to check the result by.
    """

    name: str
    layer: Layer
    provenance: Provenance
    residuals: tuple[Residual, ...]
    share_read: float
    draft: Draft = field(repr=False)

    @property
    def agreement(self) -> BandAgreement | None:
        """The check against known values. None if there are too few on this map."""
        return self.draft.agreement

    @property
    def doubts(self) -> tuple[str, ...]:
        """The warnings in English. `draft.warnings` has both languages."""
        return tuple(warning.en for warning in self.draft.warnings)

    def install(self) -> Pack:
        """Add it to the installed maps. The pack keeps the spec, and nothing of the picture.

        Returns:
            The new pack. `remove_map` takes the name of its folder.
        """
        attachments = {"spec.toml": self.draft.spec.as_toml().encode()}
        return install_pack(self.provenance, {self.name: self.layer}, attachments)

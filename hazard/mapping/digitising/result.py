"""A digitised map, and the steps that make one."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass, field, replace
from pathlib import Path

from hazard.atlas.layer import Layer
from hazard.atlas.pack import Pack, Provenance
from hazard.atlas.store import install_pack
from hazard.errors import InvalidInputError
from hazard.mapping.digitising.georeference import Residual, fit_points
from hazard.mapping.digitising.grids import grid_layer
from hazard.mapping.digitising.legend import read_legend
from hazard.mapping.digitising.pictures import open_picture
from hazard.mapping.digitising.proof import Proof, make_proof
from hazard.mapping.digitising.reading import PixelBands, read_sheet
from hazard.mapping.digitising.sheet import Sheet, cut_sheet
from hazard.mapping.digitising.spec import Spec, read_spec
from hazard.mapping.digitising.warnings import doubts_about, share_read, stray_colour
from hazard.mapping.digitising.zones import zone_layer

_LEAST_SHARE = 0.1


@dataclass(frozen=True, eq=False)
class Digitised:
    """`share_read` is of the Indonesian land in the picture; `doubts` deserve a look before use."""

    name: str
    layer: Layer
    provenance: Provenance
    residuals: tuple[Residual, ...]
    share_read: float
    doubts: tuple[str, ...]
    _spec: Spec = field(repr=False)
    _sheet: Sheet = field(repr=False)
    _reading: PixelBands = field(repr=False)

    def proof(self) -> Proof:
        """What `hazard_maps.digitising_check` draws."""
        return make_proof(self._spec, self._sheet, self._reading, self.layer)

    def install(self) -> Pack:
        """Add it to the installed maps. The pack keeps the spec, and no copy of the picture."""
        attachments = {"spec.toml": self._spec.text.encode()}
        return install_pack(self.provenance, {self.name: self.layer}, attachments)


def digitise_files(picture: Path, spec_file: Path, page: int | None) -> Digitised:
    spec = read_spec(spec_file)
    spec = spec if page is None else replace(spec, page=page)
    georeference, residuals, doubts = fit_points(spec)
    whole = open_picture(picture, spec.page, spec.dpi)
    sheet = cut_sheet(whole, georeference, spec)
    reading = read_sheet(sheet, read_legend(whole, sheet, spec))
    share = share_read(sheet, reading)
    if share < _LEAST_SHARE:
        raise InvalidInputError(
            f"Only {share:.0%} of the land in {picture.name} could be read; check the control "
            f"points and the legend. {' '.join(stray_colour(sheet, reading))}".rstrip(),
            "spec",
        )
    layer = zone_layer(sheet, reading) if spec.layer == "zone" else grid_layer(sheet, reading)
    doubts += doubts_about(sheet, reading)
    provenance = _provenance(picture, spec, sheet, _accuracy(share, residuals))
    return Digitised(
        spec.layer, layer, provenance, residuals, share, tuple(doubts), spec, sheet, reading
    )


def _accuracy(share: float, residuals: tuple[Residual, ...]) -> str:
    position = (
        f"{len(residuals)} control points agree to {max(each.km for each in residuals):.1f} km"
        if len(residuals) > 3
        else "the position rests on 3 control points and is unchecked"
    )
    return f"{share:.0%} of the land was read and the rest filled in; {position}."


def _provenance(picture: Path, spec: Spec, sheet: Sheet, accuracy: str) -> Provenance:
    with picture.open("rb") as file:
        checksum = hashlib.file_digest(file, "sha256").hexdigest()
    origin = picture.name + (f", page {spec.page}" if spec.page else "")
    return Provenance(
        edition=spec.edition,
        name=spec.name or f"{spec.layer} digitised from {picture.stem}",
        source=spec.source or origin,
        licence=spec.licence or "Not stated; the picture's own terms apply.",
        method=(
            f"Digitised from {origin} (SHA-256 {checksum[:16]}…) at "
            f"{sheet.georeference.km_per_pixel:.1f} km a pixel, by the legend in spec.toml."
        ),
        accuracy=accuracy,
    )

"""Keeping the quality of values that came from sni-hazard itself, as in an export."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hazard.arrays import Bools, Codes, Floats
from hazard.atlas.atlas import Atlas, bundled_packs
from hazard.atlas.layer import GridLayer, Quality
from hazard.atlas.samples import NO_QUALITY, QUALITIES
from hazard.mapping.importing.request import Field, Request, symbol
from hazard.sites.labels import QUALITY_NAMES
from hazard.text import Text

_IMPORTED = QUALITIES.index(Quality.IMPORTED)
_PUBLISHED = QUALITIES.index(Quality.PUBLISHED)
_ESTIMATED = QUALITIES.index(Quality.ESTIMATED)
_EXTRAPOLATED = QUALITIES.index(Quality.EXTRAPOLATED)
_CODES = {
    word: QUALITIES.index(quality)
    for quality, name in QUALITY_NAMES.items()
    for word in (name.en, name.id)
}


@dataclass(frozen=True, eq=False)
class Trust:
    """The one quality of a layer, the values that it keeps, and those that were extrapolated."""

    quality: Quality
    kept: Bools
    extrapolated: Bools

    @property
    def fit_to_interpolate(self) -> Bools:
        """Interpolation would lose the mark of an extrapolated value, except in an estimate."""
        return self.kept & (~self.extrapolated | (self.quality is Quality.ESTIMATED))


def quality_codes(words: Iterable[object]) -> Codes:
    codes = [_CODES.get(str(word).strip().lower(), NO_QUALITY) for word in words]
    return np.array(codes, dtype=np.uint8)


def holds_qualities(column: str) -> bool:
    return column.lower().rpartition("_")[2] == "quality"


def quality_field(name: str, words: Iterable[object]) -> Field:
    """A column of qualities, coded as the raster exports code theirs."""
    meanings = {"flag_meanings": " ".join(QUALITIES)}
    return Field(name, lambda: quality_codes(words).astype(np.float64), meanings)


def companion(fields: Sequence[Field], field: Field, kind: str) -> Field | None:
    """The field that holds the `low`, `high` or `quality` of another."""
    by_name = {each.name.lower(): each for each in fields}
    alone = kind == "quality" or field.name == "value"
    return by_name.get(f"{field.name.lower()}_{kind}") or (by_name.get(kind) if alone else None)


def trust_of_field(
    request: Request, layer: str, values: Floats, field: Field, fields: Sequence[Field]
) -> Trust:
    """From the quality stored for each value, or else from the one in the field's metadata."""
    marks = companion(fields, field, "quality")
    if marks and "flag_meanings" in marks.tags:
        meanings = quality_codes([*marks.tags["flag_meanings"].split(), "none"])
        stored = np.nan_to_num(marks.read(), nan=len(meanings)).clip(0, len(meanings) - 1)
        codes = meanings[stored.astype(np.intp)]
    else:
        codes = np.full(values.shape, quality_codes([field.tags.get("quality")])[0])
    return trust_of(request, layer, codes, np.isfinite(values))


def trust_of(request: Request, layer: str, codes: Codes, known: Bools) -> Trust:
    """Never better than `imported`, nor than any value kept. Estimates give way to real values."""
    codes = np.where(codes == NO_QUALITY, _IMPORTED, np.maximum(codes, _IMPORTED))
    published = known & (codes == _PUBLISHED)
    if (known & ~published).any():
        known = known & ~published  # the bundled pack has them
    present = set(np.unique(codes[known]).tolist())
    real = {code for code in present if code < _ESTIMATED}
    kept = known
    if real and present - real and (_ESTIMATED in present or _IMPORTED in real):
        kept = known & (codes < _ESTIMATED)
        note = Text("{layer}: the values that the file marks as estimates are left out.")
        request.note("estimates_left_out", note.format(layer=symbol(layer)))
    quality = QUALITIES[max(real, default=_ESTIMATED)]
    if quality is not Quality.IMPORTED:
        text = Text("{layer}: the file marks its values as {quality}, and they stay so.").format(
            layer=symbol(layer), quality=QUALITY_NAMES[quality]
        )
        request.note("quality_kept", text)
    return Trust(quality, kept, kept & (codes == _EXTRAPOLATED))


def with_range_of_estimate(edition: str, name: str, layer: GridLayer) -> GridLayer:
    """An estimate that comes back gets the range and the cautions of the bundled one again."""
    bundled = Atlas(bundled_packs()).sample_nodes(edition, (name,), layer.grid)[name]
    shape = layer.grid.shape
    low, high = bundled.low.reshape(shape), bundled.high.reshape(shape)
    flags = bundled.flags.reshape(shape)
    no_data = np.where(np.isnan(layer.value), np.nan, 0)
    return replace(
        layer,
        low=np.fmin(low, layer.value if layer.low is None else layer.low) + no_data,
        high=np.fmax(high, layer.value if layer.high is None else layer.high) + no_data,
        flags=flags if layer.flags is None else flags | layer.flags,
    )

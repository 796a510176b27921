"""Layers from fields that share a lattice, whichever kind of file they came from."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from hazard.arrays import Floats
from hazard.atlas.layer import GridLayer, Layer, NodeFlag
from hazard.mapping.importing.lattice import Lattice
from hazard.mapping.importing.request import Field, FileLayers, Request, symbol
from hazard.mapping.importing.trust import companion, trust_of_field
from hazard.mapping.importing.values import ACCELERATIONS, PER_G, fields_to_import, read_values
from hazard.mapping.importing.zones import zones_of_pixels


def read_lattice(request: Request, lattice: Lattice, fields: Sequence[Field]) -> FileLayers:
    layers = {
        name: layer_on_lattice(request, name, lattice, field, fields)
        for name, field in fields_to_import(request, fields).items()
    }
    return FileLayers(layers, method_of(lattice))


def method_of(lattice: Lattice) -> str:
    size = f"A grid of {lattice.shape[1]} × {lattice.shape[0]} nodes"
    if lattice.in_wgs84:
        return f"{size}, kept node for node."
    return f"{size} in {lattice.crs.name}, resampled onto WGS 84."


def layer_on_lattice(
    request: Request, name: str, lattice: Lattice, field: Field, fields: Sequence[Field]
) -> Layer:
    value = read_values(request, name, field)
    trust = trust_of_field(request, name, value, field, fields)
    value = np.where(trust.kept, value, np.nan)
    if name == "zone":
        return zones_of_pixels(request, lattice, value, trust.quality)
    ends = _range(request, name, value, field, fields)
    marks = [trust.extrapolated.astype(np.float64)] if trust.extrapolated.any() else []
    grid, (value, *others) = lattice.regridded(request, [value, *ends, *marks])
    if np.isnan(value).all():
        raise request.refusal(f"it holds no value of {symbol(name)} over Indonesia.")
    flags = ((others.pop() > 0) * NodeFlag.EXTRAPOLATED).astype(np.uint8) if marks else None
    if not ends:
        return GridLayer(grid, value, trust.quality, flags=flags)
    low, high = np.minimum(others[0], value), np.maximum(others[1], value)
    return GridLayer(grid, value, trust.quality, low, high, flags)


def _range(
    request: Request, name: str, value: Floats, field: Field, fields: Sequence[Field]
) -> list[Floats]:
    """The low and the high end, if the file has both. A missing end is the value itself."""
    low, high = companion(fields, field, "low"), companion(fields, field, "high")
    if low is None or high is None:
        return []
    divisor = PER_G[request.unit or "g"] if name in ACCELERATIONS else 1
    ends = [(end.read() * end.scale + end.offset) / divisor for end in (low, high)]
    return [np.where(np.isfinite(end + value) & (end > 0), end, value) for end in ends]

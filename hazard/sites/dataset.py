"""A map as an xarray Dataset."""

from __future__ import annotations

from typing import Any

import numpy as np
import xarray as xr

from hazard.arrays import Codes
from hazard.atlas.atlas import Atlas, installed_atlas
from hazard.atlas.coverage import Ground, ground_at
from hazard.atlas.grid import NATIONAL_GRID
from hazard.atlas.layer import UNITS
from hazard.atlas.layer_files import DECIMALS
from hazard.atlas.samples import QUALITIES, Samples
from hazard.standard.choices import parse_edition
from hazard.standard.editions import DEFAULT_EDITION

_DIMENSIONS = ("lat", "lon")


def open_map(edition: str | int = DEFAULT_EDITION, *, atlas: Atlas | None = None) -> xr.Dataset:
    """The maps in use for an edition, on the national 0.05° grid.

    Args:
        edition: The year of the edition.
        atlas: The maps to read. By default, the installed ones.

    Returns:
        A Dataset over `lat` and `lon`, in WGS 84 degrees. Each layer, such as `ss` in g, comes
        with `_low`, `_high` and `_quality`. The range is the map's own, which faults do not
        widen. The grid also spans sea and foreign land, where `lookup` may give no answer;
        `ground` tells them apart.
    """
    chosen, atlas, grid = parse_edition(edition), atlas or installed_atlas(), NATIONAL_GRID
    lon, lat = np.meshgrid(grid.lons, grid.lats)
    ground = ground_at(lat.ravel(), lon.ravel())
    variables = {"ground": _coded(ground, [str(member.name).lower() for member in Ground])}
    for name, samples in atlas.sample_nodes(chosen.year, chosen.layers).items():
        if not np.isnan(samples.value).all():
            variables |= layer_variables(name, samples, UNITS[name])
    maps = [pack.provenance for pack in atlas.packs_of(chosen.year)]
    return xr.Dataset(
        variables,
        coords={
            "lat": ("lat", grid.lats, {"units": "degrees_north", "standard_name": "latitude"}),
            "lon": ("lon", grid.lons, {"units": "degrees_east", "standard_name": "longitude"}),
        },
        attrs={
            "title": f"Earthquake hazard for {chosen.title}",
            "edition": chosen.year,
            "crs": "EPSG:4326",
            "source": "\n".join(f"{p.name}. {p.source} {p.method}" for p in maps),
        },
    )


def layer_variables(name: str, samples: Samples, unit: str) -> dict[str, Any]:
    """A layer sampled at the nodes of the national grid, with its range and quality."""
    bands = {"": samples.value, "_low": samples.low, "_high": samples.high}
    attributes = {"units": unit or "1"}
    return {
        name + end: (_DIMENSIONS, band.round(DECIMALS).reshape(NATIONAL_GRID.shape), attributes)
        for end, band in bands.items()
    } | {f"{name}_quality": _coded(samples.quality, [*QUALITIES, "none"])}


def _coded(codes: Codes, meanings: list[str]) -> tuple[tuple[str, str], Any, dict[str, Any]]:
    """A variable of codes, described as the CF conventions ask."""
    attributes = {
        "flag_values": np.arange(len(meanings), dtype=np.int8),
        "flag_meanings": " ".join(meanings),
    }
    return _DIMENSIONS, codes.astype(np.int8).reshape(NATIONAL_GRID.shape), attributes

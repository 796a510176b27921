"""The maps in use, written for a GIS. Every value takes its quality along."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import shapely
import shapely.geometry
import xarray as xr
from pyproj import CRS

from hazard.atlas.atlas import Atlas, installed_atlas
from hazard.atlas.grid import NATIONAL_GRID
from hazard.atlas.isolines import contours_geojson
from hazard.atlas.layer import Quality, ZoneLayer
from hazard.atlas.layer_files import pixel_transform
from hazard.atlas.samples import QUALITIES
from hazard.errors import InvalidInputError
from hazard.io.writers.atomic import whole_or_nothing
from hazard.mapping.importing.fields import parse_layers
from hazard.mapping.importing.installed import FORCED_IMPORT
from hazard.sites.dataset import open_map
from hazard.sites.labels import ESTIMATE_MARK
from hazard.standard.choices import parse_edition
from hazard.standard.editions import DEFAULT_EDITION
from hazard.text import Text, quoted

_COMPANIONS = ("_low", "_high", "_quality")


def export_map(
    path: str | os.PathLike[str],
    edition: str | int = DEFAULT_EDITION,
    *,
    layer: str | Iterable[str] | None = None,
    atlas: Atlas | None = None,
) -> dict[str, Quality]:
    """Write the maps in use for a GIS, with the range and the quality of each value.

    Args:
        path: The file to write. Its suffix picks GeoTIFF (.tif), NetCDF (.nc) or contour lines
            (.geojson).
        edition: The edition whose maps are written.
        layer: Only these layers, as in "ss,s1". By default, all that have a map.
        atlas: The maps to write. By default, those that are installed.

    Returns:
        The least trusted quality in each layer written, extrapolation aside.
    """
    chosen, atlas, suffix = parse_edition(edition), atlas or installed_atlas(), Path(path).suffix
    if suffix.lower() not in _WRITERS:
        raise InvalidInputError(
            Text("{name} must end in .tif, .nc or .geojson.").format(name=quoted(Path(path).name)),
            "output",
        )
    asked = list(parse_layers(layer, chosen))
    names = [name for name in asked or chosen.layers if atlas.layers_of(chosen.year, name)]
    for name in [name for name in asked or chosen.required if name not in names]:
        raise InvalidInputError(
            Text("No installed {year} map has {layer}.").format(year=chosen.year, layer=name),
            "layer",
        )
    with whole_or_nothing(path) as draft:
        return _WRITERS[suffix.lower()](draft, atlas, chosen.year, names)


def _dataset(atlas: Atlas, edition: str, names: list[str]) -> tuple[xr.Dataset, dict[str, Quality]]:
    """The values first. Each also states its worst quality, in case it is copied out alone."""
    dataset = open_map(edition, atlas=atlas)
    for name in [name for name in names if name not in dataset]:
        raise InvalidInputError(
            Text("The {layer} map lies between the nodes of the 0.05° grid.").format(layer=name),
            "layer",
        )
    dataset = dataset[[*names, *(name + end for name in names for end in _COMPANIONS), "ground"]]
    worst = {}
    for name in names:
        codes = np.unique(dataset[f"{name}_quality"])
        worst[name] = _worst(QUALITIES[code] for code in codes if code < len(QUALITIES))
        dataset[name].attrs["quality"] = worst[name].value
    return dataset.assign_attrs(_warning(worst, atlas, edition)), worst


def _worst(qualities: Iterable[Quality]) -> Quality:
    origins = set(qualities) - {Quality.EXTRAPOLATED}
    return max(origins, key=QUALITIES.index, default=Quality.ESTIMATED)


def _warning(worst: dict[str, Quality], atlas: Atlas, edition: str) -> dict[str, str]:
    warnings = [ESTIMATE_MARK.en] if Quality.ESTIMATED in worst.values() else []
    for pack in atlas.packs_of(edition):
        if pack.provenance.caution and worst.keys() & pack.entries.keys():
            warnings.append(f"{pack.folder.name}: {FORCED_IMPORT.en}")
    return {"warning": ". ".join(warnings)} if warnings else {}


def _write_geotiff(path: Path, atlas: Atlas, edition: str, names: list[str]) -> dict[str, Quality]:
    dataset, worst = _dataset(atlas, edition, names)
    with rasterio.open(
        path,
        "w",
        driver="GTiff",
        width=NATIONAL_GRID.columns,
        height=NATIONAL_GRID.rows,
        count=len(dataset),
        dtype="float32",
        crs="EPSG:4326",
        transform=pixel_transform(NATIONAL_GRID),
        nodata=np.nan,
        compress="deflate",
        interleave="band",
        tiled=True,
    ) as raster:
        raster.update_tags(**{key: text for key, text in dataset.attrs.items() if key != "crs"})
        for band, (name, variable) in enumerate(dataset.items(), 1):
            raster.write(variable.to_numpy().astype(np.float32), band)
            raster.set_band_description(band, str(name))
            raster.update_tags(band, **variable.attrs)
    return worst


def _write_netcdf(path: Path, atlas: Atlas, edition: str, names: list[str]) -> dict[str, Quality]:
    dataset, worst = _dataset(atlas, edition, names)
    encoding: dict[Any, dict[str, Any]] = {name: {"zlib": True} for name in dataset}
    encoding |= {name: {"_FillValue": None} for name in dataset.coords}
    for variable in dataset.values():
        variable.attrs["grid_mapping"] = "spatial_ref"
    dataset["spatial_ref"] = xr.DataArray(0, attrs=CRS.from_epsg(4326).to_cf())
    dataset.assign_attrs(Conventions="CF-1.8").to_netcdf(path, engine="h5netcdf", encoding=encoding)
    return worst


def _write_geojson(path: Path, atlas: Atlas, edition: str, names: list[str]) -> dict[str, Quality]:
    features: list[dict[str, Any]] = []
    worst = {}
    for name in names:
        drawn = (
            _zone_features(atlas, edition)
            if name == "zone"
            else contours_geojson(atlas, edition, name)["features"]
        )
        if drawn:
            features += drawn
            worst[name] = _worst(Quality(feature["properties"]["quality"]) for feature in drawn)
    collection = {
        "type": "FeatureCollection",
        **_warning(worst, atlas, edition),
        "features": features,
    }
    path.write_text(json.dumps(collection, allow_nan=False) + "\n", encoding="utf-8")
    return worst


def _zone_features(atlas: Atlas, edition: str) -> list[dict[str, Any]]:
    """Zones go out as polygons, each cut back to where it governs."""
    features = []
    overruled: shapely.Geometry = shapely.Polygon()
    for layer in atlas.layers_of(edition, "zone"):
        assert isinstance(layer, ZoneLayer)
        for zone in sorted(layer.zones, key=lambda zone: -zone.number):
            area = shapely.make_valid(zone.area)
            governing, overruled = (
                shapely.difference(area, overruled),
                shapely.union(overruled, area),
            )
            if governing.area > 0:
                about = {"zone": zone.number, "edition": edition, "quality": layer.quality.value}
                outline = shapely.geometry.mapping(shapely.orient_polygons(governing))
                features.append({"type": "Feature", "properties": about, "geometry": outline})
    return features


_WRITERS: dict[str, Callable[[Path, Atlas, str, list[str]], dict[str, Quality]]] = {
    ".tif": _write_geotiff,
    ".tiff": _write_geotiff,
    ".nc": _write_netcdf,
    ".geojson": _write_geojson,
    ".json": _write_geojson,
}

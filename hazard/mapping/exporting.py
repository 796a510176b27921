"""The maps in use, written for a GIS. Every value takes its quality along."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import rasterio
import shapely
import shapely.geometry
import xarray as xr
from pyproj import CRS

from hazard.atlas.atlas import Atlas, installed_atlas
from hazard.atlas.display import UNCERTAINTY
from hazard.atlas.grid import NATIONAL_GRID
from hazard.atlas.layer import Quality, ZoneLayer
from hazard.atlas.layer_files import pixel_transform
from hazard.atlas.samples import QUALITIES
from hazard.errors import InvalidInputError
from hazard.io.writers.atomic import whole_or_nothing
from hazard.mapping.importing.installed import FORCED_IMPORT
from hazard.sites.dataset import layer_variables, open_map
from hazard.sites.design_layers import (
    CHANGES,
    DESIGN_UNITS,
    USUAL_CONDITIONS,
    SiteConditions,
    edition_before,
    layer_contours,
    no_design_values,
    sample_design_nodes,
    sources_of,
)
from hazard.sites.labels import ESTIMATE_MARK
from hazard.standard.category import CATEGORIES
from hazard.standard.choices import parse_edition
from hazard.standard.editions import DEFAULT_EDITION
from hazard.text import Text, quoted

_COMPANIONS = ("_low", "_high", "_quality")


def export_map(
    path: str | os.PathLike[str],
    edition: str | int = DEFAULT_EDITION,
    *,
    layer: str | Iterable[str] | None = None,
    site_class: str | None = None,
    risk: str | int = "II",
    atlas: Atlas | None = None,
) -> dict[str, Quality]:
    """Write the maps in use for a GIS, with the range and the quality of each value.

    Args:
        path: The file to write. Its suffix picks cloud-optimised GeoTIFF (.tif), NetCDF (.nc) or
            contour lines (.geojson).
        edition: The edition whose maps are written.
        layer: Only these layers, as in "ss,s1". By default, all that have a map. The design
            layers are "sds", "sd1", "sdc", "sds_change" and "sd1_change".
        site_class: The site class of the design layers. By default the soil is not known.
        risk: The risk category of the layer "sdc".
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
    conditions = SiteConditions.of(site_class, risk)
    installed = (name for name in chosen.layers if atlas.layers_of(chosen.year, name))
    names = layer_names(layer) or list(dict.fromkeys([*installed, *chosen.required]))
    require_layers(atlas, chosen.year, names, conditions)
    if UNCERTAINTY in names:
        raise InvalidInputError(
            Text("Export the layer ss: its low and high show the uncertainty."), "layer"
        )
    with whole_or_nothing(path) as draft:
        return _WRITERS[suffix.lower()](draft, _Maps(atlas, chosen.year, names, conditions))


def layer_names(typed: str | Iterable[str] | None) -> list[str]:
    listed = typed if isinstance(typed, str) else ",".join(typed or ())
    return list(dict.fromkeys(listed.lower().replace(",", " ").split()))


def require_layers(
    atlas: Atlas, edition: str, names: list[str], conditions: SiteConditions
) -> None:
    """Refuse layers that would be empty, and a site class that none of them would use."""
    for year, name in (source for each in names for source in sources_of(edition, each)):
        if not atlas.layers_of(year, name):
            message = Text("No installed {year} map has {layer}.").format(year=year, layer=name)
            raise InvalidInputError(message, "layer")
    if DESIGN_UNITS.keys().isdisjoint(names):
        if conditions != USUAL_CONDITIONS:
            message = Text(
                "These layers are for bedrock. `site_class` and `risk` need a design layer, such "
                'as `layer="sds"`.'
            )
            raise InvalidInputError(message, "layer")
    elif lacking := no_design_values(conditions):
        raise InvalidInputError(lacking, "site_class")


class _Maps(NamedTuple):
    atlas: Atlas
    edition: str
    names: list[str]
    conditions: SiteConditions

    def stated_for(self, name: str) -> dict[str, str]:
        """What a design layer assumes, to be written beside its values."""
        if name not in DESIGN_UNITS:
            return {}
        stated = {"site_class": self.conditions.soil.code, "risk": self.conditions.risk.name}
        if name == "sdc":
            stated["categories"] = ", ".join(f"{i} is {each}" for i, each in enumerate(CATEGORIES))
        return stated | ({"since": str(edition_before(self.edition))} if name in CHANGES else {})


def _dataset(maps: _Maps) -> tuple[xr.Dataset, dict[str, Quality]]:
    """The values first. Each also states its worst quality, in case it is copied out alone."""
    atlas, edition, names, conditions = maps
    dataset = open_map(edition, atlas=atlas)
    for name in DESIGN_UNITS.keys() & names:
        samples = sample_design_nodes(atlas, edition, name, conditions)
        dataset.update(layer_variables(name, samples, DESIGN_UNITS[name]))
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
        dataset[name].attrs |= {"quality": worst[name].value, **maps.stated_for(name)}
    return dataset.assign_attrs(_warning(worst, maps)), worst


def _worst(qualities: Iterable[Quality]) -> Quality:
    origins = set(qualities) - {Quality.EXTRAPOLATED}
    return max(origins, key=QUALITIES.index, default=Quality.ESTIMATED)


def _warning(worst: dict[str, Quality], maps: _Maps) -> dict[str, str]:
    warnings = [ESTIMATE_MARK.en] if Quality.ESTIMATED in worst.values() else []
    sources = {source for name in worst for source in sources_of(maps.edition, name)}
    for pack in maps.atlas.packs:
        held = {(pack.provenance.edition, name) for name in pack.entries}
        if pack.provenance.caution and held & sources:
            warnings.append(f"{pack.folder.name}: {FORCED_IMPORT.en}")
    return {"warning": ". ".join(warnings)} if warnings else {}


def _write_geotiff(path: Path, maps: _Maps) -> dict[str, Quality]:
    dataset, worst = _dataset(maps)
    with rasterio.open(
        path,
        "w",
        driver="COG",
        width=NATIONAL_GRID.columns,
        height=NATIONAL_GRID.rows,
        count=len(dataset),
        dtype="float32",
        crs="EPSG:4326",
        transform=pixel_transform(NATIONAL_GRID),
        nodata=np.nan,
        compress="deflate",
        blocksize=256,
        overview_resampling="nearest",  # the mean of two quality codes would be a third
    ) as raster:
        raster.update_tags(**{key: text for key, text in dataset.attrs.items() if key != "crs"})
        for band, (name, variable) in enumerate(dataset.items(), 1):
            raster.write(variable.to_numpy().astype(np.float32), band)
            raster.set_band_description(band, str(name))
            raster.update_tags(band, **variable.attrs)
    return worst


def _write_netcdf(path: Path, maps: _Maps) -> dict[str, Quality]:
    dataset, worst = _dataset(maps)
    encoding: dict[Any, dict[str, Any]] = {name: {"zlib": True} for name in dataset}
    encoding |= {name: {"_FillValue": None} for name in dataset.coords}
    for variable in dataset.values():
        variable.attrs["grid_mapping"] = "spatial_ref"
    dataset["spatial_ref"] = xr.DataArray(0, attrs=CRS.from_epsg(4326).to_cf())
    dataset.assign_attrs(Conventions="CF-1.8").to_netcdf(path, engine="h5netcdf", encoding=encoding)
    return worst


def _write_geojson(path: Path, maps: _Maps) -> dict[str, Quality]:
    features: list[dict[str, Any]] = []
    atlas, edition, names, conditions = maps
    worst = {}
    for name in names:
        if DESIGN_UNITS.get(name, "g") != "g":
            message = Text("The layer {layer} has no contour lines. Write it as .tif or .nc.")
            raise InvalidInputError(message.format(layer=name), "output")
        drawn = (
            _zone_features(atlas, edition)
            if name == "zone"
            else layer_contours(atlas, edition, name, conditions)["features"]
        )
        for feature in drawn:
            feature["properties"] |= maps.stated_for(name)
        if drawn:
            features += drawn
            worst[name] = _worst(Quality(feature["properties"]["quality"]) for feature in drawn)
    collection = {
        "type": "FeatureCollection",
        **_warning(worst, maps),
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


_WRITERS: dict[str, Callable[[Path, _Maps], dict[str, Quality]]] = {
    ".tif": _write_geotiff,
    ".tiff": _write_geotiff,
    ".nc": _write_netcdf,
    ".geojson": _write_geojson,
    ".json": _write_geojson,
}
GIS_SUFFIXES = tuple(_WRITERS)

"""NetCDF, classic or version 4."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any, Literal

import numpy as np
import xarray as xr
from pyproj import CRS
from pyproj.exceptions import ProjError

from hazard.arrays import Floats
from hazard.errors import HazardError
from hazard.io.headings.layers import layer_of_field, layers_named_in
from hazard.io.raster_files import check_hdf5
from hazard.io.reference_systems import check_stands_alone
from hazard.io.refusals import opened
from hazard.mapping.importing.extent import bounds_of, crs_of
from hazard.mapping.importing.grids import lattice_of, read_lattice, regular_axis
from hazard.mapping.importing.points import read_points
from hazard.mapping.importing.request import Field, FileLayers, Request
from hazard.mapping.importing.return_periods import telling_tags
from hazard.text import Text
from hazard.units import LENGTH

# What a coordinate's name or attributes may say, the most telling first.
_EASTWARD = ("projection_x_coordinate", "degrees_east", "longitude", "lon", "long", "bujur", "x")
_NORTHWARD = ("projection_y_coordinate", "degrees_north", "latitude", "lat", "lintang", "y")
_MOST_SLICES = 100


def read_netcdf(request: Request, engine: Literal["scipy", "h5netcdf"]) -> FileLayers:
    try:
        with warnings.catch_warnings(action="ignore"), opened(request.path) as file:
            if engine == "h5netcdf":
                check_hdf5(request.path, file)
                file.seek(0)
            with xr.open_dataset(
                file,
                engine=engine,
                mask_and_scale=False,
                decode_times=False,
                decode_timedelta=False,
            ) as dataset:
                return _read(request, dataset)
    except HazardError:
        raise
    except (OSError, ValueError, TypeError, LookupError, AttributeError, RuntimeError) as error:
        cause = Text("It is not valid NetCDF: it is damaged or cut short.")
        raise request.refusal(cause) from error


def _read(request: Request, dataset: xr.Dataset) -> FileLayers:
    request.check_edition(dataset.attrs.get("edition"))
    request.titles.extend(telling_tags(dataset.attrs))
    east, north = (_coordinate(request, dataset, words) for words in (_EASTWARD, _NORTHWARD))
    dims = tuple(dict.fromkeys([*north.dims, *east.dims]))
    request.check_size(max(east.size, north.size), "nodes")
    x, y = _positions(east), _positions(north)
    bounds = bounds_of(x[np.isfinite(x)], y[np.isfinite(y)])
    crs = crs_of(request, _declared_crs(request, dataset), bounds)
    values = dataset.drop_vars([east.name, north.name])
    if east.ndim == north.ndim == 1 and len(dims) == 2:
        across, up = regular_axis(x), regular_axis(y)
        if across and up and (up.size, across.size) == (len(y), len(x)):
            lattice, (rows, columns) = lattice_of(across, up, crs).cropped(request)
            order = np.argsort(up.index)[rows], np.argsort(across.index)[columns]
            values = values.isel(dict(zip(dims, map(_as_slice, order), strict=True)))
            return read_lattice(request, lattice, list(_fields(values, dims, lattice.shape)))
    request.check_size(int(np.prod([dataset.sizes[dim] for dim in dims])), "points")
    spread = xr.broadcast(xr.DataArray(x, dims=east.dims), xr.DataArray(y, dims=north.dims))
    x, y = (axis.transpose(*dims).to_numpy().ravel() for axis in spread)
    return read_points(request, x, y, crs, list(_fields(values, dims, x.shape)))


def _coordinate(request: Request, dataset: xr.Dataset, words: tuple[str, ...]) -> xr.DataArray:
    for word in words:
        for name, variable in dataset.variables.items():
            said = [name, *map(variable.attrs.get, ("standard_name", "units", "axis"))]
            if variable.ndim and word in [str(each).lower() for each in said]:
                return dataset[name]
    raise request.refusal(Text("It has no coordinates named lon and lat, or x and y."))


def _positions(coordinate: xr.DataArray) -> Floats:
    """A float32 104.7 means 104.7, not 104.69999695."""
    decoded = xr.decode_cf(xr.Dataset({"values": coordinate.variable.to_base_variable()}))
    stored = decoded["values"].to_numpy()
    short = stored.dtype.kind == "f" and stored.dtype.itemsize == 4
    in_metres = LENGTH.sizes["km" if coordinate.attrs.get("units") == "km" else "m"]
    return np.asarray((stored.astype(str) if short else stored).astype(np.float64) * in_metres)


def _as_slice(order: Any) -> Any:
    """Lazy files read a slice much faster than a list of indices."""
    step = 1 if order[-1] > order[0] else -1
    if (np.diff(order) != step).any():
        return order
    return slice(order[0], order[-1] + step if order[-1] + step >= 0 else None, step)


def _declared_crs(request: Request, dataset: xr.Dataset) -> CRS | None:
    for variable in dataset.variables.values():
        if variable.attrs.keys() & {"grid_mapping_name", "crs_wkt", "spatial_ref"}:
            for value in variable.attrs.values():  # pyproj takes a name for a definition too
                check_stands_alone(request.path, str(value))
            try:
                return CRS.from_cf(variable.attrs)
            except (ProjError, KeyError):
                return None
    authority, _, code = str(dataset.attrs.get("crs")).upper().partition(":")
    return CRS.from_epsg(code) if authority == "EPSG" and code.isdigit() else None


def _fields(dataset: xr.Dataset, dims: tuple[Any, ...], shape: tuple[int, ...]) -> Iterator[Field]:
    """A variable with a further dimension gives one field for each step along it."""
    for key, variable in dataset.data_vars.items():
        if not set(dims) <= set(variable.dims) or variable.dtype.kind not in "iuf":
            continue
        single = [dim for dim, size in variable.sizes.items() if size == 1 and dim not in dims]
        variable, name = variable.squeeze(single), _name_of(str(key), variable)
        further = [dim for dim in variable.dims if dim not in dims]
        if not further:
            yield _field(name, variable, dims, shape)
        elif len(further) == 1:
            for index, label in enumerate(variable[further[0]].to_numpy()[:_MOST_SLICES]):
                text = label.decode() if isinstance(label, bytes) else label
                yield _field(f"{name}:{text}", variable.isel({further[0]: index}), dims, shape)


def _name_of(key: str, variable: xr.DataArray) -> str:
    """GDAL and GMT call every variable Band1 or z, and put what it is in `long_name`."""
    title = str(variable.attrs.get("long_name", ""))
    return f"{key} ({title})" if layer_of_field(title) and not layers_named_in(key) else key


def _field(name: str, variable: xr.DataArray, dims: tuple[Any, ...], shape: Any) -> Field:
    attributes = variable.attrs
    scale, offset = attributes.get("scale_factor", 1), attributes.get("add_offset", 0)
    fixed = {key: each.item() for key, each in variable.coords.items() if not each.ndim}
    tags = {str(key): str(value) for key, value in (fixed | attributes).items()}
    read = partial(_stored, variable, dims, shape)
    return Field(name, read, tags, float(str(np.ravel(scale)[0])), float(str(np.ravel(offset)[0])))


def _stored(variable: xr.DataArray, dims: tuple[Any, ...], shape: tuple[int, ...]) -> Floats:
    stored = variable.load().transpose(*dims).to_numpy().reshape(shape)
    missing = np.zeros(shape, np.bool_)
    for key in variable.attrs.keys() & {"_FillValue", "missing_value"}:
        missing |= np.isin(stored, np.asarray(variable.attrs[key]).astype(stored.dtype))
    if variable.attrs.get("_Unsigned") == "true" and stored.dtype.kind == "i":
        stored = stored.astype(f"u{stored.dtype.itemsize}")
    return np.where(missing, np.nan, stored.astype(np.float64))

"""TABVAL.BIN, the grid of the ministry's desktop program.

The layout is known only from a third party's converter, so a file is called official only once it
agrees with the official points.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from hazard.arrays import Bools, Floats
from hazard.atlas.coverage import Ground, ground_at
from hazard.atlas.grid import Grid
from hazard.atlas.layer import GridLayer, Layer, Quality
from hazard.errors import UnreadableFileError
from hazard.mapping.importing.checks import COMPARED, Agreement, agreement_of
from hazard.mapping.importing.fields import ACCELERATIONS, FORCED_STRETCH, per_g, read_values
from hazard.mapping.importing.request import Field, FileLayers, Request, symbol
from hazard.quantities import PLAUSIBLE
from hazard.standard.editions import SNI_2019
from hazard.text import Text, joined

GRID = Grid(west=94.0, north=8.0, lon_step=0.1, lat_step=0.1, columns=481, rows=201)
COLUMNS = {"ss": 1, "s1": 2, "pga": 0, "tl": 5}
_NUMBERS_A_NODE = 6
SIZE = GRID.rows * GRID.columns * _NUMBERS_A_NODE * 8

_UNUSED_COLUMNS = [3, 4]
# The next map fills a gap, under its own quality, so only a grid that is mostly gaps is suspect.
_MOST_LAND_WITHOUT_DATA = 0.5
_MOST_LAND_OUT_OF_RANGE = 0.02
# A grid one node out of place may still be close at most points, but fits far better moved back.
_BETTER_FIT = 0.6


def read_tabval(request: Request) -> FileLayers:
    _check_kind(request)
    numbers = np.fromfile(request.path, "<f8")
    with np.errstate(all="ignore"):
        bands = _bands(numbers)
        in_g = {n: b / per_g(request.unit) if n in ACCELERATIONS else b for n, b in bands.items()}
        faults = [*_disagreements(in_g), *_implausibilities(in_g, numbers)]
        if faults:
            cause = Text("It fails the checks for the official grid. {faults}.").format(
                faults=joined(faults, "; ")
            )
            if diagnosis := _diagnosis(numbers):
                cause += diagnosis
            request.refuse_unless_forced(
                "not_official", cause, Text("it is installed as imported, not as official")
            )
        quality = Quality.IMPORTED if faults else Quality.OFFICIAL
        layers = _layers(request, bands, quality)
    return FileLayers(
        layers, Text("The 0.1° grid of the ministry's desktop program, kept node for node.")
    )


def _check_kind(request: Request) -> None:
    size = request.path.stat().st_size
    if size != SIZE:
        raise request.refusal(
            Text(
                "It has {size:,.0f} bytes, and TABVAL.BIN has {wanted:,.0f} (481 × 201 nodes of "
                "six float64)."
            ).format(size=float(size), wanted=float(SIZE))
        )
    if request.edition.map_year != SNI_2019.map_year:
        raise request.refusal(Text("TABVAL.BIN is the map of the 2019 edition."), "edition")
    if request.crs or any(request.layers.values()):
        raise request.refusal(
            Text("TABVAL.BIN has a fixed layout, so it takes no CRS and no field.")
        )


def _nodes(numbers: Floats) -> Floats:
    """The six numbers of a node, each as a north-up band. The file runs up each meridian."""
    return numbers.reshape(GRID.columns, GRID.rows, _NUMBERS_A_NODE).T[:, ::-1]


def _bands(numbers: Floats) -> dict[str, Floats]:
    """NaN for each zero, and for the whole of a node whose Ss is 0, which has no data."""
    nodes = _nodes(numbers)
    is_gap = (nodes == 0) | (nodes[COLUMNS["ss"]] == 0)
    return {name: np.where(is_gap[at], np.nan, nodes[at]) for name, at in COLUMNS.items()}


def _layers(request: Request, bands: dict[str, Floats], quality: Quality) -> dict[str, Layer]:
    layers: dict[str, Layer] = {}
    for name in request.layers or bands:
        try:
            values = read_values(request, name, Field(name, bands[name].copy))
        except UnreadableFileError:
            if name != "tl" or request.layers:
                raise
            request.note(
                "layer_left_out", Text("TL is left out, as its column holds no plausible periods.")
            )
        else:
            layers[name] = GridLayer(GRID, values, quality)
    return layers


def _disagreements(bands: dict[str, Floats]) -> list[Text]:
    found = {name: agreement_of(SNI_2019, name, GRID, bands[name]) for name in COMPARED}
    faults = [each.text for each in found.values() if each and not each.agrees]
    if not faults and found["ss"] and _fits_better_moved(bands["ss"], found["ss"]):
        return [
            Text("{agreement}, and far better when the grid is moved by one node").format(
                agreement=found["ss"].text
            )
        ]
    return faults


def _agreement_of_ss(ss: Floats) -> Agreement | None:
    return agreement_of(SNI_2019, "ss", GRID, ss)


def _fits_better_moved(ss: Floats, found: Agreement) -> bool:
    steps = [(down, across) for down in (-1, 0, 1) for across in (-1, 0, 1) if down or across]
    moved = (_agreement_of_ss(np.roll(ss, step, (0, 1))) for step in steps)
    return any(each and each.difference < _BETTER_FIT * found.difference for each in moved)


def _implausibilities(bands: dict[str, Floats], numbers: Floats) -> Iterator[Text]:
    land = _land()
    # The TL map does not cover the whole country. But TL in another column is a fault.
    may_lack_tl = not _nodes(numbers)[_UNUSED_COLUMNS].any()
    for name, band in bands.items():
        least, most = PLAUSIBLE[name]
        gaps, wrong = np.isnan(band[land]), (band[land] < least) | (band[land] > most)
        is_sparse = gaps.mean() > _MOST_LAND_WITHOUT_DATA and not (name == "tl" and may_lack_tl)
        if is_sparse or wrong.mean() > _MOST_LAND_OUT_OF_RANGE:
            yield Text("{layer} is missing or out of range on {share:.0%} of the land").format(
                layer=symbol(name), share=(gaps | wrong).mean()
            )
        elif (excessive := (band > most) & (band <= FORCED_STRETCH * most)).any():
            yield Text("{layer} reaches {highest:.3g}").format(
                layer=symbol(name), highest=band[excessive].max()
            )


def _land() -> Bools:
    lon, lat = np.meshgrid(GRID.lons, GRID.lats)
    return np.asarray(ground_at(lat, lon) == Ground.LAND)


def _diagnosis(numbers: Floats) -> Text | None:
    """Which other reading of the file would have agreed, if any."""
    numbers = np.where(numbers == 0, np.nan, numbers)
    nodes, column = _nodes(numbers), COLUMNS["ss"]
    ss = nodes[column]
    by_rows = numbers.reshape(GRID.rows, GRID.columns, _NUMBERS_A_NODE)[..., column]
    readings = {
        Text("It seems flipped north to south."): [ss[::-1]],
        Text("It seems flipped east to west."): [ss[:, ::-1], ss[::-1, ::-1]],
        Text("It seems transposed, with latitude in the outer loop."): [by_rows, by_rows[::-1]],
        Text("Its columns seem to be in another order."): list(np.delete(nodes, column, axis=0)),
        Text("Its bytes seem to be in big-endian order."): [ss.byteswap()],
    }
    found = _agreement_of_ss(ss)
    if found and found.agrees:
        return None
    if found:
        readings[
            Text("Its values seem to be {ratio:.3g} times the official ones.").format(
                ratio=1 + found.bias
            )
        ] = [ss / (1 + found.bias)]
    for cause, candidates in readings.items():
        if any((each := _agreement_of_ss(band)) and each.agrees for band in candidates):
            return cause
    return None

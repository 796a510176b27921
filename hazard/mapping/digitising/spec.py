"""The spec: what a user says about a picture, read from TOML and checked."""

from __future__ import annotations

import math
import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

from hazard.errors import InvalidInputError, LimitExceededError, UnreadableFileError
from hazard.mapping.digitising.tables import UNFILLED, Table
from hazard.standard.editions import EDITIONS
from hazard.text import quoted

MAX_SPEC_BYTES = 100_000
MAX_BANDS = 40
DEFAULT_DPI = 200
ZONES = range(1, 7)

_PER_G = {"g": 1.0, "%g": 100.0, "gal": 980.665}
_ACCELERATIONS = ("ss", "s1", "pga")
_HIGHEST_G = 6.0

Pixel = tuple[float, float]
Box = tuple[float, ...]


@dataclass(frozen=True, slots=True)
class ControlPoint:
    name: str
    pixel: Pixel
    lon: float
    lat: float


@dataclass(frozen=True, slots=True)
class Band:
    """One entry of the legend. A zone or an exact value has `low == high`."""

    number: int
    label: str
    low: float
    high: float
    colour: tuple[float, ...] | None
    swatch: Pixel | None
    pattern: str | None

    @property
    def name(self) -> str:
        return f"band {self.number} ({self.label})"


@dataclass(frozen=True, slots=True)
class Spec:
    """Boxes are left, top, right, bottom in pixels. `bands` run from the lowest up."""

    edition: str
    layer: str
    points: tuple[ControlPoint, ...]
    bands: tuple[Band, ...]
    frame: Box | None
    exclude: tuple[Box, ...]
    mercator: bool
    tolerance: float | None
    page: int | None
    dpi: int
    name: str
    source: str
    licence: str
    text: str


def read_spec(path: Path) -> Spec:
    text = _text_of(path)
    try:
        document = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise UnreadableFileError(f"{path.name} is not valid TOML: {error}.", "spec") from None
    if blanks := list(_unfilled(document)):
        more = f" and {len(blanks) - 4} more" if len(blanks) > 4 else ""
        raise InvalidInputError(
            f'{path.name} is not filled in: replace the "{UNFILLED}" in '
            f"{', '.join(blanks[:4])}{more}.",
            "spec",
        )
    return _spec(Table(document, path.name), text)


def _text_of(path: Path) -> str:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_SPEC_BYTES + 1)
    except OSError as error:
        raise UnreadableFileError(f"{path} cannot be read: {error.strerror}.", "spec") from None
    if len(content) > MAX_SPEC_BYTES:
        raise LimitExceededError(
            f"{path.name} is too large for a spec (the limit is {MAX_SPEC_BYTES:,} bytes).", "spec"
        )
    try:
        return content.decode(
            "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        )
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")  # Notepad's "ANSI"


def _unfilled(table: dict[str, Any]) -> Iterator[str]:
    for key, value in table.items():
        for number, item in enumerate(value if isinstance(value, list) else [value], 1):
            if isinstance(item, dict):
                yield from (f"{inner} of {key} {number}" for inner in _unfilled(item))
            elif item == UNFILLED:
                yield key
                break


def _spec(top: Table, text: str) -> Spec:
    top.allow(
        "edition layer unit name source licence page dpi projection tolerance frame exclude "
        "point band"
    )
    edition = top.choice("edition", tuple(EDITIONS))
    layer = top.choice("layer", EDITIONS[edition].layers)
    unit = top.choice("unit", tuple(_PER_G) if layer in _ACCELERATIONS else (), default="g")
    projection = top.choice("projection", ("geographic", "mercator"), default="geographic")
    return Spec(
        edition,
        layer,
        _points(top),
        _bands(top, layer, _PER_G[unit]),
        frame=top.box("frame") if "frame" in top else None,
        exclude=top.boxes("exclude"),
        mercator=projection == "mercator",
        tolerance=top.number("tolerance", 0.1, 1000) if "tolerance" in top else None,
        page=top.whole("page", 1, 100_000) if "page" in top else None,
        dpi=top.whole("dpi", 30, 1200) if "dpi" in top else DEFAULT_DPI,
        name=top.words("name"),
        source=top.words("source"),
        licence=top.words("licence"),
        text=text,
    )


def _points(top: Table) -> tuple[ControlPoint, ...]:
    points = []
    for number, table in enumerate(top.tables("point"), 1):
        table.allow("name pixel lon lat")
        name = f"point {number}" + (f" {quoted(table.words('name'))}" if "name" in table else "")
        lon, lat = table.degrees("lon", 80, 155), table.degrees("lat", -25, 25)
        points.append(ControlPoint(name, table.pixel("pixel"), lon, lat))
    if not 3 <= len(points) <= 200:
        raise top.fault(f"3 to 200 [[point]] tables are needed, and there are {len(points)}")
    return tuple(points)


def _bands(top: Table, layer: str, per_unit: float) -> tuple[Band, ...]:
    tables = top.tables("band")
    if not 2 <= len(tables) <= MAX_BANDS:
        raise top.fault(f"2 to {MAX_BANDS} [[band]] tables are needed, and there are {len(tables)}")
    bands = [_band(table, number, layer, per_unit) for number, table in enumerate(tables, 1)]
    bands.sort(key=lambda band: (band.low, band.high))
    for below, above in pairwise(band for band in bands if band.low < band.high):
        if below.high > above.low:
            raise top.fault(f"{below.name} and {above.name} overlap")
    for one, other in pairwise(bands):
        if (one.low, one.high) == (other.low, other.high):
            raise top.fault(f"{one.name} and {other.name} mean the same")
    if layer in _ACCELERATIONS and bands[-1].low > _HIGHEST_G:
        raise top.fault(
            f"{bands[-1].name} is too high for an acceleration in g; if the legend is in %g or "
            'gal, say so with unit = "%g" or unit = "gal"'
        )
    if sum(band.pattern is not None for band in bands) > 1:
        raise top.fault("only one band can have a pattern")
    return tuple(bands)


def _band(table: Table, number: int, layer: str, per_unit: float) -> Band:
    table.allow(("zone" if layer == "zone" else "low high value pattern") + " colour swatch")
    if layer == "zone":
        low = high = float(table.whole("zone", ZONES[0], ZONES[-1]))
        label = f"zone {low:g}"
    else:
        low, high, label = _interval(table)
        low, high = round(low / per_unit, 9), round(high / per_unit, 9)
    pattern = table.choice("pattern", ("dots", "lines")) if "pattern" in table else None
    if pattern and low != high:
        raise table.fault("a pattern marks an exact value, so give value instead of low and high")
    if "colour" in table and "swatch" in table:
        raise table.fault("give colour or swatch, not both")
    if not (pattern or "colour" in table or "swatch" in table):
        raise table.fault("give its colour or the position of its swatch")
    swatch = table.pixel("swatch") if "swatch" in table else None
    colour = _colour(table) if "colour" in table else None
    return Band(number, label, low, high, colour, swatch, pattern)


def _interval(table: Table) -> tuple[float, float, str]:
    if ("value" in table) == ("low" in table or "high" in table):
        raise table.fault("give either low and high (one may be left out), or an exact value")
    if "value" in table:
        value = table.number("value", 0.001, 10_000)
        return value, value, f"exactly {value:g}"
    low = table.number("low", 0, 10_000) if "low" in table else 0.0
    high = table.number("high", 0.001, math.inf) if "high" in table else math.inf
    if low >= high or (low == 0 and high == math.inf):
        raise table.fault(f"{low:g} to {high:g} is not an interval from low to high")
    if high == math.inf:
        return low, high, f"over {low:g}"
    return low, high, f"{low:g}-{high:g}" if low else f"under {high:g}"


def _colour(table: Table) -> tuple[float, ...]:
    form = '"#rrggbb" or [red, green, blue] from 0 to 255'
    written = table.get("colour")
    if isinstance(written, str) and re.fullmatch(r"#?[0-9a-fA-F]{6}", written.strip()):
        return tuple(bytes.fromhex(written.strip().removeprefix("#")))
    channels = table.numbers("colour", written, 3, form)
    if not all(0 <= channel <= 255 for channel in channels) or 0 < max(channels) <= 1:
        raise table.wrong("colour", form)
    return channels

"""Reading a user's fault traces from a vector file."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import polars as pl
import shapely
from numpy.typing import NDArray
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from hazard.atlas.faults import Fault, FaultLayer
from hazard.atlas.grid import NATIONAL_GRID
from hazard.errors import LimitExceededError
from hazard.io.headings import Vocabulary, words_of
from hazard.io.limits import Limits
from hazard.io.refusals import listed, unreadable
from hazard.io.vectors import read_features
from hazard.io.wkb import shapes_from_wkb
from hazard.numbers import readings_of
from hazard.positions.crs import parse_crs
from hazard.text import Text, quoted
from hazard.units import LENGTH

Shapes = NDArray[Any]

MAX_SEGMENTS = 200_000
_LIMITS = Limits(rows=100_000, unpacked_bytes=500 * 2**20)
_MARGIN = 4.0  # degrees around the national grid within which faults are kept
_TOLERANCE = 0.0002  # degrees, about 20 m: far finer than any trace is known
_LONGEST_NAME = 120
# Outside these, a number is a stand-in for "unknown", as 0 and -999 are, or is in another unit.
_PLAUSIBLE = {"magnitude": (4.0, 10.0), "slip_rate": (1e-4, 300.0)}

_NAMES = {
    "name": "name|nama|fault|sesar|patahan|faultname|namasesar|namapatahan|namobj|structure"
    "|struktur",
    "segment": "segment|segmen|section|seg|segname|segmentname|segment name|nama segmen|namasegmen",
    "magnitude": "magnitude|magnitudo|mag|mw|mmax|m max|mmaks|m maks|maxmag|mwmax|max m"
    "|maxmagnitude",
    "slip_rate": "slip|sliprate|slip rate|sr|laju geser|lajugeser|laju slip|laju pergeseran",
}
_FILLERS = (
    "max maximum maks maksimum net best mean pref preferred rate of d fault sesar patahan "
    "mm cm m yr y a year per tahun thn th mmyr mmy mmpy"
)
_HEADINGS = Vocabulary(_NAMES, _FILLERS)
_KNOWN_WORDS = re.split("[| ]", " ".join([*_NAMES.values(), _FILLERS]))
_SHAPEFILE_NAME = 10  # characters
_UNIT_OF_RATE = re.compile(r"\b(mm|cm|m)(?: per)? (?:yr|y|a|year|tahun|thn|th)\b|\b(mm|cm)\b")
_NUMBER = re.compile(r"(?<![\d.,])-?\d+(?:[.,]\d+)?(?:[eE]-?\d+)?")
_PLUS_OR_MINUS = re.compile(r"\+ ?/? ?-")
# Any other word or sign may change what the number means, as "at least" and "in/yr" do.
_HARMLESS = re.compile(
    r"\b(?:mw?|[mc]m|yr?|a|year|per|tahun|thn?|to|sampai|hingga|s/?d)\b|[-–—~≈<≤±=/()\[\],;\s]"
)

_ELSEWHERE = Text(
    "None of its lines is in or near Indonesia. Check that longitude comes before latitude, or "
    "name its coordinate system with `crs`."
)
_WHAT = {
    "name": Text("The name"),
    "segment": Text("The segment"),
    "magnitude": Text("The magnitude"),
    "slip_rate": Text("The slip rate"),
}


class FileFaults(NamedTuple):
    """`method` is for the pack's provenance. `notes` account for the whole file."""

    layer: FaultLayer
    method: Text
    notes: tuple[Text, ...]


def read_faults(path: Path, *, crs: str | None = None, layer: str | None = None) -> FileFaults:
    """The lines of a vector file as faults. `layer` chooses among several in the file."""
    features = read_features(path, layer, _LIMITS)
    lines = np.array([_lines_of(shape) for shape in shapes_from_wkb(features.shapes)], object)
    is_line = ~shapely.is_empty(lines)
    if not is_line.any():
        cause = Text("It holds no lines. Faults must be traces, not points or areas.")
        raise unreadable(path, cause)
    lines = _near_indonesia(path, lines, parse_crs(crs) if crs else features.crs)
    rows = np.flatnonzero(~shapely.is_empty(lines))

    fields: dict[str | None, list[pl.Series]] = {role: [] for role in (*_WHAT, None)}
    for column in features.attributes:
        fields[_role_of(column.name)].append(column.gather(rows))
    warnings: list[Text] = []
    names = _names([*fields["name"], *fields["segment"]], rows.tolist())
    magnitudes, slip_rates = (
        _largest(path, role, fields[role], len(rows), warnings) for role in _PLAUSIBLE
    )
    faults = tuple(
        Fault(name, mw, slip, tuple(shapely.get_coordinates(part).round(6) for part in line.geoms))
        for name, mw, slip, line in zip(names, magnitudes, slip_rates, lines[rows], strict=True)
    )
    notes = [
        Text(
            "Faults read: {count}. Clause 6.1.1 counts {counted} of them; it ignores those that "
            "slip under 1 mm a year or stay under Mw 6."
        ).format(count=len(faults), counted=sum(f.near_km > 0 for f in faults))
    ]
    for role, columns in fields.items():
        if columns:
            found = listed([column.name for column in columns])
            notes.append(
                Text("{what} is taken from {fields}.").format(what=_WHAT[role], fields=found)
                if role
                else Text("These fields are not used: {fields}.").format(fields=found)
            )
    if count := (~is_line).sum():
        note = Text("Features left out because they are not lines: {count}.")
        warnings.append(note.format(count=count))
    if count := is_line.sum() - len(rows):
        note = Text("Faults left out because they lie far from Indonesia: {count}.")
        warnings.append(note.format(count=count))
    method = Text("Fault traces as given, simplified to 20 m.")
    return FileFaults(FaultLayer(faults), method, (*notes, *warnings))


def _role_of(heading: str) -> str | None:
    """A slip in metres, with no unit of time, is that of one earthquake and not a rate."""
    names = _full_names(heading)
    role = next(filter(None, map(_HEADINGS.role_of, names)), None)
    is_length = "m" in words_of(names[0]) and _unit_in(heading) is None
    return None if role == "slip_rate" and is_length else role


def _full_names(heading: str) -> list[str]:
    """A shapefile cuts a name at ten characters, and a GIS numbers those that then clash."""
    plain = re.sub(r"(?<!\d)_?\d$", "", heading)
    *words, last = words_of(plain) or ("",)
    if len(heading) != _SHAPEFILE_NAME or len(last) < 3:  # a letter or two may be a unit
        return [plain]
    return [plain, *(" ".join([*words, word]) for word in _KNOWN_WORDS if word.startswith(last))]


def _lines_of(shape: shapely.Geometry | None) -> shapely.MultiLineString:
    parts = shapely.get_parts(shapely.get_parts(shapely.force_2d(shape)))
    return shapely.MultiLineString(
        [
            part
            for part in parts
            if isinstance(part, shapely.LineString) and 0 < part.length < np.inf
        ]
    )


def _near_indonesia(path: Path, lines: Shapes, crs: CRS | None) -> Shapes:
    """In WGS 84, and empty where a line is far away."""
    try:
        to_wgs84 = Transformer.from_crs(crs or 4326, 4326, always_xy=True).transform
    except ProjError:
        raise unreadable(path, _ELSEWHERE, "crs") from None
    lines = shapely.transform(lines, lambda xy: np.column_stack(to_wgs84(*xy.T.tolist())))
    on_earth = (np.abs(shapely.bounds(lines)) < (181, 90, 181, 90)).all(axis=1)
    lines[~on_earth] = shapely.MultiLineString()
    region = shapely.box(*NATIONAL_GRID.bounds).buffer(_MARGIN)
    lines[~shapely.intersects(lines, region)] = shapely.MultiLineString()
    lines = shapely.simplify(lines, _TOLERANCE)
    count = (shapely.get_num_coordinates(lines) - shapely.get_num_geometries(lines)).sum()
    if count <= 0:
        raise unreadable(path, _ELSEWHERE, "crs")
    if count > MAX_SEGMENTS:
        message = Text(
            "The faults have {count} straight pieces, more than the limit of {limit}. Simplify "
            "the lines."
        )
        raise LimitExceededError(message.format(count=count, limit=MAX_SEGMENTS), "file")
    return np.array([_lines_of(line) for line in lines], object)


def _names(columns: Sequence[pl.Series], rows: Sequence[int]) -> Iterator[str]:
    """A fault with no name is known by its place in the file."""
    cells = [column.cast(pl.String).fill_null("").to_list() for column in columns]
    for row, *parts in zip(rows, *cells, strict=True):
        name = ", ".join(dict.fromkeys(filter(None, (" ".join(part.split()) for part in parts))))
        yield "".join(filter(str.isprintable, name))[:_LONGEST_NAME] or f"#{row + 1}"


def _largest(
    path: Path, role: str, columns: Sequence[pl.Series], count: int, warnings: list[Text]
) -> list[float | None]:
    """Of several fields, or of a range such as "0.5-2", the largest, which is the safe side."""
    largest, (least, most) = np.full(count, np.nan), _PLAUSIBLE[role]
    for column in columns:
        cells = column.cast(pl.String).fill_null("").str.strip_chars().to_list()
        unit = _unit_in(column.name) if role == "slip_rate" else 1.0
        values = np.array([_number_in(cell) * (_unit_in(cell) or unit or 1.0) for cell in cells])
        values[(values < least) | (values > most)] = np.nan
        if odd := sorted({cell for cell, v in zip(cells, values, strict=True) if cell and v != v}):
            text = Text("These values in {field} cannot be used, and count as not known: {cells}.")
            warnings.append(text.format(field=quoted(column.name), cells=listed(odd, 5)))
        if unit is None and np.isfinite(values).sum() >= 10 and np.nanmax(values) < 1:
            cause = Text(
                "Every slip rate in {field} is under 1, and its name gives no unit. If they "
                "are not in mm a year, every fault would be ignored. Put the unit in the "
                "field's name, as in slip_mm_yr or slip_cm_yr."
            )
            raise unreadable(path, cause.format(field=quoted(column.name)))
        largest = np.fmax(largest, values)
    if missing := np.isnan(largest).sum():
        note = Text("{what} is not known for {count} of the faults, so it is taken as large.")
        warnings.append(note.format(what=_WHAT[role], count=missing))
    return [None if np.isnan(value) else round(value, 6) for value in largest.tolist()]


def _unit_in(text: str) -> float | None:
    """In mm a year, the unit of slip that a heading or a cell states."""
    found = _UNIT_OF_RATE.search(" ".join(words_of(re.sub(r"\d", " ", text))))
    return found and LENGTH.sizes[found[1] or found[2]] / LENGTH.sizes["mm"]


def _number_in(cell: str) -> float:
    """A lower bound such as "> 0.5" says nothing of the largest value."""
    cell = _PLUS_OR_MINUS.sub("±", cell[:200].casefold())
    # GEM writes (best, least, most), where a comma is no decimal mark.
    spaced = cell.replace(",", " ") if cell.startswith(("(", "[")) else cell
    if _HARMLESS.sub("", _NUMBER.sub(" ", spaced)):
        return np.nan
    numbers = [reading for each in _NUMBER.findall(spaced) for reading in readings_of(each)[:1]]
    return sum(numbers) if "±" in cell else max(numbers, default=np.nan)

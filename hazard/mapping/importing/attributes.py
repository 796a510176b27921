"""Each feature's value, interval or zone, from the attributes of a vector file."""

from __future__ import annotations

import html
import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from hazard.arrays import Floats
from hazard.io.headings import words_of
from hazard.io.headings.layers import layer_of_field, layers_named_in
from hazard.mapping.importing.fields import (
    choose_fields,
    layers_by_file_name,
    own_layers_in,
    unclear_field,
)
from hazard.mapping.importing.request import Request
from hazard.numbers import BELOW_A_THOUSAND, parse_number
from hazard.text import Text, quoted

Frame = Any  # a GeoDataFrame

# Names under which GIS programs and people keep a contour's level or a band, the likeliest first.
_USUAL_NAMES = (
    *("level", "value", "nilai", "contour", "kontur", "elev", "elevation", "zlevel", "z"),
    *("range", "rentang", "interval", "band", "label", "name", "nama", "keterangan", "ket"),
)
_NEVER_VALUES = re.compile(
    r"\b([of]?id|objectid|no|shape|area|luas|len|leng|length|perimeter|edition|year|tahun"
    r"|return|ulang|rp|poe"
    r"|tessellate|extrude|visibility|order|stroke|fill|opacity)\b"
)
_LOW_END = re.compile(r"(?<![a-z])([az]?min(imum)?|low(er)?|lo|from|dari|bawah)(?![a-z])")
_HIGH_END = re.compile(r"(?<![a-z])([az]?max(imum)?|maks|high|hi|upper|to|sampai|atas)(?![a-z])")

_NUMBER = r"(\d+(?:[.,]\d+)?(?:e[-+]?\d+)?|[.,]\d+)"
_NOISE = re.compile(
    r"(?<![a-z])(?:s_?1|cr1|ss|pga|crs|tl|mce[rg]?|kontur|contour|level|nilai|value|band|x"
    r"|gal|c?m/s[2²]|pctg?|percent|persen|detik|det|g|s(?![/.]d))(?![a-z])|%|[:()\[\]]"
)
_SINGLE = re.compile(rf"=?(-?){_NUMBER}")
_BETWEEN = re.compile(
    rf"[=>≥]*{_NUMBER}(?:[-–—−~;]|\.\.|to|s[/.]?d\.?|sampai(?:dengan)?|hingga|(?:<=?|≤){{2}})"
    rf"[=<≤]*{_NUMBER}"
)
_BELOW = re.compile(rf"(?:<=?|≤|below|under|lessthan|upto|kurangdari|dibawah){_NUMBER}")
_ABOVE = re.compile(rf"(?:>=?|≥|above|over|morethan|lebihdari|diatas){_NUMBER}|{_NUMBER}\+")

_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x")
_ZONE_NUMBER = r"(-?\d+(?:[.,]\d+)?|[ivx]+)"
_ZONE = re.compile(
    rf"(?:(?:seismic\s*)?zon[ae]|wilayah|wil\.?|wg|z)[\s_:-]*(?:gempa)?[\s_:-]*{_ZONE_NUMBER}"
    rf"(?:\s*[(:=].*|\s+-\s+0[.,].*)?|{_ZONE_NUMBER}(?:\s*\(.*)?"
)


@dataclass(frozen=True, eq=False)
class Labels:
    """Each feature's interval, NaN if it has none. `wording` is where a unit may be named."""

    low: Floats
    high: Floats
    wording: list[str]


def labels_by_layer(request: Request, frame: Frame) -> dict[str, Labels]:
    columns = [str(name) for name in frame.columns if name != frame.geometry.name]
    columns = [name for name in columns if frame[name].notna().any()]
    ends = [name for name in columns if _LOW_END.search(_spaced(name))]
    edition = request.edition
    named = [name for name in columns if layer_of_field(name) in edition.layers]
    if named and not any(request.layers.values()):
        columns_for = [name for name in named if _share_read(frame, name, layer_of_field(name))]
    else:
        columns_for = columns if any(request.layers.values()) else []
    if columns_for:
        chosen = choose_fields(request, columns_for).items()
        return {layer: _from_column(request, frame, layer, columns_for[at]) for layer, at in chosen}
    by_ends = [layer for name in ends for layer in own_layers_in(name, edition)]
    layers = list(request.layers) or by_ends or layers_by_file_name(request)
    if len(layers) > 1 and not set(layers) <= set(by_ends):
        raise request.refusal(Text("It holds one layer. Say which with `layer`."), "layer")
    return {layer: _unnamed_labels(request, frame, layer, columns) for layer in layers}


def _unnamed_labels(request: Request, frame: Frame, layer: str, columns: list[str]) -> Labels:
    own = [name for name in columns if set(layers_named_in(name)) <= {layer}]
    lows, highs = ([c for c in own if end.search(_spaced(c))] for end in (_LOW_END, _HIGH_END))
    if len(lows) == len(highs) == 1 and layer != "zone":
        return _from_ends(request, frame, layer, lows[0], highs[0])
    readable = [
        name
        for name in own
        if not _NEVER_VALUES.search(_spaced(name)) and _share_read(frame, name, layer) >= 0.5
    ]
    banded = [name for name in readable if _holds_intervals(frame, name)]
    usual = [name for word in _USUAL_NAMES for name in readable if word in words_of(name)]
    for name in (banded or usual or readable * (len(readable) == 1))[:1]:
        return _from_column(request, frame, layer, name)
    if not readable and (heights := _heights(frame)) is not None:
        return Labels(heights, heights, [])
    raise unclear_field(request, columns, [layer])


def _spaced(name: str) -> str:
    return " ".join(words_of(name))


def _parsed(frame: Frame, column: str, layer: str | None) -> tuple[list[str], Floats]:
    """Each cell as text, and as low and high."""
    parse = parse_zone if layer == "zone" else parse_interval
    texts = frame[column].astype("string").fillna("").str.strip().tolist()
    read = {text: parse(text) or (np.nan, np.nan) for text in set(texts)}
    return texts, np.array([read[text] for text in texts]).T


def _share_read(frame: Frame, column: str, layer: str | None) -> float:
    return float((~np.isnan(_parsed(frame, column, layer)[1][0])).mean())


def _holds_intervals(frame: Frame, column: str) -> bool:
    low, high = _parsed(frame, column, None)[1]
    return bool((low < high).any())


def _from_column(request: Request, frame: Frame, layer: str, column: str) -> Labels:
    texts, (low, high) = _parsed(frame, column, layer)
    unread = [text for text, end in zip(texts, low, strict=True) if text and np.isnan(end)]
    if unread:
        cause = (
            Text("{typed} in {column} is not a zone.")
            if layer == "zone"
            else Text("{typed} in {column} is not a value or an interval.")
        )
        cause = cause.format(typed=quoted(unread[0]), column=quoted(column))
        request.refuse_unless_forced("features_left_out", cause, Text("such features are left out"))
    return Labels(low, high, [column, *dict.fromkeys(texts)])


def _from_ends(request: Request, frame: Frame, layer: str, lower: str, upper: str) -> Labels:
    """One blank end is an open end."""
    low = _from_column(request, frame, layer, lower).low
    high = _from_column(request, frame, layer, upper).high
    blank = np.isnan(low) & np.isnan(high)
    low, high = np.fmax(low, 0), np.where(np.isnan(high), np.inf, high)
    for at in np.flatnonzero((low > high) & (high > 0))[:1]:
        cause = Text("A band runs backwards, from {low:g} to {high:g}.")
        raise request.refusal(cause.format(low=low[at], high=high[at]))
    return Labels(np.where(blank, np.nan, low), np.where(blank, np.nan, high), [lower, upper])


def _heights(frame: Frame) -> Floats | None:
    """CAD programs and Surfer keep a contour's level as its Z coordinate."""
    xyz, owner = shapely.get_coordinates(frame.geometry.array, include_z=True, return_index=True)
    heights = xyz[np.unique(owner, return_index=True)[1], 2]
    is_level = len(heights) == len(frame) and (xyz[:, 2] == heights[owner]).all()
    return heights if is_level and heights.any() else None


def parse_interval(label: object) -> tuple[float, float] | None:
    """Low and high of "0,5 - 0,6 g", "< 0.05" (from 0), "> 2" (to infinity) or one number."""
    text = _NOISE.sub(" ", _plain(label).replace(", ", ";"))
    if re.search(r"\d\s+\d", text):
        return None
    text = "".join(text.split())
    if single := _SINGLE.fullmatch(text):
        return (_number(single[1] + single[2]),) * 2
    if between := _BETWEEN.fullmatch(text):
        low, high = sorted(map(_number, between.groups()))
        return low, high
    if below := _BELOW.fullmatch(text):
        return 0.0, _number(below[1])
    if above := _ABOVE.fullmatch(text):
        return _number(above[1] or above[2]), math.inf
    return None


def parse_zone(label: object) -> tuple[float, float] | None:
    """The number in "3", "Wilayah 3" or "Zona III (0,15 g)", as an interval of one value."""
    found = _ZONE.fullmatch(_plain(label))
    written = found and (found[1] or found[2])
    if written in _ROMAN:
        return (_ROMAN.index(written) + 1.0,) * 2
    return (_number(written),) * 2 if written and not written.isalpha() else None


def _plain(label: object) -> str:
    return html.unescape(str(label)[:200]).lower().strip()


def _number(written: str) -> float:
    return parse_number(written, None, BELOW_A_THOUSAND)

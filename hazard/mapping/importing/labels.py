"""Values, intervals and zones as a map's labels write them."""

from __future__ import annotations

import html
import math
import re

_NUMBER = r"(\d+(?:[.,]\d+)?(?:e[-+]?\d+)?|[.,]\d+)"
_NOISE = re.compile(
    r"(?<![a-z])(?:s_?1|cr1|ss|pga|crs|tl|mce[rg]?|kontur|contour|level|nilai|value|band|x"
    r"|gal|c?m/s[2²]|detik|det|g|s(?![/.]d))(?![a-z])|%|[:()\[\]]"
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
    return float(written.replace(",", "."))

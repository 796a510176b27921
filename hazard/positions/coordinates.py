"""One latitude or longitude, as people type it."""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple

from hazard.errors import InvalidPositionError
from hazard.io.headings.positions import AXES, HEMISPHERES
from hazard.io.headings.positions import Axis as Axis
from hazard.numbers import readings_of
from hazard.text import Text, quoted

MAX_LENGTH = 200
_PLAIN_DEGREES = re.compile(r"-?[0-9]{1,3}\.[0-9]{1,20}")

_AXIS_NAMES: dict[Axis, Text] = {
    "lat": Text("latitude"),
    "lon": Text("longitude"),
}
_EXAMPLES: dict[Axis, Text] = {
    "lat": Text("-2.99 or 2°59'24\" S"),
    "lon": Text("104.76 or 104°45'36\" E"),
}

_HEMISPHERES = {word: side for side, words in HEMISPHERES.items() for word in words}
_LABELS: dict[str, Axis] = {word: axis for axis, words in AXES.items() for word in words}
_LABELS |= {"y": "lat", "x": "lon"}

_LOOKALIKES = {
    "-": "−‐‑‒–—―",
    "°": "º˚⁰ᵒ∘◦*^",
    "'": "′’‘´`ʹʼ",
    '"': "″”“ʺ˝",
    # Invisible marks that come along when copying, and the stray byte of a mis-decoded degree sign.
    "": "\u200b\u200e\u200f\u202a\u202c\u2060\ufeffÂ",
}
_PLAIN_MARKS = str.maketrans({odd: mark for mark, odds in _LOOKALIKES.items() for odd in odds})
_LETTERED_SECONDS = re.compile(r"(?<=\d) ?m ?([\d.,]+) ?s|(?<=\d) ?M ?([\d.,]+) ?S(?![a-z])")
_SPELLED_MARKS = [
    (re.compile(rf"(?<=\d) ?(?:{words})(?![a-z])"), mark)
    for words, mark in (
        ("degrees?|deg|derajat|d|o", "°"),
        ("minutes?|min|menit|m", "'"),
        ("seconds?|sec|detik", '"'),
    )
]

_PART = r"\d+(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"({_PART})(?: ?°|(?: ?[°:] ?| )({_PART})(?: ?'|(?: ?[':] ?| )({_PART})(?: ?[\"'])?)?)?",
    re.ASCII,
)
_DASHED_OR_DOTTED = re.compile(r"(\d{1,3})([-.])(\d\d?)\2(\d\d?(?:[.,]\d+)?)", re.ASCII)
# A spreadsheet's thousands marks in 0.931245. No number of thousands starts with a zero.
_GROUPED_DECIMALS = re.compile(r"[-+]?0(?:\.[0-9]{3}){2,}")
_MARK_BEFORE_FRACTION = re.compile(r"([°'\"])([.,]\d+)$")
_WORDS_AROUND = re.compile(r"([a-z][a-z. :=]*)?([-+.,\d](?:.*[\d°'\"])?) ?([a-z][a-z. ]*)?")


class Angle(NamedTuple):
    degrees: float
    axis: Axis | None
    """The axis that a hemisphere or a label gave away, if any."""


def parse_coordinate(typed: str | float, axis: Axis) -> float:
    """Degrees from a number or from degrees, minutes and seconds.

    The range is not checked, so that a caller can say what an impossible number probably meant.
    """
    if _PLAIN_DEGREES.fullmatch(str(typed)):  # what programs send; the full reader is far slower
        return float(typed) + 0.0
    name = _AXIS_NAMES[axis]
    text = tidy(str(typed), axis)
    if typed is None or text in ("", "-"):
        raise InvalidPositionError(Text("The {axis} is missing.").format(axis=name), axis)
    # A pair that was cut in two leaves its comma behind.
    angle = read_angle(text, typed, axis) or read_angle(text.removesuffix(","), typed, axis)
    if angle is None:
        message = Text("Cannot read {typed} as a {axis}; write it like {example}.").format(
            typed=quoted(typed), axis=name, example=_EXAMPLES[axis]
        )
        raise InvalidPositionError(message, axis)
    if angle.axis is not None and angle.axis != axis:
        message = Text("{typed} is a {found}, not a {axis}; the two may be swapped.").format(
            typed=quoted(typed), found=_AXIS_NAMES[angle.axis], axis=name
        )
        raise InvalidPositionError(message, axis)
    return angle.degrees


def check_length(typed: str, limit: int, field: str) -> None:
    if len(typed) > limit:
        raise InvalidPositionError(
            Text("{typed} is too long for a position (the limit is {limit} characters).").format(
                typed=quoted(typed, 20), limit=limit
            ),
            field,
        )


def tidy(typed: str, field: str) -> str:
    """Lower case with single spaces, and one spelling for the minus sign and each unit."""
    check_length(typed, MAX_LENGTH, field)
    text = unicodedata.normalize("NFKC", typed.translate(_PLAIN_MARKS))
    # A leading apostrophe, or ="…", is how a spreadsheet is told to keep a number as text.
    text = " ".join(text.split()).replace("''", '"').removeprefix("'")
    text = text[2:-1] if text.startswith('="') and text.endswith('"') else text
    # In 2d59m24s the s is seconds, and in 2d59m24S it is south: decide before the case is lost.
    text = _LETTERED_SECONDS.sub(r"'\1\2" + '"', text).lower()
    for spelling, mark in _SPELLED_MARKS:
        text = spelling.sub(mark, text)
    return text


def read_number(text: str) -> float | None:
    """No angle reaches a thousand, so "1.234" is a decimal. With a space it may be two parts."""
    if _GROUPED_DECIMALS.fullmatch(text):
        whole, _, decimals = text.partition(".")
        return float(f"{whole}.{decimals.replace('.', '')}")
    return None if " " in text else next(iter(readings_of(text)), None)


def read_angle(text: str, typed: object, field: str) -> Angle | None:
    """None if tidied `text` has not the form of an angle; an error if it has, but is impossible."""
    if (number := read_number(text)) is not None:
        return Angle(number, None)
    if not (match := _WORDS_AROUND.fullmatch(text)):
        return None
    words = _read_words(match[1] or "", match[3] or "")
    if words is None:
        return None
    label, hemisphere = words
    sign = {"-": -1, "+": 1}.get(match[2][0])
    parts = _read_parts(match[2][1:].lstrip() if sign else match[2], hemisphere is not None)
    if parts is None:
        return None
    if any(part >= 60 for part in parts[1:]):
        raise InvalidPositionError(
            Text("Minutes and seconds must be below 60 in {typed}.").format(typed=quoted(typed)),
            field,
        )
    axis, side = hemisphere or (label, sign or 1)
    if sign not in (None, side) or label not in (None, axis):
        raise InvalidPositionError(
            Text("The sign or label in {typed} contradicts its hemisphere.").format(
                typed=quoted(typed)
            ),
            field,
        )
    return Angle(side * sum(part / 60**place for place, part in enumerate(parts)), axis)


def _read_words(before: str, after: str) -> tuple[Axis | None, tuple[Axis, int] | None] | None:
    """The label and the hemisphere around a number; None if there is any other word."""
    before, after = (re.sub(r"[^a-z]", "", words) for words in (before, after))
    label = next(
        (word for word in _LABELS if before.startswith(word) and _is_side(before[len(word) :])), ""
    )
    before = before.removeprefix(label)
    if (before and after) or not _is_side(before + after):
        return None
    return _LABELS.get(label), _HEMISPHERES.get(before + after)


def _is_side(word: str) -> bool:
    return not word or word in _HEMISPHERES


def _read_parts(text: str, has_hemisphere: bool) -> list[float] | None:
    """Unsigned degrees, then minutes and seconds if there are any."""
    text = _MARK_BEFORE_FRACTION.sub(r"\2\1", re.sub(r"(?<=\d) ?\. ?(?=\d)", ".", text))
    if not text.startswith(("-", "+")) and (number := read_number(text)) is not None:
        return [number]
    if has_hemisphere and (match := _DASHED_OR_DOTTED.fullmatch(text)):
        parts = [match[1], match[3], match[4]]
    elif match := _ANGLE.fullmatch(text):
        parts = [part for part in match.groups() if part]
    else:
        return None
    # "104 45" is as likely to have lost its decimal point as to mean 45 minutes.
    bare = len(parts) == 2 and text.replace(" ", "").isdigit() and not has_hemisphere
    if bare or not all(part.isdigit() for part in parts[:-1]):
        return None
    return [float(part.replace(",", ".")) for part in parts]

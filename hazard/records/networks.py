"""The formats of strong-motion networks: PEER, K-NET and KiK-net, CSMIP, and COSMOS.

Each reader returns None for a file that is not in its format.
"""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from hazard.arrays import Floats
from hazard.io.headings.records import QUANTITIES, axis_of, channel_code_in
from hazard.records.channels import (
    LONGEST_HEADER_LINE,
    NUMBER,
    Channel,
    bad_line,
    numbers_in,
    run_of_values,
    to_number,
    wrong_count,
)
from hazard.records.headers import read_header
from hazard.records.record import MOST_SAMPLES, Layout, refusal, too_long
from hazard.text import Text
from hazard.units import ACCELERATION

_AT2_SIZES = (
    re.compile(rf"npts\s*=\s*(\d{{1,9}})[\s,]*dt\s*=\s*({NUMBER})"),
    re.compile(rf"^\s*(\d{{1,9}})\s+({NUMBER})\s+npts"),
)
_KNET_KEY_WIDTH = 18
_KIKNET_DIRECTIONS = dict(zip("123456", ["NS1", "EW1", "UD1", "NS2", "EW2", "UD2"], strict=True))
# The line above each series: CSMIP's volume 2, its volume 1, and COSMOS.
_SERIES = re.compile(
    r"\s*(?P<count>\d{1,9})\s+(?:points of (?P<v2>\w+) data equally spaced"
    r"|(?P<v1>accelerogram) points at|(?P<cosmos>[a-z][a-z. ]{2,30}?)\s+(?:pts|points)\b.*units)"
)
# USGS writes a question mark for the number.
_CHANNEL = re.compile(r"\bchan\s*(\d*)[?\s]*:\s*(\w*)")
_PAIRS = re.compile(
    r"no\. of points\s*=\s*(\d{1,9}).*\n.*\bsec and (g/10|g)\b(?:.*max\s*=\s*(\S+) g)?"
)
_V1_NUMBER_LINES = 14  # 100 integers and 50 reals
_FINEST_STEP = 0.005  # s: what a record that was digitised at uneven times is resampled to
# By the first lines of a file.
_NOT_READ = {
    "GeoNet": r".*accelerogram.*(?:gns science|nuclear sciences).*\nsite\b",
    "USGS SMC": r"[0-5] (?:(?:un)?corrected accelerogram|velocity|displacement|unknown"
    r"|response spectra|fourier amplitude spectrum)[a-z ]*\n(?:.*\n){10}(?: *-?\d+){8} *\n",
    "CSMIP V3": r"response and fourier amplitude spectra",
    "BHRC": r"\* vol\d.*\n(?:.*\n){5}comp",
    "UNAM ASA": r"(?:.*\n){0,8}archivo estandar de aceleracion",
    "RENADIC": r"(?:.*\n){7}.*universidad de chile - renadic",
}
_FIELD_WIDTH = re.compile(r"\(\d+[ief](\d\d?)(?:\.\d+)?\)")
_REAL_HEADER = re.compile(r"\s*(\d{1,4})\s+real.header values")
_COSMOS_STEP_MS = 61  # its place in the real header
_PEAK_TOLERANCE = 0.02

_UNCORRECTED = Text("it is an uncorrected record. Its mean was taken off, and it was not filtered.")


def read_peer(name: str, lines: list[str]) -> list[Channel] | None:
    sizes = (
        (index + 1, found)
        for index, line in enumerate(lines[:10])
        for form in _AT2_SIZES
        if (found := form.search(_plain(line)))
    )
    start, size = next(sizes, (0, None))
    if size is None:
        return None
    count, rows = int(size[1]), [numbers_in(line) for line in lines[start : start + 5]]
    if rows and (rows[0] is None or (len(lines) - start >= count and len(rows[0]) > 1)):
        return None  # columns, under a header that was copied from PEER
    title = lines[1].strip() if start > 2 else ""
    header = read_header(name, lines[2 : start - 1] if start > 3 else lines[: start - 1])
    channel = Channel(
        run_of_values(name, lines, start, count),
        quantity=header.quantity,
        unit=header.unit,
        unit_problem=header.unit_problem,
        dt=to_number(size[2]),
        layout=Layout("at2"),
        title=title,
        notes=header.notes,
    )
    return [channel]


def read_knet(name: str, lines: list[str]) -> list[Channel] | None:
    keys = [line[:_KNET_KEY_WIDTH].strip().lower() for line in lines[:25]]
    if not (any(k.startswith("origin time") for k in keys) and any("scale fac" in k for k in keys)):
        return None
    start = next((i for i, line in enumerate(lines[:25]) if numbers_in(line)), len(lines))
    header = "\n".join(map(_plain, lines[:start]))

    def stated(key: str) -> float | None:
        found = re.search(rf"{key}\s*({NUMBER})", header)
        return found and to_number(found[1])

    gal, counts = stated("scale factor"), stated(rf"scale factor\s*{NUMBER}\s*\(gal\)\s*/")
    rate, duration = stated(r"sampling freq\s*\(hz\)"), stated(r"duration time\s*\(s\)") or 0
    if not (gal and counts and rate):
        raise refusal(
            name,
            Text(
                "it looks like a K-NET file, but its scale factor or sampling frequency cannot be "
                "read."
            ),
        )
    found = sum(len(line.split()) for line in lines[start:])
    if found < max((duration - 1) * rate, 1):
        raise wrong_count(name, round(min(duration * rate, 1e12)), found)
    values = run_of_values(name, lines, start, found)
    values = (values - values.mean()) * gal / counts
    peak, expected = float(abs(values).max()), stated(r"max\. acc\.\s*\(gal\)")
    if expected and abs(peak - expected) > _PEAK_TOLERANCE * expected + 0.001:
        raise refusal(
            name,
            Text(
                "its K-NET header states a peak of {stated:g} gal, and its samples give "
                "{found:.4g} gal."
            ).format(stated=expected, found=peak),
        )
    direction = re.search(r"^dir\. +(\S+)", header, re.MULTILINE)
    axis = direction[1].upper() if direction else ""
    axis = _KIKNET_DIRECTIONS.get(axis, axis)
    return [Channel(values, axis, "acceleration", "gal", 1 / rate, notes=(_UNCORRECTED,))]


def read_volumes(name: str, lines: list[str]) -> list[Channel] | None:
    """CSMIP and COSMOS files, which hold any number of channels, each under a line of its own."""
    if not any(_SERIES.match(_plain(line)) for line in lines[:300]):
        return None
    channels: list[Channel] = []
    at = 0
    number = direction = code = ""
    cosmos_step = None
    while at < len(lines):
        line, at = _plain(lines[at]), at + 1
        if found := _CHANNEL.search(line):
            number, direction, code = found[1], found[2].upper(), ""
        elif "<scnl>" in line:
            code = channel_code_in(line)
        elif found := _REAL_HEADER.match(line):
            reals, at = _fields(name, lines, at, int(found[1]))
            is_stated = len(reals) > _COSMOS_STEP_MS and reals[_COSMOS_STEP_MS] > 0
            cosmos_step = float(reals[_COSMOS_STEP_MS]) / 1000 if is_stated else None
        elif found := _SERIES.match(line):
            values, at = _fields(name, lines, at, int(found["count"]))
            dt = _step_in(line) or cosmos_step
            if dt is None:
                raise refusal(
                    name, Text("it is a COSMOS file whose real header does not give the time step.")
                )
            kind = QUANTITIES.read(found["v2"] or found["v1"] or found["cosmos"])
            quantity = "counts" if "counts" in line else kind and kind.role
            unit = ACCELERATION.stated_in(line.partition("format")[0])
            notes = (_UNCORRECTED,) if "uncorrected" in _plain(lines[0]) else ()
            values = values - values.mean() if notes and values.size else values
            # Each channel of volume 2 has its velocity and its displacement after it.
            place = 1 + sum(c.quantity == quantity for c in channels)
            is_coded = not direction or (axis_of(code) == "ud" != axis_of(direction))
            aliases = (*_aliases(number or str(place), direction), code)
            called = code if is_coded else direction
            channels.append(
                Channel(values, called, quantity, unit, dt, aliases=aliases, notes=notes)
            )
    return channels


def read_time_pairs(name: str, lines: list[str]) -> list[Channel] | None:
    """CSMIP's older volume 1, which has a time before each value."""
    if not lines or not _plain(lines[0]).strip().startswith("uncorrected accelerogram data"):
        return None
    channels, number, direction = [], "", ""
    for at, line in enumerate(lines[:-1]):
        if "POINTS" not in line.upper():
            if found := _CHANNEL.search(_plain(line)):
                number, direction = found[1], found[2].upper()
        elif found := _PAIRS.search(f"{_plain(line)}\n{_plain(lines[at + 1])}"):
            start = at + 3 + _V1_NUMBER_LINES
            first = "".join(lines[start : start + 1]).rstrip()
            width = len(first) // max(first.count("."), 1)
            times, values = (
                _fields(name, lines, start, 2 * int(found[1]), width)[0].reshape(-1, 2).T
            )
            values = values / (10 if found[2] == "g/10" else 1)
            _check_peak(name, values, found[3])
            values, dt, notes = _at_even_steps(name, times, values)
            aliases = _aliases(number, direction)
            channel = Channel(values - values.mean(), direction, "acceleration", "g", dt)
            channels.append(replace(channel, aliases=aliases, notes=(_UNCORRECTED, *notes)))
    return channels


def refuse_other_formats(name: str, lines: list[str]) -> None:
    """Their headers are numbers too, and would pass for samples."""
    head = "".join(f"{_plain(line).rstrip()}\n" for line in lines[:15])
    for kind, opening in _NOT_READ.items():
        if re.match(opening, head):
            cause = Text(
                "it is in the {kind} format, which is not read. Convert it to columns of time and "
                "acceleration."
            )
            raise refusal(name, cause.format(kind=kind))


def _aliases(number: str, direction: str) -> tuple[str, ...]:
    return f"chan {number}", number, f"{direction} deg"


def _check_peak(name: str, values: Floats, typed: str | None) -> None:
    stated, peak = abs((numbers_in(typed or "") or [0])[0]), float(abs(values).max(initial=0))
    if stated and abs(peak - stated) > _PEAK_TOLERANCE * stated + 0.001:
        cause = Text(
            "its header states a peak of {stated:g} g, and its samples give {found:.4g} g."
        )
        raise refusal(name, cause.format(stated=stated, found=peak))


def _at_even_steps(name: str, times: Floats, values: Floats) -> tuple[Floats, float, list[Text]]:
    steps = np.diff(times)
    if not steps.size or steps.min() < 0 or not steps.any():
        raise refusal(name, Text("its times do not rise from one sample to the next."))
    if np.ptp(steps) <= 0.15 * steps.mean():
        return values, round(float(steps.mean()), 9), []
    dt = round(min(float(np.median(steps[steps > 0])), _FINEST_STEP), 6)
    if times[-1] - times[0] > dt * MOST_SAMPLES:
        raise too_long(name)
    note = Text("its times are uneven, so it was resampled at {dt:g} s, along straight lines.")
    even = np.arange(times[0], times[-1] + dt / 2, dt)
    return np.interp(even, times, values), dt, [note.format(dt=dt)]


def _step_in(line: str) -> float | None:
    if found := re.search(rf"spaced at\s*({NUMBER})\s*sec", line):
        return to_number(found[1])
    found = re.search(rf"at\s*({NUMBER})\s*pts/sec", line)
    return 1 / rate if found and (rate := to_number(found[1])) else None


def _fields(
    name: str, lines: list[str], start: int, count: int, width: int = 0
) -> tuple[Floats, int]:
    """`count` numbers, and the index of the line after them. The line before may give `width`."""
    if count > MOST_SAMPLES * (2 if width else 1):
        raise too_long(name)
    if not width and (stated := _FIELD_WIDTH.search(_plain("".join(lines[start - 1 : start])))):
        width = int(stated[1])
    values: list[float] = []
    at = start
    while len(values) < count and at < len(lines):
        line = lines[at].rstrip()
        row = numbers_in(line)
        if width and len(line) % width == 0 and len(row or ()) != len(line) // width:
            row = numbers_in(" ".join(line[i : i + width] for i in range(0, len(line), width)))
        if row is None:
            if re.search("[a-z]{3}", line.lower()):
                break  # the next series has begun
            raise bad_line(name, at + 1, line)
        values += row
        at += 1
    surplus = numbers_in(lines[at]) if at < len(lines) else None
    if len(values) < count or any(values[count:]) or surplus:
        raise wrong_count(name, count, len(values) + len(surplus or ()))
    return np.array(values[:count]), at


def _plain(line: str) -> str:
    return line[:LONGEST_HEADER_LINE].lower()

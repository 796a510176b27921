"""Reading PEER AT2 files and time-acceleration text."""

from __future__ import annotations

import os
import re
from pathlib import Path

import numpy as np

from hazard.arrays import Floats
from hazard.errors import LimitExceededError, UnreadableFileError
from hazard.io.decoding import TextFile
from hazard.records.record import MOST_SAMPLES, Record, about, too_long
from hazard.text import Text, quoted
from hazard.units import ACCELERATION

LARGEST_FILE = 20_000_000
# With no unit named, a larger peak is more likely m/s² or gal than g.
_LARGEST_UNNAMED_G = 2.0
_LONGEST_HEADER_LINE = 300

_NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][-+]?\d+)?"
_AT2_SIZES = (
    re.compile(rf"npts\s*=\s*(\d{{1,9}})[\s,]*dt\s*=\s*({_NUMBER})"),
    re.compile(rf"^\s*(\d{{1,9}})\s+({_NUMBER})\s+npts"),
)
# Fixed-width Fortran output leaves no space before a minus sign.
_GLUED_MINUS = re.compile(r"(?<=\d)-")

_TOO_LARGE = Text("the file is larger than {mb} MB.", "berkasnya lebih besar dari {mb} MB.")
_NO_NUMBERS = Text(
    "it is neither PEER AT2 nor rows of time and acceleration.",
    "isinya bukan PEER AT2 dan bukan baris waktu dan percepatan.",
)
_BAD_LINE = Text("line {line} is not numbers: {text}.", "baris {line} bukan angka: {text}.")
_NOT_ACCELERATION = Text(
    "it holds velocity or displacement; use the AT2 file.",
    "isinya kecepatan atau perpindahan; gunakan berkas AT2.",
)
_WRONG_COUNT = Text(
    "its header promises {promised} values, and it holds {found}.",
    "kepalanya menyebut {promised} nilai, tetapi isinya {found}.",
)
_NEEDS_STEP = Text(
    "it has no time column. Give the time step (`dt`).",
    "tidak ada kolom waktu. Isi langkah waktunya (`dt`).",
)
_NOT_TWO_COLUMNS = Text(
    "line {line} has {found} columns; it takes two, time and one component.",
    "baris {line} berisi {found} kolom; seharusnya dua, waktu dan satu komponen.",
)
_UNEVEN = Text(
    "the time step changes at line {line}; it must be constant.",
    "langkah waktu berubah di baris {line}; langkahnya harus tetap.",
)
_NEEDS_UNIT = Text(
    "it names no unit, and a peak of {peak:.4g} is unlikely to be g. Give the unit (`unit`).",
    "satuannya tidak disebut, dan puncak {peak:.4g} kemungkinan bukan g. Isi satuannya (`unit`).",
)


def read_record(
    path: str | os.PathLike[str], *, unit: str | None = None, dt: float | None = None
) -> Record:
    """`unit` replaces the unit that a text file names; `dt` is for a file without times."""
    path = Path(path)
    try:
        if path.stat().st_size > LARGEST_FILE:
            cause = _TOO_LARGE.format(mb=LARGEST_FILE // 10**6)
            raise LimitExceededError(about(path.name, cause), "records")
        text = "".join(TextFile(path).blocks())
    except OSError as error:
        raise UnreadableFileError(f"{path} cannot be read: {error.strerror}.", "records") from None
    return parse_record(text, path.name, unit=unit, dt=dt)


def parse_record(
    text: str, name: str, *, unit: str | None = None, dt: float | None = None
) -> Record:
    lines = text.replace("−", "-").lstrip("\ufeff").splitlines()
    if len(lines) > 2 * MOST_SAMPLES + 1000:
        raise too_long(name)
    for index, line in enumerate(lines[:10]):
        for form in _AT2_SIZES:
            if size := form.search(line[:_LONGEST_HEADER_LINE].lower()):
                step = float(size[2].replace("d", "e"))
                return _from_at2(name, lines, index + 1, int(size[1]), step)
    return _from_columns(name, lines, unit, dt)


def _from_at2(name: str, lines: list[str], start: int, count: int, dt: float) -> Record:
    header = lines[:start]
    if re.search(r"(velocity|displacement) time", " ".join(header).lower()):
        raise _unreadable(name, _NOT_ACCELERATION)
    if count > MOST_SAMPLES:
        raise too_long(name)
    values = np.array([x for row in _rows(name, lines, start, False).values() for x in row])
    if len(values) < count or values[count:].any():
        raise _unreadable(name, _WRONG_COUNT.format(promised=count, found=len(values)))
    in_g = values[:count] * ACCELERATION.sizes[_unit_in(header[2:]) or "g"]
    return Record(name, dt, in_g, description=header[1].strip() if start > 2 else "")


def _from_columns(name: str, lines: list[str], unit: str | None, dt: float | None) -> Record:
    commas = _uses_decimal_commas(lines)
    start = next((i for i, line in enumerate(lines) if _numbers_in(line, commas)), None)
    if start is None:
        raise _unreadable(name, _NO_NUMBERS)
    rows = _rows(name, lines, start, commas)
    # Two columns are never a run of values: read as one, the times would pass for accelerations.
    if len(next(iter(rows.values()))) == 2 or _starts_with_times(list(rows.values())):
        values, dt = _timed_values(name, rows)
    elif dt is None:
        raise _unreadable(name, _NEEDS_STEP, "dt")
    else:
        values = np.array([x for row in rows.values() for x in row])
    named = ACCELERATION.parse(unit) if unit else _unit_in(lines[:start])
    if named is None and (peak := float(np.abs(values).max())) > _LARGEST_UNNAMED_G:
        raise _unreadable(name, _NEEDS_UNIT.format(peak=peak), "unit")
    return Record(name, dt, values * ACCELERATION.sizes[named or "g"], unit_assumed=named is None)


def _starts_with_times(rows: list[list[float]]) -> bool:
    """A few falling steps are left for the check that can name their line."""
    steps = np.diff([row[0] for row in rows])
    return len(rows) > 2 and len(rows[0]) > 1 and bool((steps > 0).mean() > 0.9)


def _timed_values(name: str, rows: dict[int, list[float]]) -> tuple[Floats, float]:
    for line, row in rows.items():
        if len(row) != 2:
            raise _unreadable(name, _NOT_TWO_COLUMNS.format(line=line, found=len(row)))
    if len(rows) < 2:
        raise _unreadable(name, _NO_NUMBERS)
    times, values = np.array(list(rows.values())).T
    if (np.diff(values) > 0).all() and not (np.diff(times) > 0).all():
        times, values = values, times
    steps = np.diff(times)
    usual = np.median(steps)
    # Times printed to a few digits wobble a little; a lost row or a new rate does far more.
    uneven = np.flatnonzero(~(np.abs(steps - usual) <= 0.15 * usual))
    if uneven.size:
        raise _unreadable(name, _UNEVEN.format(line=list(rows)[uneven[0] + 1]))
    return values, round(float(steps.mean()), 9)


def _uses_decimal_commas(lines: list[str]) -> bool:
    """Commas are decimal beside a semicolon or a tab, or where the last rows have no point."""
    tail = [line.strip() for line in lines[-200:] if re.match(r'\s*"?[-+]?[\d.,]', line)]
    return any(";" in line or "\t" in line for line in tail) or "." not in "".join(tail)


def _numbers_in(line: str, decimal_commas: bool) -> list[float] | None:
    """None if the line holds anything but numbers."""
    if decimal_commas:
        line = re.sub(r"(?<=\d),(?=\d)", ".", line)
    words = re.split(r"[\s,;|\"']+", _GLUED_MINUS.sub(" -", line.lower()))
    try:
        numbers = [float(word.replace("d", "e")) for word in words if word]
    except ValueError:
        return None
    return numbers if all(abs(number) < 1e15 for number in numbers) else None


def _rows(name: str, lines: list[str], start: int, decimal_commas: bool) -> dict[int, list[float]]:
    """The numbers of each line, by line number."""
    rows, count = {}, 0
    for number, line in enumerate(lines[start:], start + 1):
        if line.lstrip().startswith(("#", "*", "$")):
            continue
        if (row := _numbers_in(line, decimal_commas)) is None:
            raise _unreadable(name, _BAD_LINE.format(line=number, text=quoted(line.strip(), 40)))
        if (count := count + len(row)) > 2 * MOST_SAMPLES:
            raise too_long(name)
        if row:
            rows[number] = row
    return rows


def _unit_in(header: list[str]) -> str | None:
    """The unit in the last header line that has one."""
    return next(filter(None, map(ACCELERATION.stated_in, reversed(header))), None)


def _unreadable(name: str, cause: Text, field: str = "records") -> UnreadableFileError:
    return UnreadableFileError(about(name, cause), field)

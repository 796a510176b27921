"""What the text above a record's samples says: the time step, count, unit and quantity.

The keys of ESM and ITACA files are read here, with the free text that other programs write.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from math import isclose

from hazard.io.headings import words_of
from hazard.io.headings.records import MOTIONS, QUANTITIES, channel_code_in
from hazard.records.channels import LONGEST_HEADER_LINE, to_number
from hazard.records.record import STEP_RANGE, refusal
from hazard.text import Text, quoted
from hazard.units import ACCELERATION, LENGTH, TIME, VELOCITY

_VALUE = r"((?:\d+(?:[.,]\d+)?|\.\d+)(?:e[-+]?\d+)?)"
_THEN = r"\b[\s(\[]*(s|sec\w*|ms\w*|det\w*|hz)?[\s)\]:=,;\"]*(?:of |is )?"
_STEP_WORDS = (
    r"(?:sampl\w+|time|equal)[ -]?(?:intervals?|step|increment|period)|delta ?t?|dt|δt"
    r"|^\W*(?:interval|step)|(?:langkah|selang|interval) waktu|interval sampl\w+|spaced at"
)
_RATE_WORDS = (
    r"sampl\w+ ?(?:rate|freq\w*)|samples? per sec\w*|(?:frekuensi|laju) sampl\w+|^\W*(?:fs|sps)"
)
_STEP = re.compile(rf"(?<![a-z/])(?:{_STEP_WORDS}|({_RATE_WORDS})){_THEN}{_VALUE} ?([a-z]*)")
_RATE_AFTER = re.compile(rf"{_VALUE} ?(?:sps\b|samples?(?:/| per )s)")
_COUNT = re.compile(
    r"\b(?:ndata|npts|(?:number|no\.?) of (?:data points|data|points|samples)"
    r"|jumlah (?:data|titik))[\s:=,;]*(\d{1,9})\b(?![.,]\d)"
)
_DIRECTION = re.compile(
    r"^\W*(?:stream|component|komponen|channel|kanal|orientation|direction|arah)"
    r"(?: code)?\s*[:=,;]\s*(\S.{0,30})"
)
# The full name of a stream, as in IA.JAGI..HNZ or IA_JAGI__HNZ_D.
_STREAM = re.compile(r"\b[A-Z0-9]{1,2}([._])[A-Z0-9]{2,5}\1[-A-Z0-9]{0,2}\1[A-Z]{2}[A-Z0-9]")
_USUAL_FACTORS = (0.1, 20.0)  # by which engineers scale records
_UNIT_KEY = re.compile(r"\b(?:units?|satuan)\b(?: of\b| are\b)?[\s:=,;]*(.*)")
_OBSPY_UNIT = re.compile(r"timeseries .*, (?:integer|float), (.+)")
_TYPE_KEY = re.compile(r"^\W*(?:data ?type|type|quantity|jenis data)\s*[:=,;](.*)")
_FACTOR = re.compile(rf"\b(?:scal\w+ factor|faktor skala|multiplier)[\s:=,;]*{_VALUE}")
# "0.1 gal", "10^-3 g", "g/10" and "g x 1000" are not the unit that they contain.
_MULTIPLE = re.compile(
    r"(?:[(\[:=*x×]|\bof|\bin)\s*(?:0[.,]0*1|1e-?\d+|10+(?:\s?(?:\^|\*\*)?\s?-?\d)?|1/10+)"
    r"\s*[*x×]?\s*(?:g|gal|[cm]?m/s\S*)(?![a-z])|(?:\bg|gal|2|²)\s*[/*x×]\s*1(?:0|e)"
)
# These describe the record or its station, so their units need not be the samples'.
_ASIDE = re.compile(
    r"\b(?:pg[avd]|peak|max\w*|min|minimum|puncak|maks\w*|rms|arias|vs ?30|vs|wave|initial|scale)\b"
    r"|^[^:=]{0,30}\b(?:station|stasiun|site|event|sensor|instrument\w*|sensitivity|elevation|depth"
    r"|dist\w*)\b[^:=]{0,30}[:=]"
)
_PEAK = re.compile(r"\b(?:pga|peak|max\w*|puncak|maks\w*)\b")


@dataclass(frozen=True, slots=True)
class Header:
    """None where the header says nothing. `peaks` are the lines that state a peak in a unit."""

    dt: float | None
    count: int | None
    quantity: str | None
    unit: str | None
    unit_problem: Text | None
    component: str
    peaks: tuple[str, ...]
    notes: tuple[Text, ...]

    def unit_by_peak(self, peak: float) -> str | None:
        """The unit of a stated peak, if the samples show that they are in that unit too."""
        for line in self.peaks:
            if any(isclose(to_number(n), peak, rel_tol=0.05) for n in re.findall(_VALUE, line)):
                return ACCELERATION.stated_in(line)
        return None


def read_header(name: str, lines: list[str]) -> Header:
    codes = [channel_code_in(found[0]) for found in map(_STREAM.search, lines) if found]
    lines = [line[:LONGEST_HEADER_LINE].lower().replace("_", " ").strip() for line in lines]
    notes = [_about_factor(name, found) for found in map(_FACTOR.search, lines) if found]
    steps = [step for line in lines for step in _steps_in(line) if step <= STEP_RANGE[1]]
    for other in steps[1:]:
        if not isclose(other, steps[0], rel_tol=0.01):
            raise refusal(
                name,
                Text(
                    "its header states two time steps, {first:g} and {second:g} s. Delete the "
                    "wrong one."
                ).format(first=steps[0], second=other),
            )
    count = next(filter(None, map(_COUNT.search, lines)), None)
    direction = next(filter(None, map(_DIRECTION.search, lines)), None)
    telling = [part for line in lines for part in _about_the_samples(line)]
    unit, problem = _unit_of(telling)
    mentioned = [line for line in lines if ACCELERATION.stated_in(line) not in (None, "g")]
    if mentioned and not (unit or problem):
        problem = Text(
            "the unit in {text} may not be that of the samples. Give theirs with `unit`."
        ).format(text=quoted(mentioned[0]))
    quantity = _quantity_of(telling, unit)
    named = {role for line in telling for role in _roles_in(line)}
    if named == {"acceleration"} and quantity in ("velocity", "displacement"):
        quantity, problem = "acceleration", wrong_label(" ".join(filter(quantity_by_unit, telling)))
    return Header(
        dt=steps[0] if steps else None,
        count=int(count[1]) if count else None,
        quantity=quantity,
        unit=unit,
        unit_problem=problem,
        component=direction[1].strip(" ,;").upper() if direction else next(filter(None, codes), ""),
        notes=tuple(filter(None, notes)),
        peaks=tuple(line for line in lines if _PEAK.search(line) and ACCELERATION.stated_in(line)),
    )


def wrong_label(text: str) -> Text:
    return Text(
        "it says acceleration, but the unit in {text} is not one of acceleration. If that label is "
        "wrong, give the true unit with `unit`."
    ).format(text=quoted(text))


def _about_factor(name: str, found: re.Match[str]) -> Text | None:
    """A title may tell how a record was scaled. A key of its own may turn counts into a unit."""
    if (factor := to_number(found[1])) == 1:
        return None
    is_key = not any(map(str.isalpha, found.string[: found.start()]))
    if is_key and not _USUAL_FACTORS[0] < factor < _USUAL_FACTORS[1]:
        cause = Text(
            "its header states a scale factor of {factor:g}, which may or may not have been "
            "applied. Save the true accelerations in a file without that line."
        )
        raise refusal(name, cause.format(factor=factor))
    return Text(
        "its header mentions a scale factor of {factor:g}. The samples were read as they stand, "
        "and not multiplied by it."
    ).format(factor=factor)


def quantity_by_unit(text: str) -> str | None:
    """What the unit in a heading, or after "units", is a unit of."""
    dimensions = {"acceleration": ACCELERATION, "velocity": VELOCITY, "displacement": LENGTH}
    if {"count", "counts", "volt", "volts"} & set(words_of(text)):
        return "counts"
    if TIME.stated_in(text) == "ms":  # which could be read as metres a second
        text = re.sub(r"(?i)\bms(?:ec)?\b(?![ ^]?-?\d)", "", text)
    return next((role for role, units in dimensions.items() if units.stated_in(text)), None)


def unit_in(text: str, must_state: bool = False) -> tuple[str | None, Text | None]:
    """The unit of acceleration in `text`, or why the one that it states cannot be used."""
    unit = ACCELERATION.stated_in(text)
    if _MULTIPLE.search(text.lower()) or (must_state and unit is None):
        known = ", ".join(ACCELERATION.sizes)
        return None, Text(
            "the unit in {text} is not one of {known}. If it equals one of them, name that with "
            "`unit`; otherwise convert the file."
        ).format(text=quoted(text.strip()), known=known)
    return unit, None


def _about_the_samples(line: str) -> list[str]:
    if _UNIT_KEY.search(line) or not _ASIDE.search(line):
        return [line]
    return [clause for clause in re.split(r"[,;.]\s", line) if not _ASIDE.search(clause)]


def _steps_in(line: str) -> Iterator[float]:
    for found in _STEP.finditer(line):
        is_rate, before, value, after = found.groups()
        unit = TIME.named(before or after)
        if number := to_number(value):
            yield 1 / number if is_rate and not unit else number * TIME.sizes[unit or "s"]
    for rate in map(to_number, _RATE_AFTER.findall(line)):
        if rate:
            yield 1 / rate


def _unit_of(lines: list[str]) -> tuple[str | None, Text | None]:
    """A line that says "unit" is believed before one that only holds a unit."""
    keyed = [found[1] for found in map(_UNIT_KEY.search, lines) if found and found[1].strip(" ,;")]
    readings = [unit_in(f": {text}") for text in keyed]
    if not any(map(any, readings)):
        # A lone "g" may be the name of a building or a station.
        readings = [
            reading
            for line in lines
            if (reading := unit_in(line))[0] != "g"
            or re.search(r"(?:^\W*|[(\[,;\t]\s*|\b(?:in|dalam|acc\w*|percepatan|a)\W+)g\b", line)
        ]
    units = list(dict.fromkeys(unit for unit, _ in readings if unit))
    if problem := next((problem for _, problem in readings if problem), None):
        return None, problem
    if len(units) > 1:
        return None, Text(
            "its header names both {first} and {second}. Give the unit of the samples with `unit`."
        ).format(first=units[0], second=units[1])
    if units:
        return units[0], None
    return unit_in(keyed[0], must_state=True) if keyed else (None, None)


def _quantity_of(lines: list[str], unit: str | None) -> str | None:
    for found in filter(None, map(_TYPE_KEY.search, lines)):
        if roles := _roles_in(found[1]):
            return "spectrum" if "spectrum" in roles else roles[0]
    named = [role for line in lines for role in _roles_in(line) if role in MOTIONS]
    if unit:
        # A title such as "velocity time series" counts, even above a line that says g.
        is_other = named and "acceleration" not in named and re.search("series|history", str(lines))
        return named[0] if is_other else "acceleration"
    stated = [found[1] for found in map(_UNIT_KEY.search, lines) if found]
    stated += [found[1] for found in map(_OBSPY_UNIT.match, lines) if found]
    stated += [line for line in lines if "/" in line and VELOCITY.stated_in(line)]
    headings = [line for line in lines[-1:] if not re.search(r"\d", line)]
    stated += [unit for line in headings for unit in re.findall(r"[(\[]([^()\[\]]*)[)\]]", line)]
    by_unit = next(filter(None, map(quantity_by_unit, stated)), None)
    return by_unit or ("acceleration" if "acceleration" in named else next(iter(named), None))


def _roles_in(line: str) -> list[str]:
    roles = (QUANTITIES.role_of(word) for word in words_of(line))
    return [role for role in roles if role and role not in ("time", "index")]

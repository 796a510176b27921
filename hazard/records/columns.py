"""Records as plain text: a header, then columns of samples or one run of them."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import permutations
from math import isclose

import numpy as np

from hazard.arrays import Floats
from hazard.io.headings import is_unit
from hazard.io.headings.records import LETTERS, MOTIONS, QUANTITIES, axis_of, without_unit
from hazard.records.channels import (
    LONGEST_HEADER_LINE,
    MOST_VALUES,
    Channel,
    bad_line,
    is_comment,
    numbers_in,
    wrong_count,
)
from hazard.records.headers import Header, quantity_by_unit, read_header, unit_in
from hazard.records.record import MOST_SAMPLES, STEP_RANGE, Layout, refusal, too_long
from hazard.text import Text, quoted
from hazard.units import TIME

ONE_RUN = "all"

_MOMENT = re.compile(r"(\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.\d+)?)Z?(?=[\s,;]+[-+.\d])")
_MOST_HEADER_LINES = 1000
_MOST_COLUMNS = 24
_ENOUGH_ROWS = 20  # to tell how the numbers are arranged from the numbers themselves

_NO_NUMBERS = Text(
    "it holds neither rows of numbers nor a known format (PEER, ESM, K-NET, CSMIP or COSMOS)."
)


@dataclass
class _Body:
    """The rows of numbers with their line numbers, the text above them, and what was left out.

    `empty` are the places of columns without numbers. `interruption` is a comment among the rows.
    """

    name: str
    above: list[str]
    rows: list[list[float]]
    lines: list[int]
    layout: Layout
    notes: list[Text]
    empty: list[int] = field(default_factory=list)
    interruption: tuple[int, str] | None = None

    @property
    def width(self) -> int:
        return len(self.rows[(len(self.rows) - 1) // 2])

    def take_first(self) -> list[float]:
        del self.lines[0]
        return self.rows.pop(0)

    def table(self, but_last: bool = False) -> Floats:
        rows = self.rows[:-1] if but_last else self.rows
        for line, row in zip(self.lines, rows, strict=False):
            if len(row) != self.width:
                cause = Text(
                    "line {line} has {found} numbers, where the other lines have {usual}."
                ).format(line=line, found=len(row), usual=self.width)
                raise refusal(self.name, cause)
        return np.array(rows).reshape(-1, self.width)

    def run(self) -> Floats:
        return np.array([number for row in self.rows for number in row])


def read_columns(
    name: str, lines: list[str], dt: float | None, component: str | None
) -> list[Channel]:
    """`dt` and `component` are what the user gave. They only settle what the file leaves open."""
    body = _body_of(name, _with_seconds(lines))
    count, step = _take_count_and_step(body, dt)
    headings = _take_headings(body)
    header = read_header(name, body.above)
    header = replace(header, count=count or header.count, dt=step or header.dt)
    if not headings:
        _part_repeated_pairs(body)
    is_run = not headings and _is_one_run(body, header.count, component)
    table = body.run()[:, None] if is_run else body.table()
    if header.count not in (None, len(table)):
        if len(table) < header.count or table[header.count :].any():
            raise wrong_count(name, header.count, len(table))
        table = table[: header.count]
    channels = _channels_of(body, table, headings or [""] * table.shape[1], header)
    return [replace(channel, aliases=(ONE_RUN,)) for channel in channels] if is_run else channels


def _with_seconds(lines: list[str]) -> list[str]:
    """A date and a time of day at the start of each row become the seconds since the first."""
    if not any(map(_MOMENT.match, lines[-3:])):
        return lines
    converted, start = [], None
    for line in lines:
        if found := _MOMENT.match(line):
            with suppress(ValueError):  # no such date, so the line is refused as text
                moment = datetime.fromisoformat(found[1])
                start = start or moment
                line = f"{(moment - start).total_seconds():.6f}{line[found.end() :]}"
        converted.append(line)
    return converted


def _body_of(name: str, lines: list[str]) -> _Body:
    commas = _uses_decimal_commas(lines)
    body = _Body(name, [], [], [], Layout(), [])
    count, text_at, comment_at = 0, None, None
    for index, line in enumerate(lines):
        row = None if is_comment(line) else numbers_in(line, commas)
        if row:
            if text_at is not None:
                raise bad_line(name, text_at + 1, lines[text_at])
            if comment_at is not None:
                body.interruption = comment_at + 1, lines[comment_at]
            if (count := count + len(row)) > MOST_VALUES or len(body.rows) > 2 * MOST_SAMPLES:
                raise too_long(name)
            body.rows.append(row)
            body.lines.append(index + 1)
        elif row is None:
            is_damaged = body.rows and re.match(
                r"\W*(?:\d|nan|inf|n/a|ref!|div/|value!)", line.lower()
            )
            if is_damaged and (not is_comment(line) or re.match(r"#[A-Z/]+[!0A]", line)):
                raise bad_line(name, index + 1, line)
            if count <= 2 and len(body.rows) <= 1:  # a line of count and step may stand above text
                body.above.append(line)
                if len(body.above) > _MOST_HEADER_LINES:
                    raise refusal(name, _NO_NUMBERS)
            elif is_comment(line):
                comment_at = comment_at or index
            else:
                text_at = text_at or index
    _require_whole_first_row(body, lines)
    if text_at is not None:
        body.notes.append(
            Text("the text after the samples, from {text}, was not used.").format(
                text=quoted(lines[text_at].strip(), 40)
            )
        )
    last = lines[body.lines[-1] - 1]
    body.empty = [
        at
        for at, cell in enumerate(re.split("[;\t]" if commas else "[;\t,]", last))
        if not cell.strip(' "')
    ]
    separator = next((mark for mark in (";\t" if commas else ";\t,") if mark in last.strip()), " ")
    body.layout = Layout(separator=separator, decimal="," if commas and "," in last else ".")
    return body


def _require_whole_first_row(body: _Body, lines: list[str]) -> None:
    """A damaged first row must not pass for a part of the header."""
    end = body.lines[0] - 1 if body.rows else len(lines)
    for index in range(max(end - 2, 0), end):
        cells = re.split(r"[;\t|]| +|,(?!\d+[;\t ])", lines[index].strip()[:LONGEST_HEADER_LINE])
        # A title may start with a year or a count, but not with a time or a sample.
        if re.fullmatch(r"-?(?:0|\d*[.,]\d+(?:[eE].\d+)?)", cells[0]) and (
            not body.rows or len(cells) == body.width > 1
        ):
            raise bad_line(body.name, index + 1, lines[index])
    if not body.rows:
        raise refusal(body.name, _NO_NUMBERS)


def _uses_decimal_commas(lines: list[str]) -> bool:
    """Commas are decimal beside a semicolon or a tab, or where the last rows have no point."""
    tail = [line.strip() for line in lines[-200:] if re.match(r'\s*"?[-+]?[\d.,]', line)]
    tail = [line for line in tail if not re.search("[a-zA-Z]{2}", line)]
    if any(re.search(r"\d,\s|\d,-|\.\d*,", line) for line in tail):
        return False
    return any(";" in line or "\t" in line for line in tail) or "." not in "".join(tail)


def _take_count_and_step(body: _Body, dt: float | None) -> tuple[int | None, float | None]:
    """Take off the count and the step, where they stand as bare numbers above the samples."""
    count = step = None
    while len(body.rows) > 2 and len(first := body.rows[0]) <= 2 and not (count and step):
        rest = body.rows[1:]
        counts = [int(n) for n in first if n.is_integer() and n >= 2 and not count]
        steps = [n for n in first if STEP_RANGE[0] <= n <= STEP_RANGE[1] and not step]
        if len(counts) + len(steps) != len(first) or len(counts) > 1 or len(steps) > 1:
            break
        if len(first) == body.width:  # then it could be a sample
            if counts and not _is_count(counts[0], rest):
                break
            if not counts and not count:
                is_count_next = len(rest[0]) == 1 and rest[0][0] == len(rest) - 1
                if steps[0] != dt and not is_count_next:
                    break
                body.notes.append(
                    Text("its first number equals the time step, and was not taken as a sample.")
                )
            elif not counts and len(rest) != count:
                break
        body.take_first()
        count, step = counts[0] if counts else count, steps[0] if steps else step
    return count, step


def _is_count(number: int, rest: list[list[float]]) -> bool:
    """It is the count of what follows, or it towers over that as no first sample does."""
    if number in (len(rest), len(rest) - 1, sum(map(len, rest))):
        return not all(row[0].is_integer() for row in rest) or abs(rest[0][0]) < number / 2
    return number >= _ENOUGH_ROWS and all(abs(row[0]) < number / 10 for row in rest[1:10])


def _take_headings(body: _Body) -> list[str]:
    """The heading of each column, joined with its unit from a line of its own; [] if none."""
    headings: list[str] = []
    firsts = np.array([row[0] for row in body.rows])
    starts_with_times = len(firsts) >= _ENOUGH_ROWS and _is_clock(firsts)
    while body.above and body.width > 1:
        cells = _cells_of(body.above[-1], body.width, body.empty)
        if not cells or (headings and not all(is_unit(h) or h == "-" for h in headings)):
            break
        if (
            starts_with_times
            and (_role_of(cells[0], cells) or quantity_by_unit(cells[0])) in MOTIONS
        ):
            break  # a title that happens to have as many parts as there are columns
        if headings:
            cells = [f"{cell} ({u.strip('()[]')})" for cell, u in zip(cells, headings, strict=True)]
        headings = cells
        body.above.pop()
    return headings


def _cells_of(line: str, width: int, empty: list[int]) -> list[str]:
    """`width` cells, of which some are known words, so that a title is not taken for headings."""
    line = line[: 10 * LONGEST_HEADER_LINE].strip(" #*$%!/")
    if re.search(r"[:=]", line):
        return []
    for parting in (r"[;\t|]", r",", r"\s{2,}", r"\s+(?![(\[])(?![^()\[\]]*[)\]])"):
        parts = [part.strip(" \t\"'") for part in re.split(parting, line)]
        if len(cells := list(filter(None, parts))) > width:
            cells = [part for at, part in enumerate(parts) if part and at not in empty]
        if len(cells) == width and not any(map(numbers_in, cells[:1])):
            known = [bool(_role_of(c, cells) or axis_of(c) or is_unit(c)) for c in cells]
            if all(known) or (any(known) and not parting.startswith(r"\s+")):
                return cells
    return []


def _role_of(heading: str, beside: list[str]) -> str | None:
    if found := QUANTITIES.read(heading):
        return found.role
    firsts = [" ".join(without_unit(cell)) for cell in beside]
    has_letters = "a" in firsts or firsts[0] == "t"
    return LETTERS.get(" ".join(without_unit(heading))) if has_letters else None


def _part_repeated_pairs(body: _Body) -> None:
    """Several pairs of time and acceleration on a line become a line each."""
    if body.width > 2 and body.width % 2 == 0 and all(len(row) % 2 == 0 for row in body.rows):
        pairs = body.run().reshape(-1, 2)
        if _is_clock(pairs[:, 0]):
            body.lines = np.repeat(body.lines, [len(row) // 2 for row in body.rows]).tolist()
            body.rows = pairs.tolist()


def _is_one_run(body: _Body, count: int | None, component: str | None) -> bool:
    """Whether one component runs along the lines, and not a component down each column."""
    if body.width == 1:
        body.table()
        return True
    first_two = np.array([row[:2] for row in body.rows if len(row) > 1])
    if _is_clock(first_two[:, 0]) and (body.width == 2 or len(body.rows) > 2):
        return False
    if (body.width == 2 and _is_clock(first_two[:, 1])) or count == len(body.rows):
        return False
    if count or component == ONE_RUN or body.width > _MOST_COLUMNS:
        return True
    is_short = len(body.rows[-1]) < body.width
    table = body.table(but_last=is_short)
    if len(table) < _ENOUGH_ROWS:
        is_likely, is_possible = is_short or body.width > 3 or len(table) == 1, True
    else:
        # Along a record, neighbours are alike, and no less so across the end of a line.
        along = abs(np.diff(table.ravel()))[: -(body.width - 1)].reshape(-1, body.width).mean(0)
        down = abs(np.diff(table, axis=0)).mean()
        is_possible = along.mean() < 2 * down
        is_even = along.max() < 2 * along.min() and along.mean() < 1.2 * down
        is_likely = is_even and (is_short or body.width > 4 or along.mean() < 0.7 * down)
    if is_likely and not (component or "").isdecimal():
        return True
    if is_possible and component is None:
        raise refusal(
            body.name,
            Text(
                "it has {width} numbers on each line, and no times or headings. If they are "
                '{width} components, choose one by its number, such as `component="1"`. If they '
                'are one component that runs along the lines, give `component="all"`.'
            ).format(width=body.width),
            "component",
        )
    return False


def _channels_of(body: _Body, table: Floats, headings: list[str], header: Header) -> list[Channel]:
    if table.shape[1] > _MOST_COLUMNS:
        raise too_long(body.name)
    roles = [_role_of(heading, headings) for heading in headings]
    if "spectrum" in roles:
        return [Channel(table[:, -1], quantity="spectrum")]
    clocks = _clock_columns(table, roles)
    steps = [_step_of(body, table[:, at], headings[at], roles[at]) for at in clocks]
    timed = [step for step in steps if step is not None]
    for step in timed:
        if not isclose(step, stated := header.dt or timed[0], rel_tol=0.01):
            raise refusal(
                body.name,
                Text(
                    "its header states a time step of {stated:g} s, and its times rise by "
                    "{found:g} s. Correct the wrong one."
                ).format(stated=stated, found=step),
            )
    if body.interruption and not timed:  # another component may start there
        raise bad_line(body.name, *body.interruption)
    is_esm = any(line.upper().startswith("SAMPLING_INTERVAL_S") for line in body.above)
    layout = replace(body.layout, form="columns" if timed else "esm" if is_esm else "values")
    series = [at for at in range(len(roles)) if at not in clocks]
    integrals = _integrals_among(table, series) if not any(roles[at] for at in series) else {}
    channels = []
    for at in series:
        heading, values = headings[at], table[:, at]
        role = roles[at] if roles[at] not in ("time", "index") else None
        by_unit = quantity_by_unit(" ".join(re.findall(r"[(\[].*|\w*/.*", heading)))
        has_unit = bool(re.search(r"[(\[][^()\[\]]*(?:/|\b[uµμ]g\b)", heading))
        unit, problem = unit_in(heading, must_state=has_unit)
        if not (unit or problem):
            unit = header.unit or header.unit_by_peak(float(abs(values).max()))
            problem = header.unit_problem
        said = by_unit if by_unit not in (None, "acceleration") else role or by_unit
        channels.append(
            Channel(
                values,
                name=_name_of(heading, at, len(series), header),
                quantity=said or integrals.get(at) or header.quantity,
                unit=unit,
                unit_problem=problem,
                dt=timed[0] if timed else header.dt,
                layout=layout,
                aliases=(str(at + 1),),
                notes=tuple(body.notes),
            )
        )
    if not channels:
        raise refusal(body.name, Text("it holds times, and no accelerations."))
    return channels


def _name_of(heading: str, at: int, among: int, header: Header) -> str:
    if among > 1:
        return heading or str(at + 1)
    return heading if axis_of(heading) else header.component or heading


def _clock_columns(table: Floats, roles: list[str | None]) -> list[int]:
    """The columns that hold times or the numbers of the samples."""
    if table.shape[1] == 1 and (len(table) < _ENOUGH_ROWS or (np.diff(table.T) <= 0).any()):
        return []
    clocks = [
        at
        for at, role in enumerate(roles)
        if (role == "time" and table[-1, at] > table[0, at])
        or (role in (None, "time", "index") and _is_clock(table[:, at]))
    ]
    # A few samples may rise by chance.
    return clocks if len(table) >= _ENOUGH_ROWS else clocks[:1]


def _is_clock(values: Floats) -> bool:
    """Times that repeat, run backwards or fall here and there are left for `_step_of` to refuse."""
    if len(values) < _ENOUGH_ROWS:
        return len(values) > 1 and bool((np.diff(values) > 0).mean() > 0.9)
    against, along = sorted([(np.diff(values) < 0).mean(), (np.diff(values) > 0).mean()])
    return bool(along > 0.1 and along > 9 * against)


def _step_of(body: _Body, times: Floats, heading: str, role: str | None) -> float | None:
    """The time step in s, or None for a column that only numbers the samples."""
    steps = np.diff(times)
    usual = np.median(steps)
    # Times printed to a few digits wobble a little; a lost row or a new rate does far more.
    uneven = np.flatnonzero(~(np.abs(steps - usual) <= 0.15 * usual))
    if uneven.size:
        raise refusal(
            body.name,
            Text("the time step changes at line {line}; it must be constant.").format(
                line=body.lines[uneven[0] + 1]
            ),
        )
    if role != "time" and (steps == 1).all():
        return None
    return round(float(steps.mean()) * TIME.sizes[TIME.stated_in(heading) or "s"], 9)


def _integrals_among(table: Floats, series: list[int]) -> dict[int, str]:
    """The columns without a heading that are the velocity or displacement of another."""
    source = {}
    for at, other in permutations(series if len(table) >= _ENOUGH_ROWS else (), 2):
        slope, middle = np.diff(table[:, at]), table[1:, other] + table[:-1, other]
        if slope @ middle > 0.98 * np.linalg.norm(slope) * np.linalg.norm(middle):
            source[at] = other
    return {at: "displacement" if other in source else "velocity" for at, other in source.items()}

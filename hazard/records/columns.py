"""What the columns of a record's samples are: times, components, or one run along the lines."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import permutations
from math import isclose

import numpy as np

from hazard.arrays import Floats
from hazard.io.headings.records import LETTERS, MOTIONS, QUANTITIES, axis_of, without_unit
from hazard.records.channels import Channel, bad_line, wrong_count
from hazard.records.headers import Header, quantity_by_unit, read_header, unit_in, wrong_label
from hazard.records.record import STEP_RANGE, refusal, too_long
from hazard.records.samples import MOST_COLUMNS, Samples
from hazard.text import Text
from hazard.units import TIME

ONE_RUN = "all"

_ENOUGH_ROWS = 20  # to tell how the numbers are arranged from the numbers themselves


def read_columns(body: Samples, dt: float | None, component: str | None) -> list[Channel]:
    """`dt` and `component` are what the user gave. They only settle what the file leaves open."""
    count, step = _take_count_and_step(body, dt)
    if _is_title(body):
        body.above, body.headings = [*body.above, *body.as_title], []
    header = read_header(body.name, body.above)
    header = replace(header, count=count or header.count, dt=step or header.dt)
    if not body.headings:
        _part_repeated_pairs(body)
    is_run = not body.headings and _is_one_run(body, header.count, component)
    table = _filled(body.numbers)[:, None] if is_run else _whole_rows(body)
    if header.count not in (None, len(table)):
        if len(table) < header.count or table[header.count :].any():
            raise wrong_count(body.name, header.count, len(table))
        table = table[: header.count]
    channels = _channels_of(body, table, body.headings or [""] * table.shape[1], header)
    return [replace(channel, aliases=(ONE_RUN,)) for channel in channels] if is_run else channels


def _filled(numbers: Floats) -> Floats:
    return np.extract(np.isfinite(numbers), numbers)


def _whole_rows(body: Samples, end: int | None = None) -> Floats:
    counts = np.isfinite(body.numbers[:end]).sum(axis=1)
    if (counts < body.numbers.shape[1]).any():
        usual = np.sort(counts)[len(counts) // 2]
        at = np.argmax(counts != usual)
        cause = Text("line {line} has {found} numbers, where the other lines have {usual}.")
        raise refusal(body.name, cause.format(line=body.lines[at], found=counts[at], usual=usual))
    return body.numbers[:end]


def _take_count_and_step(body: Samples, dt: float | None) -> tuple[int | None, float | None]:
    """Take off the count and the step, where they stand as bare numbers above the samples."""
    count = step = None
    while len(rest := body.numbers[1:]) > 1 and not (count and step):
        first = _filled(body.numbers[0]).tolist()
        counts = [int(n) for n in first if n.is_integer() and n >= 2 and not count]
        steps = [n for n in first if STEP_RANGE[0] <= n <= STEP_RANGE[1] and not step]
        if len(counts) + len(steps) != len(first) or len(counts) > 1 or len(steps) > 1:
            break
        if len(first) == _filled(rest[len(rest) // 2]).size:  # then it could be a sample
            if counts and not _is_count(counts[0], rest):
                break
            if not counts and not count:
                if steps[0] != dt and _filled(rest[0]).tolist() != [len(rest) - 1]:
                    break
                body.notes.append(
                    Text("its first number equals the time step, and was not taken as a sample.")
                )
            elif not counts and len(rest) != count:
                break
        body.numbers, body.lines = rest[:, np.isfinite(rest).any(axis=0)], body.lines[1:]
        count, step = counts[0] if counts else count, steps[0] if steps else step
    return count, step


def _is_count(number: int, rest: Floats) -> bool:
    """It is the count of what follows, or it towers over that as no first sample does."""
    if number in (len(rest), len(rest) - 1, _filled(rest).size):
        return bool((rest[:, 0] % 1).any() or abs(rest[0, 0]) < number / 2)
    return number >= _ENOUGH_ROWS and bool((abs(rest[1:10, 0]) < number / 10).all())


def _is_title(body: Samples) -> bool:
    """Such as "Acceleration, g" over times: it only happens to have a part for each column."""
    if not body.headings or len(body.numbers) < _ENOUGH_ROWS:
        return False
    first = _role_of(body.headings[0], body.headings) or quantity_by_unit(body.headings[0])
    return first in MOTIONS and _is_clock(body.numbers[:, 0])


def _role_of(heading: str, beside: list[str]) -> str | None:
    if found := QUANTITIES.read(heading):
        return found.role
    firsts = [" ".join(without_unit(cell)) for cell in beside]
    has_letters = "a" in firsts or firsts[0] == "t"
    return LETTERS.get(" ".join(without_unit(heading))) if has_letters else None


def _part_repeated_pairs(body: Samples) -> None:
    """Several pairs of time and acceleration on a line become a line each."""
    counts = np.isfinite(body.numbers).sum(axis=1)
    if counts.max() > 2 and not (counts % 2).any():
        pairs = _filled(body.numbers).reshape(-1, 2)
        if _is_clock(pairs[:, 0]):
            body.numbers, body.lines = pairs, np.repeat(body.lines, counts // 2)


def _is_one_run(body: Samples, count: int | None, component: str | None) -> bool:
    """Whether one component runs along the lines, and not a component down each column."""
    numbers, counts = body.numbers, np.isfinite(body.numbers).sum(axis=1)
    if (width := int(counts[(len(counts) - 1) // 2])) == 1:
        return bool(_whole_rows(body).size)
    if _is_clock(numbers[counts > 1, 0]) and (width == 2 or len(numbers) > 2):
        return False
    if (width == 2 and _is_clock(numbers[counts > 1, 1])) or count == len(numbers):
        return False
    if count or component == ONE_RUN or width > MOST_COLUMNS:
        return True
    is_short = counts[-1] < width
    table = _whole_rows(body, -1 if is_short else None)
    if len(table) < _ENOUGH_ROWS:
        is_likely, is_possible = is_short or width > 3 or len(table) == 1, True
    else:
        # Along a record, neighbours are alike, and no less so across the end of a line.
        along = abs(np.diff(table.ravel()))[: -(width - 1)].reshape(-1, width).mean(0)
        down = abs(np.diff(table, axis=0)).mean()
        is_possible = along.mean() < 2 * down
        is_even = along.max() < 2 * along.min() and along.mean() < 1.2 * down
        is_likely = is_even and (is_short or width > 4 or along.mean() < 0.7 * down)
    if is_likely and not (component or "").isdecimal():
        return True
    if is_possible and component is None:
        raise refusal(
            body.name,
            Text(
                "it has {width} numbers on each line, and no times or headings. If they are "
                '{width} components, choose one by its number, such as `component="1"`. If they '
                'are one component that runs along the lines, give `component="all"`.'
            ).format(width=width),
            "component",
        )
    return False


def _channels_of(
    body: Samples, table: Floats, headings: list[str], header: Header
) -> list[Channel]:
    if table.shape[1] > MOST_COLUMNS:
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
        if role == "acceleration" and said in ("velocity", "displacement"):
            said, unit, problem = role, None, wrong_label(heading)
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
                notes=(*body.notes, *header.notes),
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


def _step_of(body: Samples, times: Floats, heading: str, role: str | None) -> float | None:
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

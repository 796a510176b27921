"""From the rows of one borehole to layers that meet: which soil each row stands for."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, groupby, pairwise
from math import fsum, isclose
from statistics import fmean, harmonic_mean, median

from hazard.errors import InvalidInputError
from hazard.notices import Notice
from hazard.quantities import tidy
from hazard.soil.averages import SOIL_TERMS, class_of
from hazard.soil.log import MAX_DEPTH, MEASURE_RANGES, PROFILE_DEPTH, SoilLayer, SoilLog
from hazard.soil.rows import ROW, LogRow
from hazard.soil.rules import LEAST_MEASURED
from hazard.text import Text
from hazard.validation import located

# All in m.
_SAME = 0.011  # depths are written to a centimetre
_WRITING_GAP = 0.101  # 0-3, 3.1-6
_LONGEST_DRIVE = 0.75  # an SPT is 0.45 long, and a sample tube a little longer
_TEST_SPACING = 3.0  # tests are seldom further apart
_LONGEST_GAP = 2 * _TEST_SPACING  # where one test was missed
_FIELD = ("n", "vs")  # measured down the hole, unlike the tests on samples

_NO_DEPTH = Text("The layer's depth is missing.")


def log_of(
    rows: Sequence[LogRow], name: str, continue_last_layer: bool, is_numbered: bool = False
) -> SoilLog:
    """`is_numbered` says that the last row has a number or a description, as a layer has."""
    by_code = {notice.code: notice for row in reversed(rows) for notice in row.notices}
    notices = list(by_code.values())
    rows = [row for row in rows if not _is_surface(row)]
    if not is_numbered and _ends_in_summary(rows):
        notices.append(
            Notice(
                "table_read",
                Text("Row {row} holds a total or a mean, and is left out.").format(
                    row=rows.pop().number
                ),
            )
        )
    sharing = _sharing_depths(rows)
    rows = _with_ends([row for row in rows if row.number in sharing])
    rows = _with_last_bottom(rows, continue_last_layer, notices)
    if is_by_tests := _is_by_tests(rows):
        notices += [
            Notice(
                "rows_are_tests",
                Text(
                    "The rows are single tests. Each stands for the soil since the test above it, "
                    "at most {longest} m."
                ).format(longest=_longest_reach(rows)),
            )
        ]
    is_stacked = is_by_tests or all(row.top is None and row.thickness is None for row in rows)
    rows = list(_stacked(rows)) if is_stacked else _met(rows, notices)
    rows = [part for row in rows for part in _shared_out(row, sharing[row.number])]
    rows = as_logged = _within_reach(rows, notices)
    for measure in MEASURE_RANGES:
        rows = list(_tested_from_below(rows, measure, is_stacked, is_by_tests, notices))
    notices += _softer_as_tested(as_logged, rows)
    while len(rows) > 1 and rows[-1].is_untested:
        rows.pop()
    layers = [_layer(row) for row in rows]
    return SoilLog(layers, tuple(notices), name, continue_last_layer)


def _layer(row: LogRow) -> SoilLayer:
    top, bottom = _span(row)
    with located(ROW.format(row=row.number)):
        return SoilLayer(top, bottom, **row.measures, special=row.special)


def _span(row: LogRow) -> tuple[float, float]:
    if row.top is None or row.bottom is None:
        raise _fault(row, _NO_DEPTH)
    return row.top, row.bottom


def _length(row: LogRow) -> float:
    top, bottom = _span(row)
    return tidy(bottom - top)


def _fault(row: LogRow, cause: Text) -> InvalidInputError:
    where = Text("{row}:").format(row=ROW.format(row=row.number))
    return InvalidInputError(where + cause, "soil_log")


def _is_surface(row: LogRow) -> bool:
    """Logs often open with the ground surface, as a row of zeros."""
    figures = (row.top, row.bottom, row.depth, row.thickness, *row.measures.values())
    return not any(figures) and row.special is None


def _ends_in_summary(rows: Sequence[LogRow]) -> bool:
    """Whether a last row without a label adds up the others, or averages them."""
    if len(rows) < 3 or rows[-1].is_open:
        return False
    *layers, last = rows
    if any(depth is not None for depth in (last.top, last.bottom, last.depth)):
        return False
    thicknesses = [row.thickness or 0 for row in layers]
    if last.thickness is not None and abs(last.thickness - fsum(thicknesses)) > _SAME:
        return False
    for key, value in last.measures.items():
        above = [row.measures.get(key, 0) for row in layers]
        means = [fmean(above), harmonic_mean([max(x, 0) for x in above])]
        if all(thicknesses) and min(above) > 0:
            means.append(harmonic_mean(above, thicknesses))
        is_mean = len(set(above)) > 1 and any(isclose(value, x, rel_tol=0.005) for x in means)
        if is_mean or isclose(value, fsum(above)):
            if last.thickness is None or value % 1:
                return True
            raise _fault(
                last,
                Text(
                    'This may be a layer, or the total of the rows above. Write "Total" in it, or '
                    'number the layers in a column "No".'
                ),
            )
    return last.is_untested


def _sharing_depths(rows: Sequence[LogRow]) -> dict[int, list[LogRow]]:
    """The further tests within a merged depth cell, by the number of its first row."""
    sharing: dict[int, list[LogRow]] = {}
    further: list[LogRow] = []
    for row in rows:
        if not (row.shares_depths and sharing):
            further = sharing[row.number] = []
        else:
            further.append(row)
    return sharing


def _shared_out(first: LogRow, further: Sequence[LogRow]) -> Iterator[LogRow]:
    tests = [row for row in (first, *further) if not row.is_untested] or [first]
    top, bottom = _span(first)
    step = (bottom - top) / len(tests)
    for at, row in enumerate(tests):
        yield replace(row, top=tidy(top + at * step), bottom=tidy(top + (at + 1) * step))


def _with_ends(rows: Sequence[LogRow]) -> list[LogRow]:
    """Each row with the top and the bottom that its cells give. A depth alone is a bottom."""
    if any(row.bottom is not None for row in rows):
        rows = [replace(row, top=row.depth) if row.top is None else row for row in rows]
    elif any(row.top is not None for row in rows):
        rows = [replace(row, bottom=row.depth) for row in rows]
    else:
        rows = _anchored(rows)
    if all(row.bottom is None and row.thickness is None for row in rows):
        return [replace(a, bottom=b.top) for a, b in pairwise(rows)] + list(rows[-1:])
    ended, reached = [], 0.0
    for row in rows:
        top, bottom, thickness = row.top, row.bottom, row.thickness
        if thickness and bottom is None:
            top = reached if top is None else top
            bottom = tidy(top + thickness)
        elif thickness and bottom is not None:
            top = round(bottom - thickness, 6) if top is None else top
            if abs(bottom - top - thickness) > _WRITING_GAP:
                cause = Text(
                    "The thickness, {thickness} m, does not match the depths {top} to {bottom} m."
                ).format(thickness=thickness, top=top, bottom=bottom)
                raise _fault(row, cause)
        ended.append(replace(row, top=top, bottom=bottom))
        reached = bottom or reached
    return ended


def _anchored(rows: Sequence[LogRow]) -> list[LogRow]:
    """Beside a thickness, a depth is the bottom, the top or the middle: whichever adds up."""
    tops = [0.0, *accumulate(row.thickness or 0 for row in rows)]
    if any(tops):
        for share in (1.0, 0.0, 0.5):
            if all(
                row.depth is None or abs(top + share * (row.thickness or 0) - row.depth) <= _SAME
                for row, top in zip(rows, tops, strict=False)
                if row.thickness or not share
            ):
                return [
                    replace(r, bottom=r.depth if share == 1 and r.thickness is None else None)
                    for r in rows
                ]
    return [replace(row, bottom=row.depth) for row in rows]


def _with_last_bottom(
    rows: list[LogRow], continue_last_layer: bool, notices: list[Notice]
) -> list[LogRow]:
    """A last layer without a bottom runs to 30 m, if it is a half-space or the user says so."""
    if not rows:
        return rows
    *upper, last = rows
    if last.bottom is not None and last.thickness != 0 and not last.is_open:
        return rows
    top = last.top if last.top is not None else (upper[-1].bottom if upper else 0.0)
    if top is None or (last.bottom or 0) >= PROFILE_DEPTH > top:
        return rows
    if top >= PROFILE_DEPTH or last.is_untested:
        return upper
    if not (last.is_open or "vs" in last.measures or continue_last_layer):
        raise _fault(
            last,
            Text(
                "The last layer has no bottom. Give its depth, or use `continue_last_layer=True` "
                "if it goes on to 30 m."
            ),
        )
    notices.append(
        Notice(
            "half_space",
            Text(
                "The last row has no bottom, so it is a half-space that runs from {top} to 30 m."
            ).format(top=top),
        )
    )
    return [*upper, replace(last, bottom=PROFILE_DEPTH)]


def _is_by_tests(rows: Sequence[LogRow]) -> bool:
    """Whether the rows are short drives with soil between them, and so no layers."""
    if all(row.is_sample and row.top is None for row in rows):
        return bool(rows)
    spans = [(r.top, r.bottom) for r in rows if r.top is not None and r.bottom is not None]
    gaps = [top - above for (_, above), (top, _) in pairwise([(0.0, 0.0), *sorted(spans)])]
    if max(gaps, default=0) <= _WRITING_GAP:
        return False
    tests = [_length(r) for r in rows if not r.is_untested and None not in (r.top, r.bottom)]
    return bool(tests) and median(tests) <= _LONGEST_DRIVE


def _longest_reach(rows: Sequence[LogRow]) -> float:
    bottoms = [row.bottom for row in rows if row.bottom and not row.is_untested]
    return tidy(max((lower - upper for upper, lower in pairwise([0.0, *bottoms])), default=0.0))


def _stacked(rows: Sequence[LogRow]) -> Iterator[LogRow]:
    """Each row stands for the soil since the row above."""
    kept: list[LogRow] = []
    for row, below in zip(rows, [*rows[1:], None], strict=False):
        reached = (kept[-1].bottom or 0.0) if kept else 0.0
        if row.bottom is None:
            raise _fault(row, _NO_DEPTH)
        if row.bottom > reached:
            kept.append(replace(row, top=reached))
        elif row.is_untested:
            continue
        elif row.bottom == reached and below and below.measures == row.measures:
            continue  # a profile drawn in steps gives each layer's top too
        elif not kept:
            raise _fault(
                row,
                Text(
                    "A depth alone is the bottom of its layer, and cannot be 0. If these are the "
                    'tops of the layers, use `columns="top=NAME"`.'
                ),
            )
        elif row.bottom == reached and row.measures.keys().isdisjoint(kept[-1].measures):
            measures, special = {**kept[-1].measures, **row.measures}, row.special
            kept[-1] = replace(kept[-1], measures=measures, special=kept[-1].special or special)
        else:
            raise _fault(
                row,
                Text(
                    "The depth {depth} m is not below the {above} m of the row before. List each "
                    'borehole from the top down, and name each one in a column "borehole".'
                ).format(depth=row.bottom, above=reached),
            )
    yield from kept


def _met(rows: Sequence[LogRow], notices: list[Notice]) -> list[LogRow]:
    """Layers in order of depth. A larger gap is left for `SoilLog` to refuse."""
    aboves = [0.0, *(row.bottom for row in rows)]
    rows = [replace(r, top=a) if r.top is None else r for r, a in zip(rows, aboves, strict=False)]
    met, reached, is_closed = [], 0.0, False
    for row in sorted(rows, key=_span):
        top, bottom = _span(row)
        if row.is_untested and top < reached - _SAME and bottom <= reached:
            continue  # a sample from within the layer above
        is_near = 0 < top - reached <= _WRITING_GAP
        is_closed |= is_near
        met.append(replace(row, top=reached) if is_near else row)
        reached = bottom
    notices += [
        Notice("gaps_closed", Text("Gaps of up to 0.1 m between layers are closed."))
    ] * is_closed
    return met


def _within_reach(rows: list[LogRow], notices: list[Notice]) -> list[LogRow]:
    """A profile of Vs may go down for kilometres. Any other such log has its depths in cm."""
    if not rows or _span(rows[-1])[1] <= MAX_DEPTH:
        return rows
    if "vs" not in rows[-1].measures or _length(rows[0]) > PROFILE_DEPTH:
        cause = Text(
            "The log goes down to {depth} m. If its depths are not in m, put their unit in the "
            "heading, as in Depth (cm). If they are, end the log above {most} m."
        )
        raise _fault(rows[-1], cause.format(depth=rows[-1].bottom, most=MAX_DEPTH))
    text = Text("The profile goes down to {depth} m. What lies below {most} m is left out.")
    notices.append(Notice("table_read", text.format(depth=rows[-1].bottom, most=MAX_DEPTH)))
    kept = (row for row in rows if _span(row)[0] < MAX_DEPTH)
    return [replace(row, bottom=min(_span(row)[1], MAX_DEPTH)) for row in kept]


def _softer_as_tested(as_logged: Sequence[LogRow], filled: Sequence[LogRow]) -> Iterator[Notice]:
    """A stiff test that stands for the rows above it must not raise the class unnoticed."""
    for measure in _FIELD:
        tested, used = (_mean(rows, measure) for rows in (as_logged, filled))
        if tested and used and (soil := class_of(measure, tested)) > class_of(measure, used):
            text = Text(
                "Over the tested rows alone, {symbol} is {value:.1f}, which points to {soil}. "
                "Check that the rows without a test are as stiff as the test below them."
            ).format(symbol=SOIL_TERMS[measure].symbol, value=tested, soil=soil.name)
            yield Notice("softer_where_measured", text)


def _mean(rows: Sequence[LogRow], measure: str) -> float | None:
    known = [
        (row.measures[measure], min(_span(row)[1], PROFILE_DEPTH) - _span(row)[0])
        for row in rows
        if row.measures.get(measure, -1) >= 0 and _span(row)[0] < min(_span(row)[1], PROFILE_DEPTH)
    ]
    return tidy(harmonic_mean(*zip(*known, strict=True))) if known else None


def _reaches(test: LogRow, run: Sequence[LogRow], measure: str, is_stacked: bool) -> bool:
    """Whether the rows above a test are the way down to it, and no layers of their own."""
    length = _length_of(run)
    if measure not in _FIELD:  # a sample of clay says nothing of the sand far above it
        return test.is_sample and length <= _TEST_SPACING
    if all(row.is_no_layer for row in run):
        return length <= LEAST_MEASURED
    if _length(test) <= _LONGEST_DRIVE:
        return length <= _LONGEST_GAP
    return is_stacked and length <= _TEST_SPACING


def _length_of(run: Sequence[LogRow]) -> float:
    return round(fsum(map(_length, run)), 2)


def _tested_from_below(
    rows: Sequence[LogRow], measure: str, is_stacked: bool, is_by_tests: bool, notices: list[Notice]
) -> Iterator[LogRow]:
    """Soil between two tests must not drop out of the average because a row lies in it.

    Nor may one stiff test speak for a whole stratum, which may be too soft to have been tested.
    """
    runs = [list(run) for _, run in groupby(rows, lambda row: measure in row.measures)]
    mean, is_spanned = _mean(rows, measure) or 0, is_by_tests and measure in _FIELD
    for above, run, below in zip([[], *runs], runs, [*runs[1:], []], strict=False):
        is_gap = below and measure not in run[0].measures
        if not (is_gap and (is_spanned or _reaches(below[0], run, measure, is_stacked))):
            yield from run
            continue
        is_long = _length_of(run) > _LONGEST_GAP
        tests = [below[0], *above[-1:]] if is_long else below[:1]
        value = min(test.measures[measure] for test in tests)
        if is_long and value >= mean and not is_spanned:
            yield from run
            continue
        if not any(notice.code == "untested_rows" for notice in notices):
            text = Text(
                "Rows without a test, such as undisturbed samples, take the value of the next test "
                "below them. Over more than 6 m, they take the test above if it is softer. The "
                "first is row {row}."
            )
            notices.append(Notice("untested_rows", text.format(row=run[0].number)))
        yield from (replace(row, measures={**row.measures, measure: value}) for row in run)

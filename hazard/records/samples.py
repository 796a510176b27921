"""Where the samples stand in a record of plain text. The table reader then reads them.

It cannot find them by itself: the text above them may be long, and may look like headings.
"""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple
from unicodedata import normalize

import numpy as np

from hazard.arrays import Floats, Indices
from hazard.io.headers import is_nameless
from hazard.io.headings import is_unit
from hazard.io.headings.records import is_record_heading
from hazard.io.headings.words import as_written
from hazard.io.numbers import read_numbers
from hazard.io.splitting import SPACES, split_records
from hazard.io.tables import ReadOptions, Table, read_table
from hazard.records.channels import MOST_VALUES, bad_line, is_comment, numbers_in, words_in
from hazard.records.record import MOST_SAMPLES, Layout, refusal, too_long
from hazard.text import Text, quoted

MOST_COLUMNS = 24

_MOST_HEADER_LINES, _LONGEST_LINE = 1000, 3000
_MOMENT = r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.\d+)?"
_FIGURE = re.compile(rf"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?|{_MOMENT}Z?", re.IGNORECASE)
# A title may start with a year or a count, but not with a time or a sample.
_SAMPLE = re.compile(r"-?(?:0|\d*[.,]\d+(?:e.\d+)?)", re.IGNORECASE)
_DAMAGED = re.compile(r"#[A-Z/]+[!0A]|[^\w#*$%!/]*(?i:\d|nan|inf|n/a)")
_HEADING_GAPS = (r"[;\t|]", r",", r"\s{2,}", r"\s+(?![(\[])(?![^()\[\]]*[)\]])")

_NO_NUMBERS = Text(
    "it holds neither rows of numbers nor a known format (PEER, ESM, K-NET, CSMIP or COSMOS)."
)


@dataclass
class Samples:
    """The numbers of a file, with NaN where a row is short, and the text around them.

    `headings` is empty if there are none, and `as_title` is their lines as written.
    `interruption` is a line of text among the rows.
    """

    name: str
    above: list[str]
    headings: list[str]
    numbers: Floats
    lines: Indices
    layout: Layout
    notes: list[Text]
    as_title: tuple[str, ...] = ()
    interruption: tuple[int, str] | None = None


class _Form(NamedTuple):
    """How the rows are written: `figures` are the places of the numbers among `width` cells."""

    separator: str
    figures: tuple[int, ...]
    width: int

    def is_row(self, line: str) -> bool:
        cells = _cells(line[:_LONGEST_LINE], self.separator)
        if is_comment(line) or not any(cells):
            return False
        is_whole = len(self.figures) > 1 and {*_places(cells)} >= {*self.figures}
        is_damaged = len(cells) == self.width and _SAMPLE.fullmatch(cells[0])
        return bool(is_whole or is_damaged or numbers_in(line))


def samples_in_text(name: str, lines: list[str]) -> Samples:
    form = _form_of(lines)
    mark, start, bare = form.separator, *_start_of(name, lines, form)
    end = len(lines)
    while not (form.is_row(lines[end - 1]) or _DAMAGED.match(lines[end - 1])):
        end -= 1
    comments = [at for at in range(start, end) if _is_remark(lines[at])]
    body = ["" if _is_remark(line) else line for line in lines[start:end]]
    if mark == SPACES:
        mark, body = "\t", ["\t".join(words_in(line)) for line in body]
    if form.width > MOST_COLUMNS:  # one run of samples, which may all be on one line
        cells = [cell for line in body for cell in line.split(mark) if cell.strip()]
        step = MOST_COLUMNS + 2
        body = [mark.join(cells[at : at + step]) for at in range(0, len(cells), step)]
    width = max(line.count(mark) for line in body) + 1
    if len(body) > 2 * MOST_SAMPLES or len(body) * width > MOST_VALUES:
        raise too_long(name)

    above = [line for at, line in enumerate(lines[:start]) if line.strip() and at not in bare]
    header = [mark.join(f'"{cell}"' for cell in row) for row in _headings_below(above, form, width)]
    rows = [*header, *body]
    rows[0] += mark * (width - 1 - rows[0].count(mark))  # the first row sets the table's width
    has_commas = mark != "," and any("," in line for line in body)
    decimal = "." if not has_commas else None if any("." in line for line in body) else ","
    options = ReadOptions("utf-8", mark, decimal, header_row=min(len(header), 1))
    content = "\n".join(rows).encode(errors="replace")
    table = read_table(name, is_record_heading, options, content=content)

    samples = samples_in_table(name, table, start - len(header))
    top = len(above) - len(header)
    samples.above, samples.as_title = above[:top], tuple(above[top:])
    samples.layout = Layout(separator=form.separator, decimal="," if has_commas else ".")
    for at in comments[:1]:
        samples.interruption = at + 1, lines[at]
    for at in reversed(bare):
        _put_on_top(samples, at + 1, _bare_numbers(lines[at], form) or [])
    if below := next((line.strip() for line in lines[end:] if line.strip(' \t;,|"')), None):
        text = Text("the text after the samples, from {text}, was not used.")
        samples.notes.append(text.format(text=quoted(below, 40)))
    return samples


def samples_in_table(name: str, table: Table, lines_above: int = 0) -> Samples:
    """A column that is mostly words holds remarks, and so does one that is mostly blank."""
    lines = np.array(table.rows, np.intp) + lines_above
    has_headings = not all(map(is_nameless, table.columns))
    # Below one bare column, "2009 Padang" must not pass for a sample and its remark.
    may_have_remarks = has_headings or len(table.columns) > 2
    columns, unused = {}, []
    for column in table.columns:
        cells, values = table.cells(column), _numbers(table, column)
        count, filled = int(np.isfinite(values).sum()), cells.count()
        is_sparse = not is_nameless(column) and count < len(table) / 2
        is_remarks = may_have_remarks and (is_sparse or count < filled / 2)
        if filled and (is_record_heading(column) or not is_remarks):
            for at in np.flatnonzero(np.isnan(values) & cells.is_not_null().to_numpy())[:1]:
                raise bad_line(name, lines[at], " ".join(filter(None, table.frame.row(int(at)))))
            columns[column] = values
        elif filled:
            unused.append(column)
    if len(columns) < (1 if has_headings or not unused else 2):
        raise refusal(name, _NO_NUMBERS)
    headings = [_heading(table, column) for column in columns] if has_headings else []
    notes = table.unused({*table.columns} - {*unused})
    numbers = np.column_stack(list(columns.values()))
    samples = Samples(name, list(table.titles), headings, numbers, lines, Layout(), notes)
    for odd in table.left_out[:1]:
        samples.interruption = odd.row + lines_above, " ".join(filter(None, odd.cells))
    return samples


def _numbers(table: Table, column: str) -> Floats:
    """A date and a time of day become the seconds since the first."""
    cells = table.cells(column)
    if not re.match(_MOMENT, str(cells.first())):
        return read_numbers(cells, table.decimal).to_numpy()
    plain = cells.str.strip_suffix("Z").str.replace("T", " ")
    moments = plain.str.to_datetime("%Y-%m-%d %H:%M:%S%.f", strict=False).dt.epoch("us")
    return ((moments - (moments[0] or 0)) / 1e6).to_numpy()


def _heading(table: Table, column: str) -> str:
    name = " ".join((*table.groups.get(column, ()), as_written(column)))
    unit = table.units.get(column, "").strip("()[]")
    return "" if is_nameless(column) else f"{name} ({unit})" if unit else name


def _cells(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        return words_in(line)
    return [cell.strip() for cell in next(split_records([line], separator))[0]]


def _places(cells: list[str]) -> tuple[int, ...]:
    return tuple(at for at, cell in enumerate(cells) if _FIGURE.fullmatch(normalize("NFKC", cell)))


def _is_remark(line: str) -> bool:
    return is_comment(line) and not _DAMAGED.match(line)


def _form_of(lines: list[str]) -> _Form:
    """By the separator that makes numbers of the last rows. A comma may be a decimal mark too."""
    tail = [line[:_LONGEST_LINE] for line in reversed(lines[-200:]) if not is_comment(line)]
    merits = {_Form(SPACES, (), 0): 0.0}
    for separator in ";\t| ,":
        shares, widths = Counter[tuple[int, ...]](), dict[tuple[int, ...], int]()
        for cells in (_cells(line, separator) for line in tail):
            if (places := _places(cells)) and (len(cells) > 1 or separator == SPACES):
                shares[places] += round(100 * len(places) / sum(map(bool, cells)))
                widths.setdefault(places, len(cells))
        for places, share in shares.most_common(1):
            merits[_Form(separator, places, widths[places])] = share
    return max(merits, key=merits.__getitem__)


def _start_of(name: str, lines: list[str], form: _Form) -> tuple[int, list[int]]:
    """The first row, and the lines above it that may be a bare count and step."""
    rows = [at for at, line in enumerate(lines[:_MOST_HEADER_LINES]) if form.is_row(line)][:3]
    if not rows or not form.figures:
        raise refusal(name, _NO_NUMBERS)
    bare: list[int] = []
    for count in range(1, len(rows)):
        numbers = [_bare_numbers(lines[at], form) for at in rows[:count]]
        if None in numbers or sum(len(row or ()) for row in numbers) > 2:
            break
        is_unlike = _places(_cells(lines[rows[count - 1]], form.separator)) != form.figures
        between = lines[rows[count - 1] + 1 : rows[count]]
        if is_unlike or any(line.strip(" \t;,") and not _DAMAGED.match(line) for line in between):
            bare = rows[:count]
    start = rows[len(bare)]
    # A damaged first row, as in "#N/A,0.1", is known by the headings above it.
    if start > 1 and len(form.figures) > 1 and _headings_in(lines[start - 2], form, form.width):
        cells = _cells(lines[start - 1], form.separator)
        start -= bool(start - 1 not in bare and len(cells) == form.width and _places(cells))
    return start, bare


def _bare_numbers(line: str, form: _Form) -> list[float] | None:
    return numbers_in(line, form.separator != "," and "." not in line)


def _headings_below(above: list[str], form: _Form, width: int) -> list[list[str]]:
    """The last line of text if it names the columns, or the last two if the last has units."""
    names, last = (_headings_in(line, form, width) for line in ["", "", *above][-2:])
    if width > 1 and names and last and all(is_unit(cell) or cell in "-" for cell in last):
        return [names, last]
    return [last] if last and width > 1 else []


def _headings_in(line: str, form: _Form, width: int) -> list[str]:
    """Some must be known words, so that a title is not taken for headings."""
    line = line[:_LONGEST_LINE].strip(" #*$%!/")
    for gap in () if re.search("[:=]", line) else (form.separator, *_HEADING_GAPS):
        if gap != form.separator or gap == SPACES:
            cells = list(filter(None, (cell.strip(" \t\"'") for cell in re.split(gap, line))))
        else:
            cells = _cells(line, gap)
        if gap != SPACES and form.figures[-1] < len(cells) and not any(cells[width:]):
            known = [is_record_heading(cells[at]) for at in form.figures]
            if all(known) or (any(known) and gap != _HEADING_GAPS[-1]):
                return [cell.replace('"', "") for cell in cells[:width]]
    return []


def _put_on_top(samples: Samples, line: int, row: list[float]) -> None:
    extra = max(len(row) - samples.numbers.shape[1], 0)
    samples.numbers = np.pad(samples.numbers, ((1, 0), (0, extra)), constant_values=np.nan)
    samples.numbers[0, : len(row)] = row
    samples.lines = np.insert(samples.lines, 0, line)

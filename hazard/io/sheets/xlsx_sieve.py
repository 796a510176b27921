"""The few cells of an XLSX sheet that `Survey` has to parse.

A Python call for every element takes several times as long as reading the sheet. The patterns here
give no value and refuse no file. They only rule cells out, and in any doubt they rule out none.
"""

from __future__ import annotations

from collections.abc import Collection
from string import digits

import polars as pl

from hazard.errors import LimitExceededError
from hazard.io.limits import NO_LIMITS, Limits
from hazard.io.sheets.xlsx_survey import column_of

# As spreadsheet programs write XML: every "<" starts a tag, and each tag has one spelling.
_TAG = r'</?[A-Za-z0-9:]+(?: [A-Za-z0-9:]+="[^<>"]*")* ?/?>'
_USUAL = rf"^(?:<\?xml[^<>]*\?>)?(?:[^<]|{_TAG})*$"
_PREFIXED = ":(?:c|row|si)[ />]"
# No cell holds an error without this type, nor a formula without this end of a tag.
_SIGNS = (b'"e"', b"'e'", b"f>")
_ERROR = '<c [^>]*t="e"[^>/]*>(?s:.*?)</c>'
_UNCALCULATED = r"<c(?: [^>]*)?>\s*<f[^>]*>(?:[^<]*</f>)?\s*(?:<v[^>]*>(?:</v>)?\s*)?</c>"


def sifted(xml: bytes, strings: bytes, styles: Collection[str], limits: Limits) -> bytes | None:
    """The errors, the formulas without a result, and the tags of the cells in one of `styles`.

    None if the whole sheet must be parsed, to find those cells or to hold it against the limits.
    """
    if limits == NO_LIMITS and not styles and not any(sign in xml for sign in _SIGNS):
        return b"<row/>"
    sheet = _if_usual(xml)
    if sheet is None or not (limits == NO_LIMITS or _surely_fits(xml, sheet, strings, limits)):
        return None
    styled = [f'<c [^>]*s="(?:{"|".join(styles)})"[^>/]*>'] if styles else []
    cells = _matches(sheet, "|".join([_ERROR, _UNCALCULATED, *styled]))
    if not cells.str.starts_with('<c r="').all():
        return None
    closed = cells.zip_with(cells.str.ends_with("</c>"), cells + "</c>")
    return f"<row>{closed.str.join().item()}</row>".encode()


def _if_usual(xml: bytes) -> pl.Series | None:
    text = pl.Series([xml.decode("utf-8-sig", "replace")])
    is_usual = text.str.contains(_USUAL).item() and not text.str.contains(_PREFIXED).item()
    return text if is_usual else None


def _matches(text: pl.Series, pattern: str) -> pl.Series:
    found: pl.Series = text.str.extract_all(pattern)[0]
    return found


def _surely_fits(xml: bytes, sheet: pl.Series, strings: bytes, limits: Limits) -> bool:
    """A row or a cell without an address follows another, so counts are added to addresses."""
    addresses = _matches(sheet, ' r="[^"]*').str.slice(4)
    letters = addresses.str.strip_chars_end(digits)
    numbers = addresses.str.slice(letters.str.len_bytes()).cast(pl.UInt32, strict=False)
    rows = xml.split(b"</row>")
    texts = [strings] if _if_usual(strings) is None else strings.split(b"</si>")
    try:
        height = int(numbers.to_numpy().max(initial=0)) + len(rows) + xml.count(b"<row")
        width = max(map(column_of, filter(None, letters.unique())), default=0)
        limits.check_cells(height, width + 1 + max(row.count(b"<c") for row in rows))
        limits.check_unpacked(max(map(len, texts)) * xml.count(b't="s"'))
    except (LimitExceededError, ValueError):
        return False
    return True

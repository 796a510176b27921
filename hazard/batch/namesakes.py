"""Columns that have one of our names, and hold something else."""

from __future__ import annotations

from collections.abc import Callable, Mapping

import numpy as np

from hazard.batch.attributes import UNIT_ENDINGS
from hazard.batch.sample import Sample
from hazard.errors import InvalidInputError
from hazard.io.headings import words_of
from hazard.io.headings.positions import Meaning
from hazard.io.headings.sites import is_school_degree, is_soil_heading
from hazard.io.numbers import read_numbers
from hazard.quantities import PLAUSIBLE
from hazard.standard.choices import parse_risk, parse_soil
from hazard.text import Text, quoted

# Such soil may be SF, so a column that names it is never passed over.
_PEAT = r"(?i)gambut|peat|organosol|histosol|^pt$"
# In the Unified Soil Classification System, SC is clayey sand.
_USCS = r"^(?:[CMO][LH]|[GS][WPM]|GC)\b"

_SET_ASIDE = Text(
    "The column {column} is not used: {reason}.", "Kolom {column} tidak dipakai: {reason}."
)
_TO_USE = Text(
    'If it is {role}, give `columns={{"{role}": {column}}}`.',
    'Jika itu {role}, gunakan `columns={{"{role}": {column}}}`.',
)
_NO_SITE_CLASS = Text(
    "it holds no site class, but words such as {cell}",
    "isinya bukan kelas situs, tetapi kata seperti {cell}",
)
_USCS_GROUPS = Text(
    "it holds USCS groups such as {cell}, among which SC is clayey sand",
    "isinya kelompok USCS seperti {cell}, dan SC di situ berarti pasir berlempung",
)
_NO_RISK = Text("it holds no risk category", "isinya bukan kategori risiko")
_NO_NUMBERS = Text("it holds no numbers", "isinya bukan angka")
_WHOLE_NUMBERS = Text(
    "it holds whole numbers, and has no {partner} beside it",
    "isinya bilangan bulat, dan tidak ada {partner} di sampingnya",
)
_A_DEGREE = Text(
    "beside {sibling}, it seems to count graduates",
    "di samping {sibling}, kolom ini tampaknya berisi jumlah lulusan",
)


def namesakes(
    meanings: Mapping[str, Meaning], chosen: Mapping[str, str], sample: Sample
) -> dict[str, Text]:
    """The columns to leave unused, each with the note that says why.

    A column that says risk in full is always used: else a hospital could be designed as an office.
    """
    roles = {meaning.role for name, meaning in meanings.items() if len(sample[name])}
    roles |= {role.partition("_")[0] for role, name in chosen.items() if len(sample[name])}
    notes = {}
    for name, meaning in meanings.items():
        if len(sample[name]) and (why := _why(name, meaning, roles, sample)):
            note = _SET_ASIDE if meaning.role == "site_class" else _SET_ASIDE + _TO_USE
            notes[name] = note.format(column=quoted(name), reason=why, role=meaning.role)
    return notes


def can_read(parse: Callable[[str], object], cell: str) -> bool:
    try:
        parse(cell.removesuffix(".0"))
    except InvalidInputError:
        return False
    return True


def _why(name: str, meaning: Meaning, roles: set[str], sample: Sample) -> Text | None:
    cells, role = sample[name], meaning.role
    if role == "site_class" and is_soil_heading(name):
        groups = cells.filter(sample.matches(name, _USCS))
        if len(groups) and not sample.matches(name, rf"{_PEAT}|^S[ABDEF]\b").any():
            return _USCS_GROUPS.format(cell=quoted(groups[0]))
    if not meaning.is_vague:
        return None
    if role == "site_class":
        is_ours = any(can_read(parse_soil, cell) for cell in cells.unique())
        is_peat = sample.matches(name, _PEAT).any()
        return None if is_ours or is_peat else _NO_SITE_CLASS.format(cell=quoted(cells[0]))
    if words_of(name) == ("kr",):  # also kendaraan ringan, in a traffic count
        is_roman = sample.matches(name, "(?i)^(?:i{1,3}|iv)$").any()
        return None if is_roman or all(can_read(parse_risk, cell) for cell in cells) else _NO_RISK
    if role not in ("ss", "s1", "tl") or (role != "tl" and {"ss", "s1"} <= roles):
        return None
    numbers = read_numbers(cells, ".", UNIT_ENDINGS[role]).drop_nans().to_numpy()
    if not numbers.size:
        return None if sample.matches(name, "^[#=]").any() else _NO_NUMBERS
    if role == "s1" and (siblings := list(filter(is_school_degree, sample.names))):
        return _A_DEGREE.format(sibling=quoted(siblings[0]))
    if role == "tl" or (numbers != np.round(numbers)).any():
        return None
    # An Ss of exactly 1 or 2 g is common enough on the map.
    low, high = PLAUSIBLE[role]
    if role == "ss" and ((numbers >= low) & (numbers <= high)).all():
        return None
    return _WHOLE_NUMBERS.format(partner="Ss" if role == "s1" else "S1")

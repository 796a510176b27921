"""Columns that have one of our names, and hold something else."""

from __future__ import annotations

from collections.abc import Callable, Mapping

import numpy as np

from hazard.batch.attributes import UNIT_ENDINGS
from hazard.batch.sample import Sample
from hazard.errors import InvalidInputError
from hazard.io.headings.positions import Meaning
from hazard.io.headings.sites import is_school_degree
from hazard.io.numbers import read_numbers
from hazard.quantities import PLAUSIBLE
from hazard.standard.choices import parse_soil
from hazard.text import Text, quoted

# Such soil may be SF, so a column that names it is never passed over.
_PEAT = r"(?i)gambut|peat|organosol|histosol"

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
_NO_NUMBERS = Text("it holds no numbers", "isinya bukan angka")
_WHOLE_NUMBERS = Text(
    "it holds whole numbers, and has no {partner} beside it",
    "isinya bilangan bulat, dan tidak ada {partner} di sampingnya",
)
_A_DEGREE = Text(
    "beside {sibling}, it seems to count graduates",
    "di samping {sibling}, kolom ini tampaknya berisi jumlah lulusan",
)


def namesakes(meanings: Mapping[str, Meaning], sample: Sample) -> dict[str, Text]:
    """The columns to leave unused, each with the note that says why.

    A risk is never among them: to pass over one would design a hospital as an office.
    """
    roles = {meaning.role for name, meaning in meanings.items() if len(sample[name])}
    notes = {}
    for name, meaning in meanings.items():
        if (
            meaning.is_vague
            and len(sample[name])
            and (why := _why(name, meaning.role, roles, sample))
        ):
            note = _SET_ASIDE if meaning.role == "site_class" else _SET_ASIDE + _TO_USE
            notes[name] = note.format(column=quoted(name), reason=why, role=meaning.role)
    return notes


def can_read(parse: Callable[[str], object], cell: str) -> bool:
    try:
        parse(cell.removesuffix(".0"))
    except InvalidInputError:
        return False
    return True


def _why(name: str, role: str, roles: set[str], sample: Sample) -> Text | None:
    cells = sample[name]
    if role == "site_class":
        is_ours = any(can_read(parse_soil, cell) for cell in cells.unique())
        is_peat = sample.matches(name, _PEAT).any()
        return None if is_ours or is_peat else _NO_SITE_CLASS.format(cell=quoted(cells[0]))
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

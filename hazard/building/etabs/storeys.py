"""The storeys of an ETABS export: their heights, and which level is the base."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from statistics import median

from hazard.building.etabs import tables
from hazard.building.etabs.cases import Case
from hazard.building.etabs.tables import CASE, EtabsTable
from hazard.building.etabs.units import Conversion, to_fraction, to_kn, to_m
from hazard.building.verdicts import ETABS_TABLES
from hazard.errors import InvalidInputError, UnreadableFileError
from hazard.io.refusals import listed
from hazard.notices import Notice
from hazard.quantities import tidy
from hazard.text import Text, quoted

_BASE = re.compile(r"base|dasar|[fp]ondasi", re.IGNORECASE)
_BASEMENT = re.compile(r"(?i)((lt|lantai)\W*)?(b|bs|bsmt?|sb|lg)\W*\d+|.*(basemen|besmen).*")

UNKNOWN_STOREY = Text("{name} is not in Story Definitions, which has {names}.")

Values = dict[str, float]  # by storey


@dataclass
class Workbook:
    """The tables, the storeys' heights from the base up, and what there is to tell.

    `below` names the levels that are no storeys, from the lowest to the base.
    `base_elevation` is in m.
    """

    tables: Mapping[str, EtabsTable]
    heights: Values
    below: list[str]
    base_elevation: float | None = None
    about: list[Text] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)

    def rows_of(self, title: str, case: Case) -> EtabsTable | None:
        table = self.tables.get(title)
        part = table and table.where(CASE, case.name.__eq__)
        return part if part and part.rows else None

    def by_storey(
        self,
        table: EtabsTable | None,
        heading: str,
        conversion: Conversion,
        combine: Callable[[list[float]], float] = max,
    ) -> Values:
        """A storey may have several rows: diaphragms, steps, and its top and bottom.

        The levels below the base are included.
        """
        if table is None:
            return {}
        return self.gathered(table, table.numbers(heading, conversion), combine)

    def gathered(
        self,
        table: EtabsTable,
        numbers: Iterable[float | None],
        combine: Callable[[list[float]], float] = max,
    ) -> Values:
        sizes = defaultdict(list)
        for name, number in zip(table.texts("Story"), numbers, strict=True):
            if number is not None:
                sizes[name].append(abs(number))
        return {name: combine(values) for name, values in sizes.items()}

    def reaction(self, case: Case, heading: str) -> float | None:
        """In kN, the largest of the case's steps."""
        table = self.rows_of(tables.REACTIONS, case)
        return max(abs(kn or 0.0) for kn in table.numbers(heading, to_kn)) if table else None

    def above_base(self, values: Values) -> Values:
        return {name: value for name, value in values.items() if name in self.heights}

    def times_height(self, ratios: Values) -> Values:
        return {
            name: ratio * self.heights[name] * 1000
            for name, ratio in self.above_base(ratios).items()
        }


def storeys_above(base: str | None, found: Mapping[str, EtabsTable]) -> Workbook:
    at = _elevations(found)
    model = _listed_storeys(found, at) if tables.STORIES in found else _storeys_by_z(found, at)
    *deeper, foot = model.below
    levels = [foot, *model.heights]
    choices = {"base": 0} | {name.casefold(): n for n, name in enumerate(levels[:-1])}
    if (count := choices.get((base or "base").strip().casefold())) is None:
        message = Text("`base` must be one of {names}, not {typed}.")
        raise InvalidInputError(
            message.format(names=listed(levels[:-1]), typed=quoted(base)), "base"
        )
    heights = dict(list(model.heights.items())[count:])
    book = Workbook(found, heights, [*deeper, *levels[: count + 1]], about=model.about)
    ground = 0
    if model.base_elevation is not None:
        z = list(accumulate(model.heights.values(), initial=model.base_elevation))
        book.base_elevation = round(z[count], 3) + 0.0
        ground = min(range(len(z) - 1), key=lambda n: abs(z[n]))
    if notice := _about_the_base(levels, count if base else None, ground):
        book.notices.append(notice)
    return book


def _about_the_base(levels: Sequence[str], chosen: int | None, ground: int) -> Notice | None:
    """`ground` is the level nearest to Z = 0. It is 0 where nothing is known to lie below that."""
    if chosen is not None:
        names = {"name": quoted(levels[chosen]), "ground": quoted(levels[ground])}
        if 0 < ground < chosen:
            text = Text(
                "The base is put at the top of {name}, but Z = 0 is at the top of {ground}. "
                "Storeys above the ground are then left out of W. Correct `base`, or state the "
                "elevation of the base in `details`."
            )
            return Notice("base_above_ground", text.format(**names))
        text = Text("The base is at the top of {name}. The storeys up to there are left out.")
        text = text if chosen else Text("The base is that of the model, so every storey counts.")
        return Notice("base_stated", text.format(**names))
    if ground:
        sign = Text("The storeys up to {name} lie below Z = 0, and are counted in the height.")
    elif _BASEMENT.fullmatch(levels[1]):
        sign = Text("{name} looks like a basement, and is counted in the height.")
    else:
        return None
    advice = Text(
        "That makes Ta longer, so V may be too small. With `base`, name the storey at whose top "
        'the earthquake enters the building, or give `base="Base"` to keep every storey.'
    )
    return Notice("basement_included", sign.format(name=quoted(levels[ground or 1])) + advice)


def _elevations(found: Mapping[str, EtabsTable]) -> Values:
    """The top of each storey in m, as far as a table gives it."""
    points = defaultdict(list)
    for title, key, heading in (
        (tables.STORIES, "Name", "Elevation"),
        (tables.DISPLACEMENTS, "Story", "Z"),
        (tables.DRIFTS, "Story", "Z"),
        (tables.DIAPHRAGM_DRIFTS, "Story", "Max Loc Z"),
    ):
        if (table := found.get(title)) and table.has(heading) and table.unit(heading):
            for name, z in zip(table.texts(key), table.numbers(heading, to_m), strict=True):
                if z is not None:
                    points[name].append(z)
    return {name: median(each) for name, each in points.items()}


def _stated_foot(found: Mapping[str, EtabsTable]) -> float | None:
    table = found.get(tables.BASE_STORY)
    return table.numbers("BSElev", to_m)[0] if table and table.has("BSElev") else None


def _listed_storeys(found: Mapping[str, EtabsTable], at: Values) -> Workbook:
    """Every storey of the model, from the table that defines them."""
    table = found[tables.STORIES]
    if len(towers := dict.fromkeys(filter(None, table.texts_or_blanks("Tower")))) > 1:
        message = Text(
            "It has several towers ({towers}). Export the tables of one tower at a time."
        )
        raise InvalidInputError(message.format(towers=listed(list(towers))), "file")
    rows = list(zip(table.texts("Name"), table.numbers("Height", to_m), strict=True))
    # ETABS lists storeys from the roof down, but its user may have sorted them.
    known = [at[name] for name, _ in rows if name in at]
    if len(known) == len(rows) > 1:
        rows.sort(key=lambda row: at[row[0]])
    elif not (known[0] < known[-1] if len(known) > 1 else rows[0][0].casefold() == "base"):
        rows.reverse()
    name, height = rows[0]
    is_base = height == 0 or name.casefold() == "base" or (not height and _BASE.fullmatch(name))
    foot = rows.pop(0)[0] if is_base else "Base"
    heights = {name: tidy(height) for name, height in rows if name and height}
    if not rows or len(heights) < len(rows):
        message = Text("In Story Definitions, every storey needs a height and a name of its own.")
        raise InvalidInputError(message, "file")
    tops = zip(heights, accumulate(heights.values()), strict=True)
    feet = [at[name] - top for name, top in tops if name in at]
    return Workbook(found, heights, [foot], median(feet) if feet else _stated_foot(found))


def _storeys_by_z(found: Mapping[str, EtabsTable], at: Values) -> Workbook:
    """Every storey of the model, from the elevations in its results."""
    levels = sorted(at.items(), key=lambda level: level[1])
    about = [Text("The heights are the steps in Z, as there is no table of storeys.")]
    if levels and levels[0][0].casefold() != "base":
        name, top = levels[0]
        foot, height = _stated_foot(found), _height_by_drift(found, name)
        if foot is None and height and abs(top - height) > 0.05 * height:
            foot = top - round(height, 2)
        if foot is None and top > 0:
            foot = 0.0
            about.append(Text("The base is taken to be at Z = 0."))
        if foot is None:
            text = Text("The height of {name} is not known, so its top is taken as the base.")
            about.append(text.format(name=quoted(name)))
        else:
            levels.insert(0, ("Base", foot))
    heights = {name: tidy(top - foot) for (_, foot), (name, top) in pairwise(levels)}
    if not heights or not all(heights.values()):
        message = Text(
            "It has no table Story Definitions with rows. Export these tables from ETABS: {tables}."
        )
        wanted = ", ".join(dict.fromkeys(ETABS_TABLES.values()))
        raise UnreadableFileError(message.format(tables=wanted), "file")
    name, elevation = levels[0]
    below = [name] if name.casefold() == "base" else ["Base", name]
    return Workbook(found, heights, below, elevation, about)


def _height_by_drift(found: Mapping[str, EtabsTable], storey: str) -> float | None:
    """One table has a storey's largest drift as a length, and another has it as a ratio."""
    largest = []
    for title, heading, conversion in (
        (tables.END_DRIFTS, "Max Drift", to_m),
        (tables.DRIFTS, "Drift", to_fraction),
    ):
        if (table := found.get(title)) is None:
            return None
        rows = table.where("Story", storey.__eq__)
        drifts = sorted(
            zip(
                (d or 0.0 for d in rows.numbers(heading, conversion)), rows.texts(CASE), strict=True
            )
        )
        largest.append({case: drift for drift, case in drifts})
    lengths, ratios = largest
    case = max(lengths.keys() & ratios.keys(), key=ratios.__getitem__, default=None)
    return lengths[case] / ratios[case] if case and ratios[case] else None

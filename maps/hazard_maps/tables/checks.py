"""A building's checks, as tables."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from hazard.building.checks.building_check import BuildingCheck
from hazard.building.components import ComponentForce
from hazard.building.verdicts import Check, CheckResult
from hazard.quantities import heading
from hazard.text import Text, joined, verbatim
from hazard_maps.tables.layout import (
    FORMULA,
    STEPS,
    STOREY,
    WORKING,
    CalculationSheet,
    Cell,
    Section,
    Writer,
    cited,
    labelled,
    named,
)

_HEADER = (
    "",
    Text("Check"),
    Text("Dir."),
    Text("At"),
    Text("Value"),
    Text("Limit"),
    Text("Result"),
    Text("Clause"),
)


def check_sheet(writer: Writer, check: BuildingCheck) -> CalculationSheet:
    verdict = writer.say(Text("Verdict: {verdict}").format(verdict=check.verdict.text))
    sections = (
        writer.section(verdict, [check.summary, *_failures(check.checks)]),
        *check_sections(writer, check.checks),
        *_diaphragms(writer, check),
        *([_working(writer, check.checks)] if writer.working else []),
    )
    name = writer.say(Text("Building check"))
    return CalculationSheet(name, check.is_estimate, sections, check.notices)


def _failures(checks: Iterable[Check]) -> list[Text]:
    failed = [named(c.name, c.direction) for c in checks if c.result is CheckResult.FAILS]
    return [labelled(CheckResult.FAILS.text, joined(dict.fromkeys(failed), "; "))] if failed else []


def check_sections(writer: Writer, checks: Sequence[Check]) -> list[Section]:
    """The numbered table, and then what there is to say of its rows."""
    rows: list[Sequence[Cell]] = [
        (
            *(str(number), check.name, check.direction or "", check.where or ""),
            *(*check.written(writer.language), check.result_text, _short(writer, check.clause)),
        )
        for number, check in enumerate(checks, 1)
    ]
    numbers: dict[Text, list[str]] = {}
    for number, check in enumerate(checks, 1):
        if check.message:
            numbers.setdefault(check.message, []).append(str(number))
    lines = [verbatim(f"{', '.join(each)}.") + message for message, each in numbers.items()]
    header, *filled = zip(*(c for c in zip(_HEADER, *rows, strict=True) if any(c[1:])), strict=True)
    table = writer.section(Text("Checks"), (), header, filled, numeric=[0])
    unmet = (CheckResult.FAILS, CheckResult.INCOMPLETE)
    table = replace(table, marked=tuple(i for i, c in enumerate(checks) if c.result in unmet))
    return [table, *([writer.section(Text("Notes on the checks"), lines)] if lines else [])]


def _short(writer: Writer, clause: Text) -> str:
    """The column's heading says that these are clauses. Equations stand in brackets."""
    numbers = re.sub(r"\b(clauses?|pasal) ", "", writer.say(clause))
    return re.sub(r", (?:equations?|persamaan) (.+)", r" (\1)", numbers)


def _working(writer: Writer, checks: Iterable[Check]) -> Section:
    """The formula behind each value and limit, with its numbers, numbered as the checks are."""
    rows: list[Sequence[Cell]] = [
        (
            str(number),
            " = ".join(dict.fromkeys(filter(None, (figure.symbol, writer.say(figure.formula))))),
            f"{writer.say(figure.working)} = {figure.say(writer.language)}",
        )
        for number, check in enumerate(checks, 1)
        for figure in (check.value, check.limit)
        if figure and figure.formula and figure.working
    ]
    return writer.section(WORKING, (), ("", FORMULA, WORKING), rows, numeric=[0])


def missing_sections(writer: Writer, check: BuildingCheck) -> list[Section]:
    """By the keys to type, and so not for a report."""
    rows: list[Sequence[Cell]] = [
        (each.key, joined((each.name, each.hint), ". ") if each.hint else each.name)
        for each in check.missing
    ]
    header = (Text("Key"), Text("Meaning"))
    return [writer.section(Text("Still to give"), (), header, rows)] if rows else []


def _diaphragms(writer: Writer, check: BuildingCheck) -> list[Section]:
    forces = [each.force for each in check.directions if each.force and each.force.category != "A"]
    if not forces:
        return []
    term = forces[0].columns["diaphragm"]
    header: list[Cell] = [
        STOREY,
        *(f"{heading(term)} {f.direction or ''}".rstrip() for f in forces),
    ]
    rows = [
        [floors[0].name, *(term.write(floor.diaphragm, writer.language) for floor in floors)]
        for floors in zip(*(reversed(force.storeys) for force in forces), strict=True)
    ]
    return [writer.section(cited(term.name, term.clause), (), header, rows, range(1, len(header)))]


def component_sheet(writer: Writer, force: ComponentForce) -> CalculationSheet:
    sections = (
        writer.section(writer.headline(force.figures, "fp")),
        writer.figures(STEPS, force.figures.values()),
    )
    name = writer.say(Text("Non-structural component"))
    return CalculationSheet(name, force.site.is_estimate, sections, force.notices)

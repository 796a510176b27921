"""Time `read_etabs` on an invented export of the size of a real one, beside loading every sheet.

    python scripts/benchmark_etabs.py [FILE.xlsx]

The workbook is kept if a file is named.
"""

from __future__ import annotations

import random
import sys
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import xlsxwriter
from python_calamine import CalamineWorkbook

from hazard.building.etabs.reader import read_etabs
from scripts.loopback import keep_to_loopback

Sheets = dict[str, list[list[Any]]]

CASE_HEADINGS = ["Story", "Output Case", "Case Type", "Step Type"]
# By case: its type, its direction, and its response as a share of the static one in x.
CASES = {"EX": ("LinStatic", "X", 1.0), "EY": ("LinStatic", "Y", 1.2)}
SPECTRUM_CASES = {"RSX": ("LinRespSpec", "X", 0.8), "RSY": ("LinRespSpec", "Y", 0.9)}
_TITLES = {
    "Diaphragm CM Displacements": "Diaphragm Center Of Mass Displacements",
    "Story Max Over Avg Disp": "Story Max Over Avg Displacements",
}


def export(count: int = 4, cases: Mapping[str, tuple[str, str, float]] = CASES) -> Sheets:
    """Storeys of 4 m and 500 t. In EX each drifts 5 mm, and each floor takes 500 kN."""
    floors = [(f"Story{n}", n, count - n + 1) for n in range(count, 0, -1)]
    sheets: Sheets = {}

    def table(name: str, headings: Sequence[str], units: Sequence[str]) -> list[list[Any]]:
        blank = [""] * (len(headings) - len(units))
        sheets[name] = [[f"TABLE:  {_TITLES.get(name, name)}"], [*headings], [*blank, *units]]
        return sheets[name]

    def case_table(name: str, headings: str, units: str) -> list[list[Any]]:
        return table(name, CASE_HEADINGS + headings.split(","), units.split(","))

    table("Story Definitions", ["Tower", "Name", "Height"], ["m"]).extend(
        ["T1", name, 4] for name, *_ in floors
    )
    table(
        "Centers Of Mass And Rigidity", ["Story", "Diaphragm", "Mass X", "Mass Y"], ["kg"] * 2
    ).extend([name, "D1", 500_000, 500_000] for name, *_ in floors)
    table(
        "Modal Participating Mass Ratios", ["Case", "Mode", "Period", "UX", "UY"], ["sec", "", ""]
    ).extend([["Modal", 1, 0.8, 0, 0.82], ["Modal", 2, 0.7, 0.85, 0], ["Modal", 3, 0.2, 0.1, 0.1]])
    moved = case_table("Diaphragm CM Displacements", "UX,UY", "mm,mm")
    drifts = case_table("Story Drifts", "Direction,Drift,Drift/", "")
    forces = case_table("Story Forces", "Location,P,VX,VY", "kN,kN,kN")
    stiffness = case_table("Story Stiffness", "Shear X,Stiff X,Shear Y,Stiff Y", "kN,kN/m,kN,kN/m")
    ends = case_table("Story Max Over Avg Drifts", "Direction,Max Drift,Avg Drift,Ratio", "mm,mm,")
    far = case_table("Story Max Over Avg Disp", "Direction,Maximum,Average,Ratio", "mm,mm,")
    for name, level, above in floors:
        for case, load in (("Dead", 4900), ("Live", 1100)):
            start = [name, case, "LinStatic", ""]
            moved.append([*start, 0.02 * level, 0.01])
            forces.append([*start, "Top", load * above - 300, 0, 0])
            forces.append([*start, "Bottom", load * above, 0, 0])
        for case, (kind, axis, share) in cases.items():
            start = [name, case, kind, "Max" if kind == "LinRespSpec" else ""]
            x, y = (share, 0) if axis == "X" else (0, share)
            drift, shear = 5 * share, 500 * above
            moved.append([*start, 5 * level * x, 5 * level * y])
            drifts.append([*start, axis, 1.1 * drift / 4000, f"1/{4000 / drift:.0f}"])
            forces.extend([*start, at, 0, -shear * x, -shear * y] for at in ("Top", "Bottom"))
            stiffness.append(
                [*start, shear * x, 200 * shear * bool(x), shear * y, 200 * shear * bool(y)]
            )
            ends.append([*start, axis, 1.1 * drift, drift, 1.1])
            far.append([*start, axis, 1.1 * drift * level, drift * level, 1.1])
    return sheets


def write(path: Path, sheets: Sheets) -> Path:
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return path


def full_size_export() -> Sheets:
    """30 storeys and 4 earthquake cases, among 92 sheets of member results."""
    sheets, noise = export(30, CASES | SPECTRUM_CASES), random.Random(1)
    for number in range(92):
        rows = [
            [f"Story{n % 30}", f"B{n}", *(round(noise.gauss(0, 99), 4) for _ in range(10))]
            for n in range(295)
        ]
        sheets[f"Element Forces {number}"] = [[f"TABLE:  Element Forces {number}"], *rows]
    return sheets


def _load_every_sheet(path: Path) -> None:
    book = CalamineWorkbook.from_path(path)
    for name in book.sheet_names:
        book.get_sheet_by_name(name).to_python()


def _cpu_seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(3):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        sheets = full_size_export()
        path = write(Path(sys.argv[1] if sys.argv[1:] else f"{folder}/export.xlsx"), sheets)
        ours = _cpu_seconds(partial(read_etabs, path, "SRPMK", case_x="RSX", case_y="RSY"))
        peer = _cpu_seconds(partial(_load_every_sheet, path))
        print(f"{len(sheets)} sheets, {path.stat().st_size / 1e6:.1f} MB")
        print(f"read_etabs: {ours:.2f} s of CPU, {ours / peer:.1f} times calamine on every sheet")


if __name__ == "__main__":
    keep_to_loopback()
    main()

"""A batch from text to rows, for tests."""

import csv
from pathlib import Path

from hazard.batch import BatchOptions, evaluate_file

CASES = Path(__file__).parent / "cases"
THREE_SITES = [(-2.99, 104.76), (-3.794167, 102.253236), (3.59, 98.67)]


def run(folder, content, **options):
    """The output's rows as dictionaries of text, and the summary."""
    source = content if isinstance(content, Path) else folder / "sites.csv"
    if source is not content:
        source.write_bytes(content.encode() if isinstance(content, str) else content)
    summary = evaluate_file(source, folder / "out.csv", BatchOptions(**options))
    with (folder / "out.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file)), summary


def positions(rows):
    return [
        (round(float(row["lat_wgs84"]), 6), round(float(row["lon_wgs84"]), 6))
        if row["lat_wgs84"]
        else None
        for row in rows
    ]


def column(rows, name):
    return [row[name] for row in rows]

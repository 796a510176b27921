"""Every cell of the standard's site tables, against a second copy typed from the printed tables."""

from dataclasses import replace

import numpy as np
import pytest

from hazard.standard.category import CATEGORIES, IMPORTANCE, Risk, design_category
from hazard.standard.editions import EDITIONS, SNI_2002
from hazard.standard.parameters import zone_parameters
from hazard.standard.site_table import SiteTable
from hazard.standard.soil import Soil, class_from_vs30

SITE_TABLES = {
    ("2019", "fa"): """
        Ss  0.25 0.5 0.75 1.0 1.25 1.5
        SA  0.8  0.8 0.8  0.8 0.8  0.8
        SB  0.9  0.9 0.9  0.9 0.9  0.9
        SC  1.3  1.3 1.2  1.2 1.2  1.2
        SD  1.6  1.4 1.2  1.1 1.0  1.0
        SE  2.4  1.7 1.3  1.1 0.9  0.8""",
    ("2019", "fv"): """
        S1  0.1 0.2 0.3 0.4 0.5 0.6
        SA  0.8 0.8 0.8 0.8 0.8 0.8
        SB  0.8 0.8 0.8 0.8 0.8 0.8
        SC  1.5 1.5 1.5 1.5 1.5 1.4
        SD  2.4 2.2 2.0 1.9 1.8 1.7
        SE  4.2 3.3 2.8 2.4 2.2 2.0""",
    ("2019", "fpga"): """
        PGA 0.1 0.2 0.3 0.4 0.5 0.6
        SA  0.8 0.8 0.8 0.8 0.8 0.8
        SB  0.9 0.9 0.9 0.9 0.9 0.9
        SC  1.3 1.2 1.2 1.2 1.2 1.2
        SD  1.6 1.4 1.3 1.2 1.1 1.1
        SE  2.4 1.9 1.6 1.4 1.2 1.1""",
    ("2019", "cv"): """
        Ss  0.2 0.3 0.6 1.0 2.0
        SA  0.7 0.8 0.9 0.9 0.9
        SB  0.7 0.8 0.9 0.9 0.9
        SC  0.7 0.8 1.0 1.1 1.3
        SD  0.7 0.9 1.1 1.3 1.5
        SE  0.7 0.9 1.1 1.3 1.5""",
    ("2012", "fa"): """
        Ss  0.25 0.5 0.75 1.0 1.25
        SA  0.8  0.8 0.8  0.8 0.8
        SB  1.0  1.0 1.0  1.0 1.0
        SC  1.2  1.2 1.1  1.0 1.0
        SD  1.6  1.4 1.2  1.1 1.0
        SE  2.5  1.7 1.2  0.9 0.9""",
    ("2012", "fv"): """
        S1  0.1 0.2 0.3 0.4 0.5
        SA  0.8 0.8 0.8 0.8 0.8
        SB  1.0 1.0 1.0 1.0 1.0
        SC  1.7 1.6 1.5 1.4 1.3
        SD  2.4 2.0 1.8 1.6 1.5
        SE  3.5 3.2 2.8 2.4 2.4""",
    ("2012", "fpga"): """
        PGA 0.1 0.2 0.3 0.4 0.5
        SA  0.8 0.8 0.8 0.8 0.8
        SB  1.0 1.0 1.0 1.0 1.0
        SC  1.2 1.2 1.1 1.0 1.0
        SD  1.6 1.4 1.2 1.1 1.0
        SE  2.5 1.7 1.2 0.9 0.9""",
}
# Zone, bedrock, and then Ao, Am and Ar on hard, medium and soft soil.
ZONES = """
    1  0.03  0.04 0.10 0.05  0.05 0.13 0.08  0.08 0.20 0.20
    2  0.10  0.12 0.30 0.15  0.15 0.38 0.23  0.20 0.50 0.50
    3  0.15  0.18 0.45 0.23  0.23 0.55 0.33  0.30 0.75 0.75
    4  0.20  0.24 0.60 0.30  0.28 0.70 0.42  0.34 0.85 0.85
    5  0.25  0.28 0.70 0.35  0.32 0.83 0.50  0.36 0.90 0.90
    6  0.30  0.33 0.83 0.42  0.36 0.90 0.54  0.38 0.95 0.95"""
CORNER_PERIODS = {Soil.SC: 0.5, Soil.SD: 0.6, Soil.SE: 1.0}


def rows_of(printed):
    lines = map(str.split, printed.strip().splitlines())
    return {name: [float(cell) for cell in cells] for name, *cells in lines}


def site_table_agrees(table, printed):
    """At each column, half-way between the columns, and beyond both ends."""
    (_, columns), *rows = rows_of(printed).items()
    at = np.r_[0, columns, np.convolve(columns, [0.5, 0.5], "valid"), 5]
    return all(
        np.allclose(table(Soil[name], at), np.interp(at, columns, row)) for name, row in rows
    )


def zones_agree(edition):
    found, printed = [], []
    for zone, (bedrock, *cells) in rows_of(ZONES).items():
        for index, (soil, tc) in enumerate(CORNER_PERIODS.items()):
            values = zone_parameters(edition, soil, np.array(float(zone)))
            found.append([float(values[name]) for name in ("bedrock", "a0", "am", "ar", "tc")])
            printed.append([bedrock, *cells[3 * index : 3 * index + 3], tc])
    return found == printed


def test_every_site_table_has_a_second_copy():
    held = {
        (year, name)
        for year, edition in EDITIONS.items()
        for name, value in vars(edition).items()
        if isinstance(value, SiteTable)
    }
    assert held == SITE_TABLES.keys()


@pytest.mark.parametrize(("year", "name"), SITE_TABLES)
def test_site_table(year, name):
    assert site_table_agrees(getattr(EDITIONS[year], name), SITE_TABLES[year, name])


@pytest.mark.parametrize(("year", "name"), SITE_TABLES)
def test_a_change_to_any_one_cell_or_heading_is_caught(year, name):
    table, classes = getattr(EDITIONS[year], name), list(Soil)[:5]
    whole = np.vstack([table.columns, table.entries[classes]])
    for cell in np.ndindex(whole.shape):
        changed = whole.copy()
        changed[cell] += 0.01
        other = SiteTable(changed[0], dict(zip(classes, changed[1:], strict=True)))
        assert not site_table_agrees(other, SITE_TABLES[year, name]), cell


def test_zone_table():
    assert zones_agree(SNI_2002)


def test_a_change_to_any_one_zone_cell_is_caught():
    for zone, row in SNI_2002.zones.items():
        for cell in np.eye(10) * 0.01:
            bedrock, *rest = np.hstack(row) + cell
            changed = type(row)(bedrock, *map(tuple, np.reshape(rest, (3, 3))))
            assert not zones_agree(replace(SNI_2002, zones={**SNI_2002.zones, zone: changed}))


@pytest.mark.parametrize(
    ("risk", "ie", "by_step", "near_fault"),
    [
        ("I", 1.0, "ABCD", "E"),
        ("II", 1.0, "ABCD", "E"),
        ("III", 1.25, "ABCD", "E"),
        ("IV", 1.5, "ACDD", "F"),
    ],
)
def test_importance_and_category_tables(risk, ie, by_step, near_fault):
    def category(sds=0.0, sd1=0.0, s1=0.0):
        return CATEGORIES[design_category(sds, sd1, s1, Risk[risk])]

    assert IMPORTANCE[Risk[risk]] == ie
    for name, steps in (("sds", (0.167, 0.33, 0.50)), ("sd1", (0.067, 0.133, 0.20))):
        assert "".join(category(**{name: step - 1e-4}) for step in steps) == by_step[:-1]
        assert "".join(category(**{name: step}) for step in steps) == by_step[1:]
    assert (category(s1=0.7499), category(s1=0.75)) == ("A", near_fault)


def test_site_classes_by_velocity():
    velocities = [174.9, 175, 350, 350.1, 750, 750.1, 1500, 1500.1]
    classes = " ".join(Soil(code).name for code in class_from_vs30(velocities))
    assert classes == "SE SD SD SC SC SB SB SA"


def test_rules_that_differ_by_edition():
    assert {year: e.modal_share for year, e in EDITIONS.items()} == {
        "2019": 1.0,
        "2012": 0.85,
        "2002": 0.8,
    }
    assert (EDITIONS["2019"].n_cap, EDITIONS["2012"].n_cap) == (300, 305)
    unknown = [float(EDITIONS[year].fpga(Soil.UNKNOWN, 0.6)) for year in ("2019", "2012")]
    assert unknown == [1.2, 0.9]

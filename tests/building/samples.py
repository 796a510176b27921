"""Buildings and sites whose numbers are easy to follow by hand."""

from pathlib import Path

import hazard
from hazard.building.building_file import parse_building
from hazard.building.checks.building_check import check_building
from hazard.building.irregularities import TYPES

EXAMPLE = Path(__file__).parents[2] / "docs" / "example"
CASES = Path(__file__).parent / "cases"
REGULAR = dict.fromkeys(TYPES, False)
OFFICE, BOREHOLE = EXAMPLE / "office.toml", EXAMPLE / "borehole.csv"


def building(count=10, height=3.0, weight=1000.0, system="SRPMK", **keys):
    storeys = [{"height_m": height, "weight_kn": weight, "count": count}]
    return parse_building({"system": system, "rho": 1.0, "storeys": storeys, **keys})


def site(ss=1.2, s1=0.45, **keys):
    """Fa = Fv = 1, so SDS and SD1 are two thirds of Ss and S1: by default 0.8 and 0.3."""
    return hazard.lookup(ss=ss, s1=s1, site_class="SB-unmeasured", **keys)


def in_category(category, **keys):
    ss, s1 = {"A": (0.1, 0.03), "B": (0.3, 0.12), "C": (0.6, 0.25), "D": (1.2, 0.45)}.get(
        category, (1.5, 0.8)
    )
    found = site(ss, s1, **({"risk": "IV"} if category == "F" else {}), **keys)
    assert found.design.sdc == category
    return found


def tower(count=4, height=3.0, each=(), **keys):
    """`each` has one value, or a list from the base up, for a key of the storeys."""
    columns = {"height_m": height, "weight_kn": 1000, **dict(each)}
    storeys = [
        {key: value[n] if isinstance(value, list) else value for key, value in columns.items()}
        for n in range(count)
    ]
    return parse_building({"system": "SRPMK", "storeys": storeys, "x": {}, "y": {}, **keys})


def row(code, building, category="D", **keys):
    found = category if not isinstance(category, str) else in_category(category, **keys)
    return next(check for check in check_building(building, found).checks if check.code == code)


def values(result):
    return {key: figure.value for key, figure in result.figures.items()}

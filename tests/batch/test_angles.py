"""The fast paths against the scalar parsers."""

from math import isnan

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hazard.batch import angles
from hazard.errors import InvalidPositionError
from hazard.positions.coordinates import parse_coordinate
from hazard.positions.pairs import parse_metres, parse_pair


def typed_angles(random, count, sides):
    """Angles as people type them, with every slot sometimes filled wrongly."""

    def pick(*choices):
        return choices[random.integers(len(choices))]

    def angle():
        parts = [f"{random.integers(0, 145):0{pick(1, 1, 3)}}"]
        parts += [f"{random.integers(0, 63):0{pick(1, 2)}}" for _ in range(pick(0, 0, 1, 2, 2))]
        parts[pick(-1, -1, -1, 0)] += pick("", ".5", ",25", ".125", ",123456", ".")
        marks = pick(("°", "'", '"'), ("° ", "’ ", "”"), ("º", "′", "''"), (" ", " ", ""), "::\0")
        text = "".join(map(str.__add__, parts, marks)).strip(pick(" :\0", " :\0", " :\0°'\""))
        side, gap, sign = (
            pick(*sides, *sides, "", "", "E", "s"),
            pick("", " "),
            pick(*[""] * 6, *"-+−"),
        )
        return pick(
            f"{sign}{text}{gap}{side}", f"{sign}{text}{gap}{side}", f"{side}{gap}{sign}{text}"
        )

    return [angle() for _ in range(count)]


LATITUDE_SIDES, LONGITUDE_SIDES = ("LS", "LU", "S", "N", "U"), ("BT", "BB", "E", "T", "W")


@pytest.mark.parametrize(("axis", "sides"), [("lat", LATITUDE_SIDES), ("lon", LONGITUDE_SIDES)])
def test_whatever_the_fast_path_reads_the_scalar_parser_reads_alike(axis, sides):
    cells = typed_angles(np.random.default_rng(1), 5000, sides)
    fast = angles.usual_angles(pl.Series(cells), axis)
    read = {cell: value for cell, value in zip(cells, fast, strict=True) if not isnan(value)}
    assert len(read) > 1000
    assert read == {cell: parse_coordinate(cell, axis) for cell in read}


def test_whatever_pair_the_fast_path_reads_the_scalar_parser_reads_alike():
    random = np.random.default_rng(2)
    halves = [typed_angles(random, 6000, sides) for sides in (LATITUDE_SIDES, LONGITUDE_SIDES)]
    between = random.choice([" ", ", ", ",", ";", "; ", " ; "], 6000)
    cells = [lat + mark + lon for lat, mark, lon in zip(halves[0], between, halves[1], strict=True)]
    numbers = random.uniform((-12, 94), (8, 142), (200, 2)).round(3)
    forms = ("{0},{1}", "{1} {0}", "{0}; {1}", "POINT ({1} {0})")
    cells += [form.format(*pair) for pair in numbers for form in forms]
    cells += [f"{a}{mark}{b}".replace(".", ",") for a, b in numbers for mark in (" ", ", ", ";")]
    pairs = zip(cells, *angles.usual_pairs(pl.Series(cells)), strict=True)
    read = {cell: (lat, lon) for cell, lat, lon in pairs if not isnan(lat)}
    assert len(read) > 1500
    assert read == {cell: parse_pair(cell) for cell in read}


CELLS = st.text("0123456789.,-+e °'S", min_size=1, max_size=9).filter(lambda cell: cell.strip("- "))
ODD = st.sampled_from(
    ["inf", "1e999", "1_0", "0x10", "٣", "9.669.512", "473.321", "1e0001", "9" * 201]
)


@pytest.mark.slow
@given(st.lists(CELLS | ODD, min_size=1, max_size=20), st.booleans())
def test_a_column_gives_each_cell_the_scalar_parsers_value_or_error(cells, metres):
    read = angles.read_metres if metres else angles.read_angles
    values, remarks = read(pl.Series(cells), "lat")
    found = dict(enumerate(values))
    for remark in remarks:
        found.update(zip(remark.rows, remark.sentences("en"), strict=True))
    for row, cell in enumerate(cells):
        try:
            expected = (parse_metres if metres else parse_coordinate)(cell, "lat")
        except InvalidPositionError as error:
            expected = str(error)
        assert found[row] == expected

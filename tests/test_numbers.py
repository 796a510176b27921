import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hazard import InvalidInputError
from hazard.io.numbers import read_numbers
from hazard.numbers import parse_number, readings_of

ANY = (0.0, 1e12)


@pytest.mark.parametrize(
    ("typed", "number"),
    [
        ("0,8", 0.8),
        ("0.800", 0.8),
        (" −2,99 ", -2.99),
        (".5", 0.5),
        ("5.", 5),
        ("1e-3", 0.001),
        ("1,5E2", 150),
        ("6500", 6500),
        ("6 500", 6500),
        ("6.500,0", 6500),
        ("6,500.25", 6500.25),
        ("1.234.567", 1234567),
        ("1234.567", 1234.567),
    ],
)
def test_numbers_with_one_reading(typed, number):
    assert parse_number(typed, "x", ANY) == number


@pytest.mark.parametrize(
    "typed", ["", "abc", "1.2.3", "1,23,4", "nan", "inf", "1e999", "1_0", True]
)
def test_what_is_not_a_number(typed):
    with pytest.raises(InvalidInputError, match="is not a number"):
        parse_number(typed, "x", ANY)


@pytest.mark.parametrize("typed", ["6.500", "6,500"])
def test_the_plausible_range_settles_thousands_or_decimals(typed):
    assert parse_number(typed, "x", (0, 10)) == 6.5
    assert parse_number(typed, "x", (10, 10_000)) == 6500
    with pytest.raises(InvalidInputError, match=r"6\.5 or 6500"):
        parse_number(typed, "x", ANY)


def test_an_acceleration_stays_a_decimal_and_a_velocity_takes_thousands(cli):
    found = cli("lookup", "--ss", "1.131", "--s1", "0,509", "--vs30", "1.200", "--json").json
    assert (found["design"]["ss"], found["site_class"]) == (1.131, "SB")


@given(st.integers(-(10**9), 10**9), st.integers(0, 5), st.booleans(), st.booleans())
def test_a_written_number_is_among_its_readings(digits, decimals, grouped, indonesian):
    number = digits / 10**decimals
    typed = f"{number:{',' * grouped}.{decimals}f}"
    assert number in readings_of(
        typed.translate(str.maketrans(".,", ",.")) if indonesian else typed
    )


@given(st.text("0123456789.,- ", max_size=9).filter(lambda typed: typed.strip(" -")))
def test_a_column_never_reads_another_number_than_a_single_value(typed):
    [in_column] = read_numbers(pl.Series([typed]), None)
    assert in_column != in_column or (in_column,) == readings_of(typed)

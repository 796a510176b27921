import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hazard.errors import InvalidPositionError
from hazard.positions.coordinates import parse_coordinate


@pytest.mark.parametrize(
    "typed",
    [
        *(-2.99, np.float64(-2.99), "-2.99", "-2,99", "−2.99", "–2,99", " - 2.99\xa0", "-2. 99"),
        *("\u200e-2.99", "'-2.99", "－２.９９", "-2.99e0", "-2.99°", "-2°.99", "lat: -2.99"),
        *("2.99S", "S2.99", "s 2,99", "2,99° LS", "2.99 L.S.", "-2.99 LS", "2.99 Lintang Selatan"),
        *("2°59'24\"S", "02° 59' 24.00\" S", "2º59’24” LS", "2˚59′24″ south", "2°59'24''S"),
        *("-2°59'24\"", "S 2°59'24\"", "2°59'24 S", "2°59'24' S", "2Â°59'24\"S", "2o59'24\"S"),
        *("2 59 24 S", "-2 59 24", "2:59:24S", "2-59-24 S", "2.59.24 LS", "2*59'24\"S"),
        *("2d59m24sS", "2d59m24S", "-2d59m24s", "2 deg 59' 24.00\" S", "2°59.4'S", "S02 59,400"),
        *("2 derajat 59 menit 24 detik LS", "2°59'24\",0 LS", "Latitude S 2.99", "2D59M24S S"),
    ],
)
def test_forms_of_one_latitude(typed):
    assert parse_coordinate(typed, "lat") == pytest.approx(-2.99, abs=1e-12)


@pytest.mark.parametrize(
    ("typed", "axis", "degrees"),
    [
        ("-0°30'", "lat", -0.5),
        ("0°30' LU", "lat", 0.5),
        ("2d59m24s", "lat", 2.99),
        ("+3.59", "lat", 3.59),
        (",5", "lat", 0.5),
        ("104.76E", "lon", 104.76),
        ("E104.76", "lon", 104.76),
        ("1.0476E+02", "lon", 104.76),
        ("104,760", "lon", 104.76),
        ("104°45'36\" BT", "lon", 104.76),
        ("104,76 BB", "lon", -104.76),
        ("104.76", "lat", 104.76),
        ("-2990000", "lat", -2_990_000),
        ("104.760.000", "lon", 104_760_000),
        ("9.669.512,5", "lat", 9_669_512.5),
    ],
)
def test_signs_and_sizes_are_taken_as_typed(typed, axis, degrees):
    assert parse_coordinate(typed, axis) == pytest.approx(degrees, abs=1e-12)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        *((typed, "missing") for typed in ("", " ", "-", None)),
        *((typed, "contradicts") for typed in ("-2.99 N", "+2.99 LS", "lat 2.99 E")),
        *((typed, "below 60") for typed in ("2°60' S", "2°59'60\"S", "-2 99 10")),
        *((typed, "is a longitude") for typed in ("104.76 BT", "W 2", "lon=2")),
        *((typed, "Cannot read") for typed in ("nan", "inf", "1e999", float("nan"), True, "abc")),
        *((typed, "Cannot read") for typed in ("--2", "2-", "1_0", "٢", "N 2 S", "2.99 m", "S")),
        *((typed, "Cannot read") for typed in ("-2, 104", "2 59", "2.5°30'", '2°24"', "-6.17.54")),
        ("9" * 100_000, "too long"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals_name_the_cause(typed, cause):
    with pytest.raises(InvalidPositionError, match=cause) as caught:
        parse_coordinate(typed, "lat")
    assert caught.value.field == "lat"
    assert caught.value.text.id != caught.value.text.en


@settings(derandomize=True, deadline=None)
@given(st.floats(allow_nan=False, allow_infinity=False))
def test_a_float_survives_being_written(number):
    assert parse_coordinate(repr(number).replace(".", ","), "lon") == number

"""Limits as they are typed, as a PDF's text has them, and as known values bear on them."""

import numpy as np
import pytest

from hazard.errors import InvalidInputError
from hazard.mapping.digitising import limits
from hazard.mapping.digitising.spec import load_spec


@pytest.mark.parametrize(
    "typed",
    [
        "0.05,0.1,1,1.5",
        "0.05, 0.1, 1, 1.5,",
        "0,05; 0,1; 1; 1,5",
        "0,05 0,1 1 1,5",
        "0,05, 0,1, 1, 1,5",
        "0 0.05 0.1 1 1.5",
        "1.5,1,0.1,0.05",
        np.array([0.05, 0.1, 1, 1.5]),
    ],
)
def test_limits_are_read_as_people_type_them(typed):
    assert load_spec(None, limits=typed).limits == (0.05, 0.1, 1, 1.5)


def test_limits_take_the_unit_of_the_spec():
    assert load_spec({"unit": "%g", "limits": "5,10,150"}).limits == (0.05, 0.1, 1.5)


@pytest.mark.parametrize(
    ("typed", "edition", "cause"),
    [
        ("0,05,0,1,0,15", None, "numbers in order"),
        ("0.1,0.3,0.2", None, "numbers in order"),
        ("0.5", None, "2 to 39 numbers"),
        ("0.1,abc", None, "abc"),
        ("5,10,150", None, "too high for an acceleration"),
        ("1,2,3", 2002, "zone map"),
    ],
)
def test_limits_that_cannot_be_meant_are_refused(typed, edition, cause):
    with pytest.raises(InvalidInputError, match=cause):
        load_spec(None, edition, limits=typed)


@pytest.mark.parametrize(
    "text",
    [
        "SNI 1726-2019 < 0,05 g 0,2 - 0,5 g\n0,05 - 0,1 g 0,5 - 1 g 0,1 - 0,2 g > 1 g hal. 2-3",
        "0 - 5 %g 5 - 10 %g 10–20 %g 20 - 50 % g 50 - 100 %g",
        "0.5 g s/d 1.0 g, 0.2 g s/d 0.5 g, 0.1 g s/d 0.2 g, 0.05 g s/d 0.1 g",
    ],
)
def test_ranges_in_a_text_are_chained_in_any_order(text):
    assert limits.limits_in_ranges(text) == (0.05, 0.1, 0.2, 0.5, 1)


def test_other_numbers_of_a_page_are_no_limits():
    assert limits.limits_in_ranges("Gambar 15 - 16, 95 - 141 BT, 0,2 detik, 2 % 50 tahun") == ()
    text = "95 100 105 0 0,1 0,25 0,5 1 Gambar 0,2"
    assert list(limits.limits_in_a_row(text, 4)) == [(0.1, 0.25, 0.5, 1)]


def test_known_values_find_round_limits_and_contradict_others():
    true, values = (0.2, 0.35, 0.75, 1.2), np.random.default_rng(0).uniform(0.05, 2, 2000)
    known = [values[np.searchsorted(true, values) == band] for band in range(5)]
    assert limits.likeliest_limits(known, limits.round_numbers())[0] == true
    assert limits.contradicted(known, (0.2, 0.4, 0.75, 1.2)).tolist() == [False, True, False, False]

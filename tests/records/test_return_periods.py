import pytest
from hypothesis import given
from hypothesis import strategies as st

import hazard
from hazard.errors import InvalidInputError
from hazard.records.return_periods import (
    equivalent_return_period,
    exceedance_probability,
    return_period,
)

# PGA = 0.01 √T, which log-log interpolation reproduces exactly.
POWER_LAW = {100: 0.1, 2500: 0.5, 10_000: 1.0}
SITE = hazard.lookup(ss=0.75, s1=0.3, site_class="SD")


def test_the_familiar_return_periods():
    assert (round(return_period(0.02)), round(return_period(0.1))) == (2475, 475)
    assert exceedance_probability(100, life=100) == pytest.approx(0.632, abs=0.001)


@given(st.floats(1e-4, 0.999), st.floats(1, 200))
def test_the_conversions_are_inverses(probability, life):
    assert exceedance_probability(return_period(probability, life), life) == pytest.approx(
        probability
    )


@pytest.mark.parametrize(("surface", "pga"), [(False, 0.2), (True, 0.24)])
def test_equivalent_return_period(surface, pga):
    found = equivalent_return_period(SITE, POWER_LAW, surface=surface)
    assert (found.design_pga, found.years) == pytest.approx((pga, (pga / 0.01) ** 2))


def test_2002_uses_its_bedrock_acceleration():
    assert equivalent_return_period(hazard.lookup(zone=4), POWER_LAW).years == pytest.approx(400)


def test_scaling_to_another_return_period():
    found = equivalent_return_period(SITE, POWER_LAW, scale_to=1600)
    assert found.factor == pytest.approx(2)
    assert found.scaled.sa == pytest.approx(2 * SITE.spectrum().sa, abs=1e-7)


@pytest.mark.parametrize(
    ("table", "scale_to", "cause"),
    [
        ({}, None, "two rows"),
        ({100: 0.3, 500: 0.1}, None, "rising"),
        ([(100, 0.1), (100, 0.3)], None, "rising"),
        ({100: 98, 500: 300}, None, "in g"),
        ({1000: 0.3, 2500: 0.5}, None, "not extrapolated"),
        (POWER_LAW, 50, "not extrapolated"),
    ],
)
def test_tables_that_cannot_answer(table, scale_to, cause):
    with pytest.raises(InvalidInputError, match=cause):
        equivalent_return_period(SITE, table, scale_to=scale_to)


@pytest.mark.parametrize("probability", [0, 1, 2, float("nan")])
def test_a_probability_is_a_ratio(probability):
    with pytest.raises(InvalidInputError, match=r"0\.02"):
        return_period(probability)

import numpy as np
import pytest

import hazard
from hazard.standard.category import CATEGORIES, NO_CATEGORY, Risk, design_category


@pytest.mark.parametrize(
    ("sds", "sd1", "s1", "for_risk_i_to_iv"),
    [
        (0.166, 0.066, 0.1, "AAAA"),
        (0.167, 0.0, 0.1, "BBBC"),
        (0.0, 0.067, 0.1, "BBBC"),
        (0.33, 0.07, 0.1, "CCCD"),
        (0.2, 0.133, 0.1, "CCCD"),
        (0.5, 0.0, 0.1, "DDDD"),
        (0.0, 0.2, 0.1, "DDDD"),
        (1.0, 0.9, 0.749, "DDDD"),
        (0.1, 0.05, 0.75, "EEEF"),
    ],
)
def test_categories(sds, sd1, s1, for_risk_i_to_iv):
    found = design_category(sds, sd1, s1, list(Risk))
    assert "".join(CATEGORIES[code] for code in found) == for_risk_i_to_iv


def test_a_value_that_lands_on_a_step_by_arithmetic_takes_the_higher_category():
    assert 2 / 3 * 0.3 < 0.2
    assert hazard.lookup(ss=0.1, s1=0.3, site_class="SB", edition=2012).design.sdc == "D"


def test_no_category_without_values():
    assert design_category(np.nan, 0.3, 0.2, Risk.II) == NO_CATEGORY


def test_importance_factors():
    factors = hazard.evaluate(ss=1, s1=0.4, risk=["I", "II", "III", "IV"])["ie"]
    assert factors.tolist() == [1.0, 1.0, 1.25, 1.5]


@pytest.mark.parametrize("edition", ["2019", "2012"])
@pytest.mark.parametrize("site_class", ["SA", "SB", "SC", "SD", "SE", "unknown"])
def test_category_never_falls_as_hazard_rises(edition, site_class):
    """The notice about a range looks only at its two ends, and relies on this."""
    rising = np.linspace(0.001, 3, 3000)
    for given in ({"ss": rising, "s1": 0.001}, {"ss": 0.001, "s1": rising}):
        letters = hazard.evaluate(edition=edition, site_class=site_class, **given)["sdc"].tolist()
        assert letters == sorted(letters)

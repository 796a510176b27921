import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hazard.standard.editions import SNI_2002, SNI_2012, SNI_2019
from hazard.standard.parameters import zone_parameters
from hazard.standard.soil import Soil, class_from_vs30

TABLES = [table for e in (SNI_2019, SNI_2012) for table in (e.fa, e.fv, e.fpga)]
TABULATED = [soil for soil in Soil if soil is not Soil.SF]
accelerations = st.floats(0, 3)


@pytest.mark.parametrize("table", [*TABLES, SNI_2019.cv])
@pytest.mark.parametrize("soil", [Soil.SA, Soil.SB, Soil.SC, Soil.SD, Soil.SE])
def test_interpolation_agrees_with_numpy(table, soil):
    x = np.r_[np.linspace(0, 3, 301), table.columns]
    assert table(soil, x) == pytest.approx(np.interp(x, table.columns, table.entries[soil]))


@pytest.mark.parametrize(
    ("table", "soil", "x", "expected"),
    [
        (SNI_2019.fa, Soil.SE, 0.01, 2.4),
        (SNI_2019.fa, Soil.SE, 2.5, 0.8),
        (SNI_2019.fv, Soil.SC, 0.55, 1.45),
        (SNI_2019.fpga, Soil.SE, 0.35, 1.5),
        (SNI_2019.cv, Soil.SC, 1.5, 1.2),
        (SNI_2012.fpga, Soil.SD, 0.445, 1.055),
        (SNI_2019.fa, Soil.UNKNOWN, 0.5, 1.7),
        (SNI_2019.fa, Soil.UNKNOWN, 0.9, 1.2),
        (SNI_2019.fa, Soil.UNKNOWN, 1.5, 1.2),
        (SNI_2019.fv, Soil.UNKNOWN, 0.6, 2.0),
        (SNI_2012.fa, Soil.UNKNOWN, 1.5, 0.9),
        (SNI_2019.fa, Soil.SB, 1.0, 0.9),
        (SNI_2019.fa, Soil.SB_UNMEASURED, 1.0, 1.0),
        (SNI_2019.fv, Soil.SB_UNMEASURED, 0.3, 1.0),
        (SNI_2019.fpga, Soil.SB_UNMEASURED, 0.3, 1.0),
    ],
)
def test_coefficients(table, soil, x, expected):
    assert table(soil, x) == pytest.approx(expected)


def test_no_coefficient_for_sf_or_an_unknown_acceleration():
    assert np.isnan(SNI_2019.fa([Soil.SF, Soil.SD, Soil.UNKNOWN], [0.5, np.nan, np.nan])).all()


@given(st.sampled_from(TABLES), st.sampled_from(TABULATED), accelerations, accelerations)
def test_worst_case_is_the_maximum_that_a_dense_search_finds(table, soil, one, other):
    low, high = sorted((one, other))
    worst = table.worst_between(soil, np.array([low]), np.array([high]))
    dense = np.linspace(low, high, 2001)
    assert low <= worst[0] <= high
    assert table(soil, worst) * worst >= (table(soil, dense) * dense).max() - 1e-12


def test_worst_case_can_lie_inside_the_range():
    # Between Ss 0.75 and 1.0, SE has SMS = (2.1 - 1.2 Ss) Ss, which peaks at 0.875.
    worst = SNI_2012.fa.worst_between(Soil.SE, np.array([0.75]), np.array([1.0]))
    assert worst == pytest.approx(0.875)


def test_vs30_on_a_boundary():
    velocities = [1501, 1500, 751, 750, 351, 350, 175, 174.9]
    classes = [Soil(code).name for code in class_from_vs30(velocities)]
    assert classes == ["SA", "SB", "SB", "SC", "SC", "SD", "SD", "SE"]


def test_2002_table_follows_its_own_rules_to_rounding():
    for soil in (Soil.SC, Soil.SD, Soil.SE):
        table = zone_parameters(SNI_2002, soil, np.arange(1.0, 7.0))
        assert table["am"] == pytest.approx(2.5 * table["a0"], abs=0.031)
        assert table["ar"] == pytest.approx(table["am"] * table["tc"], abs=0.0051)


def test_2002_am_is_tabulated_not_derived():
    assert zone_parameters(SNI_2002, Soil.SD, np.array([3.0, 5.0]))["am"].tolist() == [0.55, 0.83]

import pytest
from scipy import constants

from hazard import InvalidInputError
from hazard.units import ACCELERATION, FORCE, LENGTH, PRESSURE, VELOCITY


@pytest.mark.parametrize(
    ("unit", "texts"),
    [
        ("g", ["PGA (g)", "acc_g", "ACCELERATION TIME SERIES IN UNITS OF G."]),
        ("%g", ["PGA (%g)", "PGA [% g]", "PGA (%)", "pctg", "pga_percent_g"]),
        ("mg", ["acc (mg)", "milli-g"]),
        ("gal", ["Max. Acc. (gal)", "cm/s^2", "CM/SEC/SEC", "cm/det²", "acc_cm_s2", "cm s-2"]),
        ("m/s2", ["acc_m_s2", "M/S**2", "m s-2", "m/s²", "m.s^-2", "a (m/detik2)"]),
        (None, ["PGA", "Bengal", "2% in 50 years", "vel (cm/s)", "e.g. this", "kg"]),
    ],
)
def test_accelerations_as_files_spell_them(unit, texts):
    assert [ACCELERATION.stated_in(text) for text in texts] == [unit] * len(texts)


def test_a_velocity_is_not_found_inside_an_acceleration():
    assert [VELOCITY.stated_in(t) for t in ("cm/sec/sec", "acc_m_s2", "m/s**2")] == [None] * 3
    assert [VELOCITY.stated_in(t) for t in ("Vs (m/dt)", "vel_cm_s")] == ["m/s", "cm/s"]


@pytest.mark.parametrize(
    ("size", "expected"),
    [
        (ACCELERATION.sizes["gal"], 0.01 / constants.g),
        (ACCELERATION.sizes["in/s2"], constants.inch / constants.g),
        (LENGTH.sizes["ft"], constants.foot),
        (FORCE.sizes["kip"], constants.lbf),
        (FORCE.sizes["tonf"], constants.kgf),
        (PRESSURE.sizes["kg/cm2"], constants.kgf / 1e-4 / 1000),
    ],
)
def test_sizes_agree_with_scipy(size, expected):
    assert size == pytest.approx(expected)


def test_an_unknown_unit_is_refused_with_the_choices():
    with pytest.raises(InvalidInputError, match=r"not a unit of acceleration.*gal"):
        ACCELERATION.parse("furlong")

import pytest
from scipy import constants as si

from hazard import InvalidInputError, units
from hazard.units import ACCELERATION, VELOCITY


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


# Each unit in SI, from SciPy's copy of the NIST definitions. The first is the one that we work in.
IN_SI = {
    "ACCELERATION": {
        "g": si.g, "%g": si.g / 100, "mg": si.milli * si.g, "gal": si.centi, "m/s2": 1,
        "mm/s2": si.milli, "in/s2": si.inch, "ft/s2": si.foot,
    },
    "VELOCITY": {
        "m/s": 1, "cm/s": si.centi, "mm/s": si.milli, "km/s": si.kilo, "in/s": si.inch,
        "ft/s": si.foot,
    },
    "LENGTH": {"m": 1, "cm": si.centi, "mm": si.milli, "km": si.kilo, "in": si.inch, "ft": si.foot},
    "TIME": {"s": 1, "ms": si.milli},
    "PRESSURE": {
        "kPa": si.kilo, "MPa": si.mega, "kg/cm2": si.kgf / si.centi**2,
        "t/m2": si.metric_ton * si.g,
    },
    "FORCE": {
        "kN": si.kilo, "N": 1, "kgf": si.kgf, "tonf": si.metric_ton * si.g,
        "kip": si.kilo * si.lbf, "lb": si.lbf,
    },
    "MASS": {"kg": 1, "ton": si.metric_ton},
}  # fmt: skip
DIMENSIONS = {name: each for name, each in vars(units).items() if isinstance(each, units.Dimension)}


@pytest.mark.parametrize("name", DIMENSIONS)
def test_every_size_agrees_with_scipy(name):
    ours, *_ = IN_SI[name].values()
    expected = {unit: size / ours for unit, size in IN_SI[name].items()}
    assert DIMENSIONS[name].sizes == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("name", DIMENSIONS)
def test_every_unit_is_read_as_itself(name):
    dimension = DIMENSIONS[name]
    assert [dimension.named(unit) for unit in dimension.sizes] == list(dimension.sizes)


def test_an_unknown_unit_is_refused_with_the_choices():
    with pytest.raises(InvalidInputError, match=r"not a unit of acceleration.*gal"):
        ACCELERATION.parse("furlong")

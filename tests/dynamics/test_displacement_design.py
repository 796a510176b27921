import re
from math import pi

import pytest

from hazard import lookup
from hazard.dynamics.displacement_design import displacement_design
from hazard.errors import InvalidInputError, NoResultError
from tests.dynamics.frames import G, codes, frame

# The worked case of the package eqdes. Its displacement spectrum rises to 0.6554 m at 4 s.
FRAME = frame(6, mass=40 / 3, stiffness=None, height=3.4)
SD1 = 0.6554 * 4 * pi**2 / (4 * G)
SITE = lookup(ss=2, s1=SD1 * 1.5 / 0.8, tl=4, site_class="SA")


def values(building=FRAME, site=SITE, **options):
    found = displacement_design(building, site, **{"drift": 0.02, "yield_drift": 0.0099} | options)
    return {key: figure.value for key, figure in found.figures.items()}, found


def test_the_sources_worked_case():
    figures, found = values()
    published = {
        "design_displacement": 240.0,
        "effective_mass": 67.84,
        "effective_height": 14.349,
        "ductility": 1.689,
        "damping": 0.1234,
        "reduction": 0.6987,
        "effective_period": 2.096,
    }
    assert {key: figures[key] for key in published} == pytest.approx(published, rel=5e-4)
    assert found.base_shear == pytest.approx(4 * pi**2 * 67.84 * 0.24 / 2.096**2, rel=1e-3)
    assert {"formulas_from_secondary_source", "curved_profile", "storey_model"} <= set(codes(found))


def test_the_roof_takes_a_tenth_and_the_rest_follows_the_displacements():
    _, found = values()
    shape = [i * (24 - i) for i in range(1, 7)]
    shares = [0.9 * each / sum(shape) for each in shape]
    shares[-1] += 0.1
    assert [s.force / found.base_shear for s in found.storeys] == pytest.approx(shares)
    assert found.storeys[0].displacement == pytest.approx(0.02 * 3400)
    assert found.storeys[0].shear == pytest.approx(found.base_shear)
    assert found.storeys[0].shear_elf == pytest.approx(found.lateral_force.base_shear)


def test_the_beams_give_the_yield_drift():
    figures, _ = values(yield_drift=None, beam_span=6, beam_depth=0.5, fy=300)
    assert figures["yield_drift"] == pytest.approx(0.0099)


@pytest.mark.parametrize(("count", "omega"), [(3, 1), (11, 0.925), (16, 0.85), (20, 0.85)])
def test_tall_frames_allow_for_higher_modes(count, omega):
    figures, found = values(frame(count), drift=0.01)
    assert figures["higher_modes"] == pytest.approx(omega)
    assert ("beyond_16_storeys" in codes(found)) == (count > 16)


def test_near_a_fault_damping_helps_less():
    assert values(near_fault=True)[0]["reduction"] == pytest.approx(0.6987**0.5, rel=1e-4)


def test_an_elastic_frame_on_the_plateau_takes_its_whole_acceleration():
    figures, found = values(frame(1), drift=0.007)
    assert (figures["damping"], figures["reduction"]) == (0.05, 1)
    assert found.base_shear == pytest.approx(100 * G * 2 * 0.8 / 1.5)
    assert "stays_elastic" in codes(found)


def test_a_stronger_spectrum_needs_the_square_of_its_factor():
    assert values(spectrum="mcer")[0]["v"] == pytest.approx(1.5**2 * values()[0]["v"])


def test_a_drift_out_of_reach_is_refused_with_the_largest_that_is_not():
    with pytest.raises(NoResultError, match="cannot move the frame that far") as refusal:
        values(drift=0.045)
    most = float(re.search(r"to (0\.\d+) or less", str(refusal.value))[1])
    figures, found = values(drift=most)
    assert figures["effective_period"] == pytest.approx(4, rel=0.005)
    assert {"drift_above_allowed", "below_lateral_force"} <= set(codes(found))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"drift": 2}, "2% as 0.02"),
        ({"yield_drift": None}, "either"),
        ({"beam_span": 6, "beam_depth": 0.5}, "either"),
        ({"yield_drift": None, "beam_span": 6, "beam_depth": 500}, "beam_depth"),
        ({"building": frame(3, building={"system": "steel-special-moment-frame"})}, "concrete"),
        ({"years": 100}, "table"),
    ],
)
def test_refusals_name_the_cause(options, cause):
    with pytest.raises(InvalidInputError, match=cause):
        values(**options)

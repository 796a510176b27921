import pytest
from pytest import approx  # noqa: PT013

import hazard
from hazard.building.building_file import parse_building
from hazard.building.checks.drift import check_drift
from hazard.building.performance import atc40_level, fema356_level
from hazard.errors import InvalidInputError, NoResultError
from tests.building.samples import building, site, values
from tests.sites.synthetic import PALEMBANG, atlas_of, codes, flat

WALL = "frame-special-concrete-wall"  # Cd = 5


def displaced(*millimetres, system=WALL, **keys):
    storeys = [{"height_m": 3, "displacement_mm": moved} for moved in millimetres]
    return parse_building({"system": system, "storeys": storeys, **keys})


def test_drifts_by_hand():
    check = check_drift(displaced(6, 18, 21), site(risk="III"))
    assert [s.displacement for s in check.storeys] == [24, 72, 84]
    assert [s.drift for s in check.storeys] == [24, 48, 12]
    assert [(s.allowed, s.passes) for s in check.storeys] == [(45, True), (45, False), (45, True)]
    assert (check.passes, values(check)["max_ratio"]) == (False, 0.016)


def test_exactly_on_the_limit_passes():
    assert check_drift(displaced(0.1, 12.1, 24.1), site()).passes
    assert not check_drift(displaced(0.1, 12.101), site()).passes


def test_the_direction_does_not_matter():
    forward, back = (check_drift(displaced(5 * s, 20 * s), site()) for s in (1, -1))
    assert (values(forward), back.passes) == (values(back), False)


@pytest.mark.parametrize(
    ("system", "rho", "hazard_values", "allowed"),
    [
        ("SRPMK", 1.3, (1.2, 0.45), 0.02 / 1.3),
        ("SRPMK baja", None, (1.2, 0.8), 0.02 / 1.3),
        ("SRPMK", 1.0, (1.2, 0.45), 0.02),
        ("SRPMK", 1.3, (0.6, 0.25), 0.02),
        ("dual-special-concrete-wall", 1.3, (1.2, 0.45), 0.02),
    ],
)
def test_only_moment_frames_in_d_to_f_divide_by_rho(system, rho, hazard_values, allowed):
    check = check_drift(displaced(5, system=system, rho=rho), site(*hazard_values))
    assert values(check)["allowed_ratio"] == approx(allowed)


def test_a_range_that_reaches_category_d_is_flagged(tmp_path):
    atlas = atlas_of(tmp_path, "2019", {"ss": flat(0.6, 0.5, 0.9), "s1": flat(0.2, 0.2, 0.2)})
    uncertain = hazard.lookup(*PALEMBANG, site_class="SB-unmeasured", atlas=atlas)
    check = check_drift(displaced(5, system="SRPMK"), uncertain)
    assert {"drift_limit_uncertain", "estimated"} <= codes(check)


@pytest.mark.parametrize(
    ("total", "inelastic", "level"),
    [
        # Rendra, Kurniawandy and Djauhari.
        *[(0.001, 0.001, "IO"), (0.007, 0.007, "DC"), (0.013, 0.012, "DC"), (0.024, 0.023, "SS")],
        *[(0.01, 0.005, "IO"), (0.0101, 0, "DC"), (0.02, 0.015, "DC"), (0.02, 0.0151, "LS")],
        (0.0201, 0, "SS"),
    ],
)
def test_atc40(total, inelastic, level):
    assert atc40_level(total, inelastic) == level


def test_fema356():
    ratios = (0.01, 0.0101, 0.02, 0.0201, 0.04, 0.0401)
    assert [fema356_level(r) for r in ratios] == ["IO", "LS", "LS", "CP", "CP", "beyond_CP"]
    with pytest.raises(InvalidInputError):
        fema356_level(float("nan"))


def test_inelastic_drift_starts_at_first_yield():
    assumed = check_drift(displaced(5, 10), site())
    assert (values(assumed)["inelastic_drift"], assumed.atc40) == (approx(40 / 6000), "DC")
    known = check_drift(displaced(5, 10, yield_displacement_mm=30), site())
    assert (values(known)["inelastic_drift"], known.atc40) == (approx(20 / 6000), "IO")
    elastic = check_drift(displaced(5, 10, yield_displacement_mm=80), site())
    assert values(elastic)["inelastic_drift"] == 0


def test_metres_and_a_top_down_order_are_flagged():
    assert "displacements_tiny" in codes(check_drift(displaced(0.008, 0.017), site()))
    assert "displacements_not_rising" in codes(check_drift(displaced(17, 8), site()))


def test_what_cannot_be_checked():
    with pytest.raises(InvalidInputError, match="displacement_mm"):
        check_drift(building(), site())
    with pytest.raises(NoResultError, match="2012 and 2019"):
        check_drift(displaced(5), hazard.lookup(zone=3))

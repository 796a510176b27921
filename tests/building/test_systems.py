import numpy as np
import pytest

import hazard
from hazard.building.lateral_force import lateral_force
from hazard.building.screening import NO_SYSTEM, period_and_cs
from hazard.errors import InvalidInputError
from hazard.standard.base_shear import response_coefficient
from hazard.standard.systems import SYSTEMS, parse_system
from tests.building.samples import building, in_category


def test_every_key_name_and_abbreviation_finds_its_own_system():
    for system in SYSTEMS:
        for spelling in (system.key, system.name.en, system.name.id, *system.abbreviations):
            assert parse_system(spelling) is system
            assert parse_system(f" {spelling.upper()} ") is system


@pytest.mark.parametrize(
    ("typed", "r", "omega0", "cd", "ct", "x"),
    [
        ("SRPMK", 8, 3, 5.5, 0.0466, 0.9),
        ("srpmm (beton)", 5, 3, 4.5, 0.0466, 0.9),
        ("SRPMB", 3, 3, 2.5, 0.0466, 0.9),
        ("Baja SRPMM", 4.5, 3, 4, 0.0724, 0.8),
        ("SRBE", 8, 2, 4, 0.0731, 0.75),
        ("BRBF", 8, 2.5, 5, 0.0731, 0.75),
        ("steel_special_concentric_bracing", 6, 2, 5, 0.0488, 0.75),
        ("Sistem ganda: rangka khusus, dinding geser beton khusus", 7, 2.5, 5.5, 0.0488, 0.75),
    ],
)
def test_factors(typed, r, omega0, cd, ct, x):
    system = parse_system(typed)
    assert (system.r, system.omega0, system.cd, system.ct, system.x) == (r, omega0, cd, ct, x)


def test_a_misspelling_is_refused_with_the_nearest_key():
    with pytest.raises(InvalidInputError, match="nearest is concrete-special-moment-frame"):
        parse_system("concrete special momen frame")


@pytest.mark.parametrize(
    ("typed", "category", "height", "permitted", "mentions_exceptions"),
    [
        ("SRPMK", "F", 300, True, False),
        ("SRPMB", "A", 300, True, False),
        ("SRPMB", "B", 300, True, False),
        ("SRPMB", "C", 3, False, False),
        ("SRBE", "E", 48, True, False),
        ("SRBE", "E", 48.01, False, True),
        ("SRBE", "F", 31, False, True),
        ("SRBKB", "D", 10, True, False),
        ("SRBKB", "D", 10.5, False, True),
        ("SRPMB baja", "D", 3, False, True),
    ],
)
def test_permission(typed, category, height, permitted, mentions_exceptions):
    force = lateral_force(building(3, height / 3, system=typed), in_category(category))
    permission = force.permission
    assert permission.permitted is permitted
    assert ("exceptions" in permission.text.en) is mentions_exceptions


def test_s1_of_0_6_survives_float32():
    s1 = [0.6, np.nextafter(np.float32(0.6), np.float32(0)), 0.599]
    cs = response_coefficient(4.0, 8, ie=1, sds=0.5, sd1=0.4, s1=s1).cs
    assert cs == pytest.approx([0.0375, 0.0375, 0.022])


@pytest.mark.slow
def test_a_batch_agrees_with_single_buildings():
    random = np.random.default_rng(7)
    count = 85
    sites = hazard.evaluate(
        ss=random.uniform(0.05, 2.5, count),
        s1=random.uniform(0.02, 1, count),
        tl=random.choice([np.nan, 2, 20], count),
        site_class=random.choice(["SB", "SC", "SD", "SE"], count),
        risk=random.choice(["I", "III", "IV"], count),
    )
    rows, storeys = np.arange(count) % len(SYSTEMS), random.integers(1, 40, count)
    screened = period_and_cs(sites, rows, 3.0 * storeys)
    for i, site in enumerate(sites):
        one = lateral_force(building(int(storeys[i]), system=SYSTEMS[rows[i]].key), site)
        assert screened.period[i] == pytest.approx(one.figures["t"].value)
        assert screened.cs[i] == pytest.approx(one.figures["cs"].value, abs=1e-8)
        if not np.isnan(screened.permitted[i]):
            assert screened.permitted[i] == one.permission.permitted


def test_a_batch_gives_nothing_where_it_lacks_an_input():
    sites = hazard.evaluate(ss=[1, 1, 1, 1, 99, 1], s1=0.4)
    screened = period_and_cs(sites, [0, NO_SYSTEM, 0, 0, 0, 0], [20, 20, np.nan, -5, 20, 20_000])
    assert np.isnan(screened.cs).tolist() == [False, *[True] * 5]
    assert np.isnan(screened.period).tolist() == [False, *[True] * 5]
    assert np.isnan(period_and_cs(hazard.evaluate(zone=[3], edition=2002), [0], [20]).cs).all()

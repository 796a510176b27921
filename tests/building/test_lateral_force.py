import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx  # noqa: PT013

import hazard
from hazard.building.building_file import parse_building
from hazard.building.lateral_force import lateral_force
from hazard.building.shear_comparison import compare_base_shear
from hazard.errors import InvalidInputError, NoResultError
from hazard.standard.systems import SYSTEMS
from tests.building.samples import building, site, values
from tests.sites.synthetic import PALEMBANG, atlas_of, codes, flat

FACTORS_2002 = {"r": 8.5, "i": 1.4}


@pytest.mark.parametrize(
    ("system", "longest"), [("SRPMK", 3.198), ("dual-special-concrete-wall", 1.751)]
)
def test_the_pekanbaru_hotel(system, longest):
    """Rendra, Kurniawandy and Djauhari: 75.55 m, with Cu = 1.4."""
    force = lateral_force(building(1, 75.55, system=system, period_s=5), site())
    assert values(force)["t"] == values(force)["t_max"] == approx(longest, abs=1e-3)
    assert "period_capped" in codes(force)


@pytest.mark.parametrize(
    ("sd1", "cu"), [(0.05, 1.7), (0.1, 1.7), (0.125, 1.65), (0.2, 1.5), (0.25, 1.45), (0.6, 1.4)]
)
def test_cu(sd1, cu):
    assert values(lateral_force(building(), site(s1=1.5 * sd1)))["cu"] == approx(cu)


def test_ta_stands_in_for_an_analysed_period_and_a_shorter_one_is_kept():
    assert values(lateral_force(building(), site()))["t"] == approx(0.0466 * 30**0.9)
    stiff = lateral_force(building(period_s=0.5), site())
    assert values(stiff)["t"] == 0.5
    assert "period_below_ta" in codes(stiff)


@pytest.mark.parametrize(
    ("storeys", "period", "hazard_values", "governs", "cs"),
    [
        (3, 0.3, {}, "sds", 0.8 / 8),
        (3, 0.3, {"risk": "IV"}, "sds", 0.8 * 1.5 / 8),
        (10, 1.0, {}, "sd1", 0.3 / 8),
        (40, 3.0, {}, "minimum", 0.044 * 0.8),
        (40, 3.0, {"risk": "III"}, "minimum", 0.044 * 0.8 * 1.25),
        (40, 3.0, {"ss": 0.3, "s1": 0.15}, "minimum", 0.01),
        (40, 3.0, {"s1": 0.599}, "minimum", 0.044 * 0.8),
        (40, 3.0, {"s1": 0.6}, "minimum_s1", 0.5 * 0.6 / 8),
        (40, 3.0, {"ss": 1.5, "s1": 0.6}, "minimum", 0.044),
        (40, 3.0, {"ss": 0.3, "s1": 0.57}, "sd1", 0.38 / 24),
        (40, 3.0, {"ss": 0.3, "s1": 0.57, "tl": 3}, "sd1", 0.38 / 24),
        (40, 3.0, {"ss": 0.3, "s1": 0.57, "tl": 2.5}, "tl", 0.38 * 2.5 / 72),
    ],
)
def test_cs_and_the_limit_that_governs(storeys, period, hazard_values, governs, cs):
    force = lateral_force(building(storeys, period_s=period), site(**hazard_values))
    assert (force.governs, values(force)["cs"]) == (governs, approx(cs))
    assert force.base_shear == approx(cs * storeys * 1000)


def test_forces_shears_and_moments_by_hand():
    force = lateral_force(building(3, period_s=0.3), site())
    assert [s.force for s in force.storeys] == approx([50, 100, 150])
    assert [s.shear for s in force.storeys] == approx([300, 250, 150])
    assert [s.overturning for s in force.storeys] == approx([2100, 1200, 450])


@pytest.mark.parametrize(("period", "k"), [(0.4, 1), (0.5, 1), (1.5, 1.5), (2.5, 2), (3.0, 2)])
def test_k(period, k):
    first, second, *_ = lateral_force(building(40, period_s=period), site()).storeys
    assert second.force / first.force == approx(2**k)


@given(
    st.lists(st.tuples(st.floats(2, 8), st.floats(10, 1e5)), min_size=1, max_size=60),
    st.sampled_from(SYSTEMS),
    st.floats(0.01, 3),
    st.floats(0.01, 1.5),
    st.none() | st.floats(0.05, 12),
    st.sampled_from(["I", "II", "III", "IV"]),
)
@pytest.mark.slow
def test_equilibrium_and_limits(storeys, system, ss, s1, period, risk):
    document = {
        "system": system.key,
        "period_s": period,
        "storeys": [{"height_m": height, "weight_kn": weight} for height, weight in storeys],
    }
    force = lateral_force(parse_building(document), site(ss, s1, risk=risk, tl=6))
    v = values(force)
    assert sum(s.force for s in force.storeys) == approx(force.base_shear)
    assert sum(s.force * s.elevation for s in force.storeys) == approx(v["overturning"])
    floor = max(v["cs_min"], v.get("cs_min_s1", 0))
    assert floor <= v["cs"] <= max(floor, min(v["cs_sds"], v["cs_max"]))
    assert v["t"] <= v["t_max"]


def test_storey_heights_that_add_up_to_the_limit_are_within_it():
    assert sum([3.2] * 15) > 48
    assert lateral_force(building(15, 3.2, system="SRBE"), site()).permission.permitted


def test_a_forbidden_system_gets_its_forces_and_says_so_first():
    force = lateral_force(building(system="SRPMM"), site())
    assert force.permission.permitted is False
    assert force.notices[0].code == "system_not_permitted"


def test_category_a():
    force = lateral_force(building(system="SRPMB"), site(0.1, 0.03))
    assert (force.category, force.permission.permitted) == ("A", True)
    assert "category_a" in codes(force)


def test_a_system_of_ones_own_is_not_called_permitted():
    own = {"r": 4, "omega0": 2, "cd": 3, "framing": "other"}
    force = lateral_force(building(2, system=own), site())
    assert (force.permission.permitted, values(force)["cs"]) == (None, approx(0.2))
    assert force.figures["r"].clause.en == "given"


def test_a_range_is_flagged_and_conservative_designs_for_its_top(tmp_path):
    atlas = atlas_of(tmp_path, "2019", {"ss": flat(0.9, 0.9, 0.9), "s1": flat(0.55, 0.5, 0.78)})
    tall = building(15, system="SRBE", period_s=3, risk="IV")
    central, worst = (
        lateral_force(
            tall,
            hazard.lookup(
                *PALEMBANG, site_class="SB-unmeasured", risk="IV", conservative=flag, atlas=atlas
            ),
        )
        for flag in (False, True)
    )
    assert {"s1_may_govern", "permission_uncertain", "estimated"} <= codes(central)
    assert central.to_dict()["is_estimate"]
    assert "cs_min_s1" not in central.figures
    assert values(worst)["cs_min_s1"] == approx(0.5 * 0.78 * 1.5 / 8)
    assert (central.permission.permitted, worst.permission.permitted) == (True, False)


@pytest.mark.parametrize(
    ("edition", "modal", "scale"),
    [(2019, 200, 1.5), (2012, 200, 1.275), (2019, 400, 1), (2012, 260, 1)],
)
def test_modal_results_are_scaled_up_only(edition, modal, scale):
    force = lateral_force(building(3, modal_base_shear_kn=modal), site(edition=edition))
    assert values(force)["modal_scale"] == approx(scale)


def test_the_systems_table_is_cited_by_edition():
    cited = [
        lateral_force(building(), site(edition=e)).figures["r"].clause.en for e in (2019, 2012)
    ]
    assert cited == ["clause 7.2.1, Table 12", "Table 9"]


def test_load_combinations():
    force = lateral_force(building(rho=1.3), site())
    assert [c.say() for c in force.combinations if c.is_seismic] == [
        *("1.36 D + 1.3 QE + L", "0.74 D + 1.3 QE", "1.36 D + 3 QE + L", "0.74 D + 3 QE"),
        *("1.112 D + 0.91 QE", "1.084 D + 0.6825 QE + 0.75 L", "0.488 D + 0.91 QE"),
        *("1.112 D + 2.1 QE", "1.084 D + 1.575 QE + 0.75 L", "0.488 D + 2.1 QE"),
    ]
    assert [len(c.cases()) for c in force.combinations[:7]] == [1, 2, 4, 2, 1, 8, 8]
    assert {"D": 1.2, "R": 1.6, "W": 0.5} in force.combinations[2].cases()
    pairs = {(case["Ex"], case["Ey"]) for case in force.combinations[5].cases()}
    signs = [(1, 1), (1, -1), (-1, 1), (-1, -1)]
    assert pairs == {(a * x, b * y) for x, y in [(1.3, 0.39), (0.39, 1.3)] for a, b in signs}


def test_rho_left_out_is_the_larger_value():
    force = lateral_force(building(rho=None), site())
    assert (values(force)["rho"], force.figures["rho"].clause.en) == (1.3, "assumed")
    assert "rho_assumed" in codes(force)


def test_2002_uses_the_users_own_factors():
    zone_4 = hazard.lookup(zone=4, site_class="SD")
    own = building(period_s=1.2, modal_base_shear_kn=400, sni2002=FACTORS_2002)
    force = lateral_force(own, zone_4)
    assert force.base_shear == approx(0.42 / 1.2 * 1.4 * 10_000 / 8.5)
    assert values(force)["modal_scale"] == approx(0.8 * force.base_shear / 400)
    own_period = building(period_s=1.2, sni2002=FACTORS_2002 | {"period_s": 0.5})
    assert values(lateral_force(own_period, zone_4))["c"] == 0.7
    assert "period_borrowed" in codes(lateral_force(building(sni2002=FACTORS_2002), zone_4))
    with pytest.raises(InvalidInputError, match="own R and I"):
        lateral_force(building(), zone_4)


def palembang(**keys):
    own = {"2019": {"ss": 0.3, "s1": 0.25}, "2012": {"ss": 0.264, "s1": 0.165}}
    return hazard.compare(values=own, zone=2, **keys)


@pytest.mark.parametrize(
    ("site_class", "by_sds", "by_sd1"), [("SC", 1.23, 1.39), ("SD", 1.12, 1.49), ("SE", 1.05, 1.40)]
)
def test_base_shear_follows_the_published_palembang_ratios(site_class, by_sds, by_sd1):
    sites = palembang(site_class=site_class)
    low, tall = (compare_base_shear(building(count), sites) for count in (2, 13))
    assert low.ratios["2019/2012"] == approx(by_sds, abs=0.011)
    assert tall.ratios["2019/2012"] == approx(by_sd1, abs=0.011)
    assert "own R and I" in low.skipped["2002"].en


def test_a_comparison_takes_in_2002_and_scales_no_modal_shear():
    low = building(2, sni2002=FACTORS_2002, modal_base_shear_kn=10)
    compared = compare_base_shear(low, palembang(site_class="SD"))
    assert compared.ratios["2019/2002"] == approx((0.312 / 8) / (0.38 * 1.4 / 8.5), abs=1e-6)
    assert not any("modal_scale" in force.figures for force in compared.results.values())


def test_no_spectrum_is_no_result():
    with pytest.raises(NoResultError, match="site-specific"):
        lateral_force(building(), hazard.lookup(ss=1, s1=0.4, site_class="SF"))
    with pytest.raises(NoResultError, match="site-specific"):
        compare_base_shear(building(), palembang(site_class="SF"))


def test_a_hospital_is_not_designed_with_an_offices_importance():
    with pytest.raises(InvalidInputError, match="risk category IV, but the site was given II"):
        lateral_force(building(risk="IV"), site())

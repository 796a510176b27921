import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hazard
from hazard.errors import InvalidInputError, InvalidPositionError, NoResultError
from tests.sites.synthetic import PALEMBANG, codes


def test_the_bundled_2019_map_always_says_that_it_is_an_estimate():
    site = hazard.lookup(*PALEMBANG, site_class="SD")
    assert (site.status, site.quality, site.design.sdc) == ("ok", "estimated", "D")
    assert site.hazard["tl"] is None
    assert "screening" in site.notices[0].message
    assert "rsa.ciptakarya.pu.go.id" in site.notices[0].message


@pytest.mark.parametrize(
    "typed", ["SD", "d", "Tanah Sedang", " sedang ", "medium soil", "SD (tanah sedang)", "Kelas D"]
)
def test_site_class_by_code_or_name(typed):
    assert hazard.lookup(ss=0.3, s1=0.25, site_class=typed).design.fa == 1.56


def test_unknown_soil_is_se_with_a_floor_on_fa():
    site = hazard.lookup(ss=1.5, s1=0.6)
    assert (site.site_class, site.design.fa, site.design.fv) == ("SE", 1.2, 2.0)
    assert "unknown_soil" in codes(site)


@pytest.mark.parametrize(
    ("soil", "site_class", "fa", "code"),
    [
        ({"site_class": "SB"}, "SB", 0.9, "sb_assumed_measured"),
        ({"site_class": "SB-unmeasured"}, "SB", 1.0, "sb_unmeasured"),
        ({"vs30": 900}, "SB", 0.9, None),
        ({"vs30": 350}, "SD", 1.1, None),
        ({"vs30": 200, "site_class": "SC"}, "SD", 1.1, "class_disagrees_with_vs30"),
        ({"vs30": 400, "site_class": "SD"}, "SD", 1.1, "class_disagrees_with_vs30"),
    ],
)
def test_soil_rules(soil, site_class, fa, code):
    site = hazard.lookup(ss=1.0, s1=0.4, tl=20, **soil)
    assert (site.site_class, site.design.fa, codes(site)) == (site_class, fa, {code} - {None})


def test_sf_has_hazard_values_but_no_spectrum():
    site = hazard.lookup(*PALEMBANG, site_class="SF")
    assert (site.status, site.design) == ("site_study_required", None)
    assert site.hazard["ss"].value > 0
    with pytest.raises(NoResultError, match="site-specific"):
        site.spectrum()


def test_category_a_is_offered_not_imposed():
    site = hazard.lookup(ss=0.15, s1=0.04, site_class="SE")
    assert site.design.sdc == "B"
    assert "category_a_permitted" in codes(site)


def test_2002():
    jakarta = hazard.lookup(-6.215, 106.845, edition=2002, site_class="tanah lunak")
    assert (jakarta.hazard["zone"].value, jakarta.quality, jakarta.design.am) == (
        3,
        "published",
        0.75,
    )
    elsewhere = hazard.lookup(-1.6, 103.6, edition=2002)
    assert elsewhere.status == "no_zone_map"
    assert "`zone`" in elsewhere.message
    assert "`import_map()`" in elsewhere.message
    assert hazard.lookup(zone=3, site_class="SB").status == "no_spectrum"


@pytest.mark.parametrize(
    ("lat", "lon", "status"),
    [
        (3.14, 101.69, "outside_indonesia"),
        (1.3, 103.85, "outside_indonesia"),
        (-11, 100, "too_far_offshore"),
    ],
)
def test_no_values_abroad_or_far_out(lat, lon, status):
    site = hazard.lookup(lat, lon)
    assert (site.status, site.design, any(site.hazard.values())) == (status, None, False)


def test_offshore_gets_an_answer_with_a_notice():
    site = hazard.lookup(-5.2, 108.5)
    assert site.status == "ok"
    assert "offshore" in codes(site)


def test_a_lost_sign_is_named_and_never_mended():
    far = hazard.lookup(7.25, 112.75)
    assert (far.status, far.lat) == ("too_far_offshore", 7.25)
    assert "-7.25" in far.message
    near = hazard.lookup(2.99, 104.76)
    assert near.lat == 2.99
    assert any("-2.99" in n.message for n in near.notices if n.code == "likely_mistyped")


def test_a_place_name_says_where_it_resolved_to():
    site = hazard.lookup("Palembang")
    assert (site.lat, site.lon) == pytest.approx(PALEMBANG, abs=0.1)
    assert f"{site.lat:.4f}" in site.notices[0].message


def test_own_values_abroad_are_used_with_a_notice():
    assert "position_not_used" in codes(hazard.lookup(3.14, 101.69, ss=0.3, s1=0.2))


@pytest.mark.parametrize(
    ("arguments", "field"),
    [
        ({}, "lat"),
        ({"ss": 0.3}, "lat"),
        ({"lat": 0, "lon": 0}, "lat"),
        ({"lat": -3, "lon": 190}, "lon"),
        ({"ss": 80, "s1": 0.3}, "ss"),
        ({"ss": 1, "s1": -0.3}, "s1"),
        ({"ss": 1, "s1": float("nan")}, "s1"),
        ({"ss": 1, "s1": 0.3, "pga": float("inf")}, "pga"),
        ({"ss": 1, "s1": 0.3, "tl": 6, "edition": 2012}, "tl"),
        ({"ss": 1, "s1": 0.3, "vs30": 0.3}, "vs30"),
        ({"zone": 7}, "zone"),
        ({"zone": 2.5}, "zone"),
        ({"zone": 3, "edition": 2019}, "zone"),
        ({"zone": 3, "edition": 2017}, "edition"),
        ({"zone": 3, "site_class": "SG"}, "site_class"),
        ({"zone": 3, "risk": "V"}, "risk"),
        ({"zone": 3, "method": "cubic"}, "method"),
    ],
)
def test_bad_input_names_its_field(arguments, field):
    with pytest.raises(InvalidInputError) as refusal:
        hazard.lookup(**arguments)
    assert refusal.value.field == field


def test_swapped_axes_are_refused_with_the_mend():
    with pytest.raises(InvalidPositionError, match="swapped"):
        hazard.lookup(104.76, -2.99)


def test_one_bad_site_spoils_only_itself():
    sites = hazard.evaluate(
        [-2.99, np.nan, 104.76, -2.99, -2.99, -2.99],
        [104.76, np.nan, -2.99, 104.76, 104.76, 104.76],
        site_class=["SD", "SD", "SD", "clay", None, "D"],
        ss=[np.nan, np.nan, np.nan, np.nan, np.inf, np.nan],
    )
    assert sites["status"].tolist() == [
        "ok", "missing_position", "invalid_position", "invalid_input", "invalid_input", "ok"
    ]  # fmt: skip
    assert np.isnan(sites["sds"][1:5]).all()
    assert (
        sites["sds"][0] == sites["sds"][5] == hazard.lookup(*PALEMBANG, site_class="SD").design.sds
    )
    assert {len(column) for column in dict(sites).values()} == {6}


def test_arrays_of_different_lengths_are_refused():
    with pytest.raises(InvalidInputError, match="length"):
        hazard.evaluate([1, 2, 3], [100, 101])


def test_no_sites_give_no_results():
    assert hazard.evaluate([], [])["sds"].size == 0


@given(
    st.lists(st.tuples(st.floats(-13, 9), st.floats(93, 143)), min_size=1, max_size=4),
    st.sampled_from(["2019", "2012", "2002"]),
    st.sampled_from(["bilinear", "nearest"]),
    st.booleans(),
)
def test_arrays_agree_with_single_lookups(positions, edition, method, conservative):
    options = {"edition": edition, "method": method, "conservative": conservative}
    together = hazard.evaluate(*np.array(positions).T, **options)
    for position, site in zip(positions, together, strict=True):
        assert site == hazard.lookup(*position, **options)
        json.dumps(site.to_dict("id"), allow_nan=False)
        assert (site.status == "ok") == (site.design is not None)
        assert all(r.low <= r.value <= r.high for r in site.hazard.values() if r)


def test_contour_method_reports_the_contours_that_it_read_between():
    ss = hazard.lookup(*PALEMBANG, edition=2012, method="contour").hazard["ss"]
    assert ss.contours == (0.25, 0.3)
    assert ss.value == pytest.approx(0.264, rel=0.05)


def test_a_map_as_a_dataset_agrees_with_lookup():
    dataset = hazard.open_map(2012)
    here = dataset.interp(lat=PALEMBANG[0], lon=PALEMBANG[1])
    reading = hazard.lookup(*PALEMBANG, edition=2012).hazard["s1"]
    assert (here.s1.item(), here.s1_high.item()) == pytest.approx(
        (reading.value, reading.high), abs=1e-6
    )
    assert dataset.ss.attrs["units"] == "g"
    assert "tl" not in hazard.open_map(2019)

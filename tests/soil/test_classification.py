from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx  # noqa: PT013

import hazard
from hazard.errors import InvalidInputError
from hazard.soil.classification import classify_soil
from hazard.soil.log import SoilLayer, SoilLog
from tests.sites.synthetic import codes

STIFF = {"vs": 400, "n": 60}
SOFT_CLAY = {"vs": 300, "n": 30, "pi": 21, "w": 40, "su": 24}


def log(*layers):
    """From (thickness, measures) pairs."""
    depth, made = 0, []
    for thickness, measures in layers:
        made.append(SoilLayer(depth, depth + thickness, **measures))
        depth += thickness
    return SoilLog(made)


def classed(*layers, edition=2019):
    return classify_soil(log(*layers), edition)


def averages(found):
    return {key: average.quantity.value for key, average in found.averages.items()}


def test_each_average_is_harmonic_over_its_own_layers():
    found = classed(
        (10, {"vs": 150, "n": 10, "su": 40, "pi": 20}),
        (5, {"vs": 250, "n": 20, "su": 100, "pi": 35}),
        (15, {"vs": 450, "n": 30, "su": 10, "pi": 19}),
    )
    assert averages(found) == approx({"vs": 250, "n": 30 / 1.75, "nch": 30, "su": 50})
    assert (found.site_class, found.governed_by) == ("SD", ("vs", "n", "nch", "su"))


@pytest.mark.parametrize(
    ("measure", "classes"),
    [
        ("vs", {174.9: "SE", 175: "SD", 350: "SD", 350.1: "SC", 750: "SC", 751: "SB", 1500: "SB"}),
        ("vs", {1501: "SA"}),
        ("n", {0: "SE", 14.9: "SE", 15: "SD", 50: "SD", 50.1: "SC"}),
        ("su", {49.9: "SE", 50: "SD", 99.9: "SD", 100: "SC"}),
    ],
)
def test_boundaries_survive_many_thin_layers(measure, classes):
    for value, expected in classes.items():
        found = classed(*[(0.7, {measure: value})] * 43)
        assert found.site_class == expected, value
        assert "one_measure" in codes(found)


def test_the_worse_class_governs():
    found = classed((30, {"vs": 400, "n": 14}))
    assert (found.site_class, found.reason.en) == ("SE", "N = 14.0")
    assert "one_measure" not in codes(found)


def test_nch_counts_only_beside_su():
    sand = (2, {"n": 8, "pi": 0})
    assert classed(sand, (28, {"n": 30, "pi": 30})).site_class == "SD"
    assert classed(sand, (28, {"n": 30, "pi": 30, "su": 120})).governed_by == ("nch",)


def test_caps():
    layers = (15, {"n": 30, "su": 50}), (15, {"n": 300, "su": 900})
    assert averages(classed(*layers)) == approx({"n": 45, "su": 2 / (1 / 50 + 1 / 250)})
    assert averages(classed(*layers, edition=2012))["n"] == approx(2 / (1 / 30 + 1 / 91.5))
    assert {"n_capped", "su_capped"} <= codes(classed(*layers))


def test_a_deep_log_is_cut_at_30_m_and_a_short_one_is_flagged():
    deep = classed((20, {"vs": 200}), (25, {"vs": 500}), (10, {"vs": 50}))
    assert averages(deep)["vs"] == 250
    assert "log_short" not in codes(deep) | codes(classed(*[(0.1, STIFF)] * 300))
    short = classed((10, {"vs": 100}), (10, {"vs": 300}))
    assert averages(short)["vs"] == 150
    assert "clause 5.1" in next(n.message for n in short.notices if n.code == "log_short")


@pytest.mark.parametrize(
    "layers", [[(4, STIFF)], [(14.9, {"vs": 1200})], [(10, {"n": 3})], [(4, STIFF), (26, {})]]
)
def test_under_15_m_of_data_is_unknown_soil(layers):
    found = classed(*layers)
    assert (found.is_unknown, found.site_class, found.governed_by) == (True, "SE", ())
    # Table 6 gives SE 0.8 here, and unknown soil has at least 1.2.
    assert hazard.lookup(ss=1.5, s1=0.6, soil_log=log(*layers)).design.fa == 1.2


def test_15_m_give_a_class_and_special_soil_needs_no_depth():
    assert classed((15, STIFF)).site_class == "SC"
    assert classed((4, {"n": 1, "special": "peat"})).site_class == "SF"


def test_the_last_layer_is_continued_on_request():
    def continued(*layers):
        return classify_soil(replace(log(*layers), continue_last_layer=True))

    found = continued((2, {"n": 4}), (8, {"n": 40}))
    assert (found.site_class, averages(found)) == ("SD", {"n": 30 / (2 / 4 + 28 / 40)})
    assert (found.log.depth, codes(found) & {"log_short", "log_continued"}) == (
        10,
        {"log_continued"},
    )
    assert continued((9, STIFF), (1, {"n": 2, "special": "peat"})).site_class == "SF"
    assert "log_continued" not in codes(continued((31, STIFF)))


def test_the_softest_borehole_governs():
    hard, medium, softer = (log((30, {"n": n})) for n in (60, 30, 16))
    found = classify_soil([hard, softer, medium])
    assert (found.log.name, [each.site_class for each in found.boreholes]) == (
        "2",
        ["SC", "SD", "SD"],
    )
    assert classify_soil([log((30, {"n": 3})), log((5, STIFF))]).is_unknown
    assert "several_boreholes" in codes(hazard.lookup(ss=1, s1=0.4, soil_log=[hard, medium]))


def test_a_partial_measure_does_not_overrule_a_whole_one():
    found = classed((6, {"vs": 180, "n": 8}), (24, {"vs": 300}))
    assert (found.site_class, found.averages["n"].soil.name) == ("SD", "SE")
    assert {"softer_where_measured", "one_measure"} <= codes(found)


def test_a_partial_measure_counts_for_what_it_proves():
    found = classed((20, {"vs": 180, "n": 8}), (10, {"vs": 300}))
    assert (found.site_class, found.reason.en) == ("SE", f"N ≤ {30 / (20 / 8 + 10 / 90):.1f}")


def test_with_no_whole_measure_every_part_counts():
    found = classed((1, {}), (14, {"n": 12}), (15, {"vs": 400}))
    assert (found.site_class, averages(found)) == ("SE", {"vs": 400, "n": 12})
    assert {"measure_incomplete", "layers_unmeasured"} <= codes(found)


@pytest.mark.parametrize(
    ("trigger", "measures", "limit", "soil"),
    [
        ("soft_clay", SOFT_CLAY, 3, "SE"),
        ("peat", {**STIFF, "special": "peat"}, 3, "SF"),
        ("peat", {**STIFF, "special": "organic-clay"}, 3, "SF"),
        ("high_plasticity", {**STIFF, "pi": 76}, 7.5, "SF"),
        ("thick_soft_clay", {**STIFF, "su": 49}, 35, "SF"),
    ],
)
def test_a_trigger_needs_more_than_its_thickness_in_all(trigger, measures, limit, soil):
    def with_total(total):
        return classed((total - 1, measures), (30, {**STIFF, "su": 250}), (1, measures))

    assert trigger not in with_total(limit).governed_by
    over = with_total(limit + 0.1)
    assert over.site_class == soil
    assert trigger in over.governed_by


@pytest.mark.parametrize("short_of_it", [{"pi": 20}, {"w": 39.9}, {"su": 25}])
def test_soft_clay_needs_all_three_signs(short_of_it):
    found = classed((4, SOFT_CLAY | short_of_it), (26, {**STIFF, "su": 250}))
    assert found.site_class == "SC"


def test_a_trigger_that_cannot_be_ruled_out_is_flagged():
    assert "may_be_soft_clay" in codes(
        classed((4, SOFT_CLAY | {"w": None}), (26, {**STIFF, "su": 250}))
    )
    assert "ends_in_soft_clay" in codes(classed((30, {"su": 30})))


@pytest.mark.parametrize("special", ["liquefiable", "very-sensitive", "weakly-cemented"])
def test_failing_soil_is_sf_at_any_thickness_on_the_users_word(special):
    assert classed((0.5, {"special": special}), (30, STIFF)).site_class == "SF"
    assert "special_soil_not_checked" in codes(classed((30, STIFF)))


def test_rock_under_more_than_3_m_of_soil_is_sc():
    soil, rock = {"vs": 400}, {"vs": 1400}
    assert classed((3, soil), (27, rock)).site_class == "SB"
    assert classed((3.5, soil), (27, rock)).governed_by == ("soil_over_rock",)
    assert classed((0.5, rock), (4, soil), (27, rock)).site_class == "SC"
    assert classed((4, {"vs": 700, "special": "rock"}), (27, rock)).site_class == "SB"


def test_blow_counts_in_the_cover_do_not_make_rock_soft():
    assert classed((2, {"vs": 250, "n": 10}), (28, {"vs": 1200})).site_class == "SB"
    assert "rock_by_vs_alone" in codes(classed((30, {"vs": 1200, "n": 100})))


@pytest.mark.parametrize(
    ("depths", "message"),
    [
        ([(0, 4), (5, 30)], "gap from 4 to 5 m"),
        ([(1, 30)], "gap from 0 to 1 m"),
        ([(0, 6), (5, 30)], "overlap from 5 to 6 m"),
        ([(0, 30), (0, 30)], "overlap from 0 to 30 m"),
        ([(0, 5), (5, 5)], "must be deeper"),
        ([], "no layers"),
    ],
)
def test_layers_must_meet(depths, message):
    with pytest.raises(InvalidInputError, match=message):
        SoilLog([SoilLayer(top, bottom, vs=200) for top, bottom in depths])


def test_a_log_without_measures_has_no_class():
    with pytest.raises(InvalidInputError, match="no Vs, no N"):
        classed((30, {"pi": 30}))


_measures = st.fixed_dictionaries({"vs": st.floats(60, 700), "n": st.floats(1, 120)})


@given(st.lists(st.tuples(st.floats(0.5, 12), _measures), min_size=1, max_size=10))
def test_splitting_layers_changes_nothing_and_softening_never_helps(layers):
    whole = classed(*layers)
    split = classed(*[(d / 2, measures) for d, measures in layers for _ in range(2)])
    assert averages(split) == approx(averages(whole))
    softer = classed(*[(d, {key: 0.8 * v for key, v in m.items()}) for d, m in layers])
    assert softer.soil >= whole.soil


def test_lookup_takes_a_log_and_keeps_its_notices():
    result = hazard.lookup(ss=0.3, s1=0.25, soil_log=log((20, {"n": 20})))
    assert (result.site_class, result.design.sds) == ("SD", 0.312)
    assert {"class_from_log", "log_short", "one_measure"} <= codes(result)
    compared = hazard.compare(values={"2012": {"ss": 1, "s1": 1}}, zone=2, soil_log=log((9, STIFF)))
    assert ["log_short" in codes(r) for r in compared.results.values()] == [True, True]


def test_rock_from_a_log_counts_as_measured():
    result = hazard.lookup(ss=1, s1=0.4, soil_log=log((30, {"vs": 900})))
    assert result.design.fa == 0.9
    assert "sb_assumed_measured" not in codes(result)


def test_a_log_of_class_sf_gives_no_spectrum_and_says_why():
    result = hazard.lookup(ss=1, s1=0.4, soil_log=log((30, {"n": 5, "special": "liquefiable"})))
    assert result.status == "site_study_required"
    assert any("liquefiable" in notice.message for notice in result.notices)


@pytest.mark.parametrize("other", [{"site_class": "SC"}, {"vs30": 400}])
def test_a_log_and_a_class_together_are_refused(other):
    with pytest.raises(InvalidInputError, match="not both"):
        hazard.lookup(ss=1, s1=0.4, soil_log=log((30, STIFF)), **other)

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hazard
from hazard.errors import InvalidInputError, NoResultError
from hazard.standard.spectrum import design_sa, vertical_sa


def test_each_branch_of_the_design_spectrum():
    periods = [0, 0.05, 0.1, 0.3, 0.5, 2, 6, 12]
    expected = [0.32, 0.56, 0.8, 0.8, 0.8, 0.2, 0.4 / 6, 0.4 * 6 / 144]
    assert design_sa(periods, 0.8, 0.4, tl=6) == pytest.approx(expected)


def test_without_tl_the_long_branch_goes_on():
    assert design_sa(25, 0.8, 0.4) == pytest.approx(0.016)


def test_many_sites_broadcast_against_many_periods():
    sa = design_sa([0.3, 2.0], [[0.8], [0.4]], [[0.4], [0.3]])
    assert sa == pytest.approx(np.array([[0.8, 0.2], [0.4, 0.15]]))


def test_zero_hazard_gives_a_zero_spectrum():
    assert design_sa([0, 0.1, 1], 0, 0).tolist() == [0, 0, 0]


def test_vertical_mcer_spectrum():
    site = hazard.lookup(ss=1.0, s1=0.1, site_class="SD")
    shape = np.array([0.3, 0.3, 0.6, 0.8, 0.8, 0.8 * 0.25**0.75, 0.8 * 0.075**0.75])
    expected = np.maximum(
        shape * 1.3 * 1.1, site.sa([0, 0.025, 0.04, 0.05, 0.15, 0.6, 2], "mcer") / 2
    )
    assert site.sa([0, 0.025, 0.04, 0.05, 0.15, 0.6, 2], "vertical_mcer") == pytest.approx(
        expected, rel=1e-5
    )


def test_vertical_spectrum_is_at_least_half_the_horizontal_and_ends_at_2_s():
    assert vertical_sa(1.0, cv=0.9, sds=0.4, sd1=0.5) == pytest.approx(0.2)
    assert np.isnan(vertical_sa(2.1, cv=0.9, sds=0.4, sd1=0.5))


def test_mcer_is_one_and_a_half_times_design():
    site = hazard.lookup(ss=0.3, s1=0.25, site_class="SD")
    assert site.sa([0.5, 2], "mcer") == pytest.approx([0.468, 0.525 / 2])


def test_2002_spectrum():
    site = hazard.lookup(zone=3, site_class="SD")
    assert site.sa([0, 0.1, 0.2, 0.6, 3]) == pytest.approx([0.23, 0.39, 0.55, 0.55, 0.11])


def assert_chords_within_one_percent(site, kind, skip=(0, 0)):
    table = site.spectrum(kind)
    assert (np.diff(table.periods) > 0).all()
    dense = np.concatenate(
        [np.linspace(*pair, 21) for pair in np.c_[table.periods[:-1], table.periods[1:]]]
    )
    dense = dense[(dense <= skip[0]) | (dense >= skip[1])]
    assert np.interp(dense, table.periods, table.sa) == pytest.approx(
        site.sa(dense, kind), rel=0.01
    )


@given(
    ss=st.floats(0.01, 3),
    s1=st.floats(0.01, 1.5),
    tl=st.none() | st.floats(4, 20),
    site_class=st.sampled_from(["SA", "SB", "SC", "SD", "SE"]),
    kind=st.sampled_from(["design", "mcer", "vertical", "vertical_mcer"]),
)
def test_tabulated_spectra_follow_the_curve(ss, s1, tl, site_class, kind):
    assert_chords_within_one_percent(
        hazard.lookup(ss=ss, s1=s1, tl=tl, site_class=site_class), kind
    )


@pytest.mark.parametrize("zone", range(1, 7))
@pytest.mark.parametrize("site_class", ["SC", "SD", "SE"])
def test_tabulated_2002_spectra_follow_the_curve(zone, site_class):
    site = hazard.lookup(zone=zone, site_class=site_class)
    step = (site.design.tc, site.design.tc + 0.001)
    assert_chords_within_one_percent(site, "design", skip=step)


def test_corner_periods_are_points_of_the_table():
    site = hazard.lookup(ss=0.3, s1=0.25, tl=12, site_class="SD")
    assert {0, site.design.t0, site.design.ts, 12} <= set(site.spectrum().periods)
    assert {0, 0.025, 0.05, 0.15, 2} <= set(site.spectrum("vertical").periods)


def test_spectra_that_an_edition_lacks_are_refused():
    with pytest.raises(NoResultError, match="no vertical spectrum"):
        hazard.lookup(ss=1, s1=0.4, edition=2012).spectrum("vertical")
    with pytest.raises(NoResultError, match="design spectrum only"):
        hazard.lookup(zone=3).spectrum("mcer")
    with pytest.raises(InvalidInputError, match="vertical_mcer"):
        hazard.lookup(ss=1, s1=0.4).spectrum("sideways")

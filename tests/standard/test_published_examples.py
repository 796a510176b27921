"""Worked examples from three papers, which docs/accuracy.md cites. They round as they go."""

import pytest

import hazard

BENGKULU_2012 = {"edition": "2012", "ss": 1.131, "s1": 0.509, "pga": 0.445}
PALEMBANG_2012 = {"edition": "2012", "ss": 0.264, "s1": 0.165}
PALEMBANG_2019 = {"edition": "2019", "ss": 0.3, "s1": 0.25}


@pytest.mark.parametrize(
    ("given", "site_class", "published"),
    [
        (BENGKULU_2012, "SB", (1.0, 1.0, 0.754, 0.339, 0.090, 0.450)),
        (BENGKULU_2012, "SC", (1.0, 1.3, 0.754, 0.441, 0.117, 0.585)),
        (BENGKULU_2012, "SD", (1.048, 1.5, 0.790, 0.509, 0.129, 0.645)),
        (BENGKULU_2012, "SE", (0.9, 2.4, 0.679, 0.815, 0.240, 1.201)),
        (PALEMBANG_2012, "SC", (1.2, 1.635, 0.211, 0.180, 0.170, 0.852)),
        (PALEMBANG_2012, "SD", (1.589, 2.140, 0.280, 0.235, 0.168, 0.842)),
        (PALEMBANG_2012, "SE", (2.455, 3.305, 0.432, 0.364, 0.168, 0.841)),
        (PALEMBANG_2019, "SC", (1.3, 1.5, 0.260, 0.250, 0.192, 0.962)),
        (PALEMBANG_2019, "SD", (1.56, 2.1, 0.312, 0.350, 0.224, 1.122)),
        (PALEMBANG_2019, "SE", (2.26, 3.05, 0.452, 0.508, 0.225, 1.125)),
    ],
)
def test_design_parameters(given, site_class, published):
    d = hazard.lookup(site_class=site_class, **given).design
    assert (d.fa, d.fv, d.sds, d.sd1, d.t0, d.ts) == pytest.approx(published, abs=0.0011)


@pytest.mark.parametrize(
    ("site_class", "sds", "sd1"), [("SC", 1.23, 1.39), ("SD", 1.12, 1.49), ("SE", 1.05, 1.40)]
)
def test_palembang_2019_over_2012(site_class, sds, sd1):
    values = {"2019": {"ss": 0.3, "s1": 0.25}, "2012": {"ss": 0.264, "s1": 0.165}}
    ratios = hazard.compare(site_class=site_class, values=values).ratios["2019/2012"]
    assert (ratios["sds"], ratios["sd1"]) == pytest.approx((sds, sd1), abs=0.006)


@pytest.mark.parametrize(
    ("site_class", "percent"),
    [("SC", (-8, -9, 5)), ("SD", (-12, -12, -6)), ("SE", (-28, -29, -14))],
)
def test_bengkulu_2012_against_zone_6(site_class, percent):
    values = {"2012": {"ss": 1.131, "s1": 0.509}}
    ratios = hazard.compare(site_class=site_class, zone=6, values=values).ratios["2012/2002"]
    changes = [100 * (ratios[name] - 1) for name in ("sa_zero", "sa_plateau", "sa_long")]
    assert changes == pytest.approx(percent, abs=1)


@pytest.mark.parametrize("site_class", ["SD", "SE"])
def test_misprinted_fa_at_ss_1(site_class):
    assert hazard.lookup(ss=1.0, s1=0.4, site_class=site_class).design.fa == 1.1


def test_rising_branch_keeps_its_factor_of_0_6():
    site = hazard.lookup(site_class="SD", **PALEMBANG_2019)
    assert site.sa(site.design.t0 / 2) == pytest.approx(0.7 * 0.312, abs=1e-5)

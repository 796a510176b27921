"""Every cell of the building tables, against a second copy that was typed from the standard."""

import pytest
from pytest import approx  # noqa: PT013

from hazard.building.checks.drift import allowed_drift_ratio
from hazard.building.components import component_force
from hazard.building.storeys import Floor
from hazard.standard import loads
from hazard.standard.base_shear import period_limit_coefficient
from hazard.standard.systems import SYSTEMS, parse_system
from tests.building.samples import building, site

# Row, R, Ω0, Cd, the limits for B to F, and the notes.
TABLE_12 = """
A.1 5 2.5 5 NL NL 48 48 30 ef h; A.2 4 2.5 4 NL NL NP NP NP; A.3 2 2.5 2 NL NP NP NP NP
A.4 1.5 2.5 1.5 NL NP NP NP NP; A.5 4 2.5 4 NL NL 12* 12* 12* i; A.6 3 2.5 3 NL NP NP NP NP
A.7 5 2.5 3.5 NL NL 48 48 30; A.8 3.5 2.5 2.25 NL NL NP NP NP; A.9 2 2.5 1.75 NL 48 NP NP NP
A.10 2 2.5 1.75 NL NP NP NP NP; A.11 1.5 2.5 1.25 NL NP NP NP NP; A.12 1.5 2.5 1.75 NL NP NP NP NP
A.13 2 2.5 2 NL 10 NP NP NP; A.14 1.5 2.5 1.5 NL NP NP NP NP; A.15 6.5 3 4 NL NL 20 20 20
A.16 6.5 3 4 NL NL 20 20 20; A.17 2 2.5 2 NL NL 10 NP NP; A.18 4 2 3.5 NL NL 20 20 20
B.1 8 2 4 NL NL 48 48 30 ef; B.2 6 2 5 NL NL 48 48 30 ef; B.3 3.25 2 3.25 NL NL 10* 10* NP* j
B.4 6 2.5 5 NL NL 48 48 30 ef h; B.5 5 2.5 4.5 NL NL NP NP NP; B.6 2 2.5 2 NL NP NP NP NP
B.7 1.5 2.5 1.5 NL NP NP NP NP; B.8 5 2.5 4.5 NL NL 12* 12* 12* i; B.9 4 2.5 4 NL NP NP NP NP
B.10 8 2 4 NL NL 48 48 30; B.11 5 2 4.5 NL NL 48 48 30; B.12 3 2 3 NL NL NP NP NP
B.13 6.5 2.5 5.5 NL NL 48 48 30; B.14 6 2.5 5 NL NL 48 48 30; B.15 5 2.5 4.5 NL NL NP NP NP
B.16 5.5 2.5 4 NL NL 48 48 30; B.17 4 2.5 4 NL NL NP NP NP; B.18 2 2.5 2 NL 48 NP NP NP
B.19 2 2.5 2 NL NP NP NP NP; B.20 1.5 2.5 1.25 NL NP NP NP NP; B.21 1.5 2.5 1.75 NL NP NP NP NP
B.22 7 2.5 4.5 NL NL 22 22 22 as-printed; B.23 7 2.5 4.5 NL NL 22 22 22 as-printed
B.24 2.5 2.5 2.5 NL NL 10 NP NP misprint; B.25 8 2.5 5 NL NL 48 48 30 ef
B.26 7 2 6 NL NL 48 48 30 ef
C.1 8 3 5.5 NL NL NL NL NL; C.2 7 3 5.5 NL NL 48 30 NP; C.3 4.5 3 4 NL NL 10* NP* NP* k
C.4 3.5 3 3 NL NL NP* NP* NP* l; C.5 8 3 5.5 NL NL NL NL NL m; C.6 5 3 4.5 NL NL NP NP NP
C.7 3 3 2.5 NL NP NP NP NP; C.8 8 3 5.5 NL NL NL NL NL; C.9 5 3 4.5 NL NL NP NP NP
C.10 6 3 5.5 48 48 30 NP NP; C.11 3 3 2.5 NL NP NP NP NP; C.12 3.5 3 3.5 10 10 10 10 10 n o
D.1 8 2.5 4 NL NL NL NL NL dual; D.2 7 2.5 5.5 NL NL NL NL NL dual
D.3 7 2.5 5.5 NL NL NL NL NL h dual; D.4 6 2.5 5 NL NL NP NP NP dual
D.5 8 2.5 4 NL NL NL NL NL dual; D.6 6 2.5 5 NL NL NL NL NL dual; D.7 7.5 2.5 6 NL NL NL NL NL dual
D.8 7 2.5 6 NL NL NL NL NL dual; D.9 6 2.5 5 NL NL NP NP NP dual; D.10 5.5 3 5 NL NL NL NL NL dual
D.11 4 3 3.5 NL NL NP NP NP dual; D.12 8 2.5 5 NL NL NL NL NL dual
D.13 8 2.5 6.5 NL NL NL NL NL dual
E.1 6 2.5 5 NL NL 10 NP NP p dual; E.2 6.5 2.5 5 NL NL 48 30 30 h dual
E.3 3 3 2.5 NL 48 NP NP NP dual; E.4 3.5 3 3 NL NL NP NP NP dual
E.5 5.5 2.5 4.5 NL NL 48 30 NP dual; E.6 3.5 2.5 3 NL NL NP NP NP dual
E.7 5 3 4.5 NL NL NP NP NP dual; E.8 5.5 2.5 4.5 NL NL NP NP NP dual
F 4.5 2.5 4 NL NP NP NP NP wall-frame
G.1 2.5 1.25 2.5 10 10 10 10 10 cantilever
G.2 1.25 1.25 1.25 10 10 NP* NP* NP* l-unclear cantilever
G.3 2.5 1.25 2.5 10 10 10 10 10 m cantilever; G.4 1.5 1.25 1.5 10 10 NP NP NP cantilever
G.5 1 1.25 1 10 NP NP NP NP cantilever; G.6 1.5 1.5 1.5 10 10 10 NP NP cantilever
H 3 3 3 NL NL NP NP NP
"""
# The rows that were read in 2012 too, by the keys of the first release.
COMMON_ROWS = """
bearing-special-concrete-wall 5 2.5 5 NL NL 48 48 30
bearing-ordinary-concrete-wall 4 2.5 4 NL NL NP NP NP
steel-eccentric-bracing 8 2 4 NL NL 48 48 30
steel-special-concentric-bracing 6 2 5 NL NL 48 48 30
steel-ordinary-concentric-bracing 3.25 2 3.25 NL NL 10* 10* NP*
frame-special-concrete-wall 6 2.5 5 NL NL 48 48 30
frame-ordinary-concrete-wall 5 2.5 4.5 NL NL NP NP NP
buckling-restrained-bracing 8 2.5 5 NL NL 48 48 30
steel-special-moment-frame 8 3 5.5 NL NL NL NL NL
steel-intermediate-moment-frame 4.5 3 4 NL NL 10* NP* NP*
steel-ordinary-moment-frame 3.5 3 3 NL NL NP* NP* NP*
concrete-special-moment-frame 8 3 5.5 NL NL NL NL NL
concrete-intermediate-moment-frame 5 3 4.5 NL NL NP NP NP
concrete-ordinary-moment-frame 3 3 2.5 NL NP NP NP NP
dual-eccentric-bracing 8 2.5 4 NL NL NL NL NL
dual-special-concentric-bracing 7 2.5 5.5 NL NL NL NL NL
dual-special-concrete-wall 7 2.5 5.5 NL NL NL NL NL
dual-ordinary-concrete-wall 6 2.5 5 NL NL NP NP NP
dual-intermediate-frame-special-wall 6.5 2.5 5 NL NL 48 30 30
steel-without-seismic-detailing 3 3 3 NL NL NP NP NP
"""


def cells(system):
    return [*(f"{n:g}" for n in (system.r, system.omega0, system.cd)), *map(str, system.limits)]


def test_table_12():
    typed = [row.split() for row in TABLE_12.strip().replace("\n", ";").split(";")]
    assert [[s.row, *cells(s), *s.notes] for s in SYSTEMS] == typed
    assert len(typed) == 85


def test_the_rows_of_both_editions():
    found = [[s.key, *cells(s)] for s in SYSTEMS if s.in_earlier_editions]
    assert found == [row.split() for row in COMMON_ROWS.strip().splitlines()]


def test_table_18():
    special = dict.fromkeys(["C.1", "C.2", "C.3", "C.4", "C.12"], (0.0724, 0.8))
    special |= dict.fromkeys(["C.5", "C.6", "C.7"], (0.0466, 0.9))
    special |= dict.fromkeys(["B.1", "B.25", "D.1", "D.12"], (0.0731, 0.75))
    assert [(s.ct, s.x) for s in SYSTEMS] == [special.get(s.row, (0.0488, 0.75)) for s in SYSTEMS]


def test_which_rows_are_moment_frames_and_masonry_walls():
    frames = [f"C.{n}" for n in range(1, 13)] + ["G.3", "G.4", "G.5"]
    assert [s.row for s in SYSTEMS if s.is_moment_frame] == frames
    masonry = [f"A.{n}" for n in range(7, 15)] + [f"B.{n}" for n in range(16, 22)]
    masonry += ["D.10", "D.11", "E.3", "E.4"]
    assert [s.row for s in SYSTEMS if s.has_masonry_walls] == masonry


def test_table_17():
    sd1 = [0.05, 0.1, 0.15, 0.2, 0.3, 0.4]
    assert period_limit_coefficient(sd1).tolist() == [1.7, 1.7, 1.6, 1.5, 1.4, 1.4]


@pytest.mark.parametrize(
    ("row", "ratios"),
    [
        ("low-rise", [0.025, 0.025, 0.020, 0.015]),
        ("cantilever-masonry", [0.010] * 4),
        ("masonry", [0.007] * 4),
        ("other", [0.020, 0.020, 0.015, 0.010]),
    ],
)
def test_table_20(row, ratios):
    low = building(2, drift_limit=row)
    assert [allowed_drift_ratio(low, risk) for risk in ("I", "II", "III", "IV")] == ratios


def test_masonry_walls_take_the_masonry_row():
    assert allowed_drift_ratio(building(2, system="A.7", drift_limit="low-rise"), "II") == 0.007


def test_the_load_tables():
    assert loads.LIVE_LOADS == {
        "classroom": 1.92,
        "upper-corridor": 3.83,
        "ground-corridor": 4.79,
        "stairs": 4.79,
        "house-stairs": 1.92,
        "truck-way": 11.97,
        "office": 2.4,
        "dwelling": 1.92,
        "ward": 1.92,
        "assembly": 4.79,
        "shop": 4.79,
        "upper-shop": 3.59,
        "storage": 6,
        "roof": 0.96,
        "heavy-storage": 11.97,
    }
    assert loads.DENSITIES == {
        "steel": 7850,
        "concrete": 2200,
        "reinforced-concrete": 2400,
        "timber": 1000,
        "dry-sand": 1600,
        "mortar": 21 / 0.01,
    }
    assert loads.FINISHES == {"floor-tile": 24, "half-brick-wall": 250, "tiled-roof": 50}


@pytest.mark.parametrize(
    ("use", "live", "share"),
    [("office", 240, 0), ("storage", 600, 0.25), ("heavy storage", 1197, 0.25)],
)
def test_a_floors_weight_by_hand(use, live, share):
    floor = Floor(
        area_m2=100,
        use=use,
        layers_mm={"reinforced concrete": 120, "mortar": 20},
        finishes=["floor-tile"],
        volumes_m3={"reinforced_concrete": 10},
        areas_m2={"half-brick-wall": 40},
        dead_kpa=0.2,
        partitions_kpa=0.3,
        equipment_kn=15,
    )
    dead = (28_800 + 4200 + 2400 + 24_000 + 10_000) * 9.80665e-3 + 20 + 48 + 15
    [storey] = building(storeys=[{"height_m": 4, "floor": floor}]).storeys
    assert (storey.weight_kn, storey.vertical_load_kn) == approx((dead + share * live, dead + live))


def test_table_25():
    typed = {"masonry-partition": (1, 1.5), "partition": (1, 2.5), "exterior-wall": (1, 2.5)}
    typed |= {"ceiling": (1, 2.5), "parapet": (2.5, 2.5), "sign": (2.5, 3)}
    assert typed == loads.COMPONENTS


@pytest.mark.parametrize(
    ("given", "times_sds_wp"),
    [
        ({"component": "parapet", "z": 20}, 0.4 * 3),
        ({"component": "parapet", "z": 25}, 0.4 * 3),
        ({"component": "sign", "z": 10, "ip": 1.5}, 0.4 * 2.5 * 2 / 2),
        ({"component": "ceiling", "z": 8}, 0.3),
        ({"component": "ceiling", "z": 9}, 0.4 * 1.9 / 2.5),
        ({"ap": 2.5, "rp": 1.9, "z": 20}, 3 / 1.9),
        ({"ap": 2.5, "rp": 1.8, "z": 20}, 1.6),
    ],
)
def test_the_force_on_a_component(given, times_sds_wp):
    force = component_force(site(), 10, h=20, **given)
    assert (force.horizontal, force.vertical) == approx((times_sds_wp * 8, 0.2 * 8))


def test_a_component_of_a_risk_iv_building_is_taken_as_essential():
    force = component_force(site(risk="IV"), 10, z=20, h=20, component="parapet")
    assert force.horizontal == approx(1.2 * 8 * 1.5)


def test_a_mix_takes_the_least_r_and_the_lowest_limits():
    mix = parse_system(["SRPMK", "B.4"])
    assert cells(mix) == ["6", "2.5", "5", "NL", "NL", "48", "48", "30"]
    assert (mix.ct, mix.is_moment_frame) == (0.0488, False)

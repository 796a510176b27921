import pytest
from pytest import approx  # noqa: PT013

from hazard.building.checks.srpmk import member_checks
from tests.building.samples import building
from tests.building.test_checks import arithmetic

BEAM = {
    "fc_mpa": 36,
    "fy_mpa": 400,
    "width_mm": 400,
    "height_mm": 600,
    "effective_depth_mm": 540,
    "clear_span_mm": 6000,
    "column_width_mm": 400,
    "column_depth_mm": 400,
    "bar_mm": 25,
    "most_bars": 6,
    "continuous_bars": 2,
    "negative_moment_knm": 400,
    "positive_moment_knm": 300,
    "least_moment_knm": 200,
    "hoop_zone_mm": 1500,
    "first_hoop_mm": 40,
    "hoop_spacing_mm": 100,
    "middle_spacing_mm": 200,
    "lap_spacing_mm": 90,
    "lap_distance_mm": 1500,
}
COLUMN = {
    "fc_mpa": 30,
    "width_mm": 600,
    "depth_mm": 600,
    "clear_height_mm": 3000,
    "bars": 12,
    "bar_mm": 25,
    "supported_bars": 12,
    "hx_mm": 200,
    "cover_mm": 40,
    "hoop_mm": 13,
    "fy_mpa": 420,
    "fyt_mpa": 420,
    "width_legs": 4,
    "depth_legs": 4,
    "hoop_zone_mm": 700,
    "axial_kn": 2000,
    "hoop_spacing_mm": 100,
    "middle_spacing_mm": 120,
}
JOINT = {
    "fc_mpa": 25,
    "column_depth_mm": 600,
    "column_width_mm": 400,
    "beam_width_mm": 300,
    "beam_height_mm": 600,
    "bar_mm": 22,
    "shear_kn": 500,
    "phi": 0.8,
    "column_moments_knm": 900,
    "beam_moments_knm": 500,
}
MEMBERS = {"beam": BEAM, "column": COLUMN, "joint": JOINT}
ALL_ROUND = {"beams_along": 2, "beams_across": 2}


def checks(kind, **change):
    found = member_checks(building(1, **{f"{kind}s": [MEMBERS[kind] | change]}))
    return {check.code: check for check in found}


@pytest.mark.parametrize(
    ("code", "key", "within", "beyond", "change"),
    [
        ("beam_concrete", "fc_mpa", 21, 20.9, {}),
        ("beam_lightweight", "fc_mpa", 35, 35.1, {"lightweight": True}),
        ("beam_span", "clear_span_mm", 2160, 2159, {}),
        ("beam_width", "width_mm", 180, 179, {}),
        ("beam_width", "width_mm", 250, 249, {"height_mm": 1000}),
        ("beam_overhang", "width_mm", 1000, 1002, {}),
        ("beam_overhang", "offset_mm", 400, 401, {"column_depth_mm": 900}),
        ("beam_continuous_bars", "continuous_bars", 2, 1, {}),
        # 981.7 mm² over 0.00375 × 540, and then over 0.0035 × 540.
        ("beam_least_steel", "width_mm", 484, 485, {}),
        ("beam_least_steel", "width_mm", 519, 520, {"fc_mpa": 25}),
        ("beam_most_steel", "most_bars", 11, 12, {}),
        ("beam_positive_moment", "positive_moment_knm", 200, 199, {}),
        ("beam_least_moment", "least_moment_knm", 100, 99, {}),
        ("beam_lap_hoops", "lap_spacing_mm", 100, 101, {}),
        ("beam_lap_hoops", "lap_spacing_mm", 90, 91, {"effective_depth_mm": 360}),
        ("beam_lap_distance", "lap_distance_mm", 1200, 1199, {}),
        ("beam_hoop_zone", "hoop_zone_mm", 1200, 1199, {}),
        ("beam_first_hoop", "first_hoop_mm", 50, 51, {}),
        ("beam_hoop_spacing", "hoop_spacing_mm", 135, 136, {}),
        ("beam_hoop_spacing", "hoop_spacing_mm", 96, 97, {"bar_mm": 16}),
        (
            "beam_hoop_spacing",
            "hoop_spacing_mm",
            150,
            151,
            {"bar_mm": 32, "height_mm": 900, "effective_depth_mm": 800},
        ),
        ("beam_middle_spacing", "middle_spacing_mm", 270, 271, {}),
        ("column_least_side", "width_mm", 300, 299, {}),
        ("column_least_side", "width_mm", 400, 399, {"depth_mm": 1000}),
        ("column_least_bars", "bars", 8, 7, {}),
        ("column_most_bars", "bars", 44, 45, {}),
        ("column_end_zone", "hoop_zone_mm", 600, 599, {}),
        ("column_end_zone", "hoop_zone_mm", 700, 699, {"clear_height_mm": 4200}),
        (
            "column_end_zone",
            "hoop_zone_mm",
            450,
            449,
            {"width_mm": 400, "depth_mm": 400, "clear_height_mm": 2400},
        ),
        ("column_end_spacing", "hoop_spacing_mm", 110, 111, {"hx_mm": 320}),
        ("column_end_spacing", "hoop_spacing_mm", 100, 101, {"width_mm": 400}),
        ("column_end_spacing", "hoop_spacing_mm", 114, 115, {"bar_mm": 19}),
        ("column_spacing_beyond", "middle_spacing_mm", 150, 151, {"bar_mm": 32}),
        ("column_spacing_beyond", "middle_spacing_mm", 132, 133, {"bar_mm": 22}),
        ("column_hx", "hx_mm", 350, 351, {"axial_kn": 3240}),
        ("column_hx", "hx_mm", 200, 201, {"axial_kn": 3241}),
        ("column_hx", "fc_mpa", 70, 71, {"hx_mm": 201}),
        # 530.9 mm² over 520 mm and 0.3 (360000/270400 − 1) × 30/420 = 0.007101.
        ("column_confinement", "hoop_spacing_mm", 143, 144, {}),
        # Over 0.09 × 30/420, with a core of 920 mm.
        ("column_confinement", "hoop_spacing_mm", 89, 90, {"width_mm": 1000, "depth_mm": 1000}),
        # Over 0.2 × 1 × 1.2 × 5e6/(420 × 270400) = 0.010566.
        ("column_confinement", "hoop_spacing_mm", 96, 97, {"axial_kn": 5000}),
        ("column_confinement", "depth_legs", 3, 2, {}),
        ("joint_strong_column", "column_moments_knm", 600, 599, {}),
        ("joint_bond", "column_depth_mm", 440, 439, {}),
        ("joint_bond", "column_depth_mm", 572, 571, {"lightweight": True}),
        ("joint_depth", "beam_height_mm", 1200, 1201, {}),
        # φ·√f'c·Aj = 0.8 × 5 × 240000 N = 960 kN.
        ("joint_shear", "shear_kn", 960, 961, {}),
        ("joint_shear", "shear_kn", 1152, 1153, {"beams_along": 2}),
        ("joint_shear", "shear_kn", 960, 961, {"beams_along": 2, "beam_width_mm": 299}),
        ("joint_shear", "shear_kn", 1632, 1633, ALL_ROUND | {"cross_beam_width_mm": 450}),
        ("joint_shear", "shear_kn", 1152, 1153, ALL_ROUND | {"cross_beam_width_mm": 449}),
        ("joint_shear", "shear_kn", 720, 721, {"offset_mm": 50}),
        ("joint_shear", "shear_kn", 2160, 2161, {"column_width_mm": 1200}),
        ("joint_shear", "shear_kn", 720, 721, {"lightweight": True, "lightweight_factor": 0.75}),
    ],
)
def test_each_side_of_a_limit(code, key, within, beyond, change):
    kind = code.partition("_")[0]
    inside, outside = (checks(kind, **change, **{key: value})[code] for value in (within, beyond))
    assert (inside.result, outside.result) == ("passes", "fails")
    for figure in (inside.value, inside.limit):
        assert not figure.working or arithmetic(figure.working.en) == approx(figure.value)


@pytest.mark.parametrize("kind", MEMBERS)
def test_a_sound_member_passes(kind):
    assert {check.result for check in checks(kind).values()} == {"passes"}


def test_a_limit_that_lacks_a_key_says_so():
    assert checks("joint", phi=None)["joint_shear"].needs == ("phi",)
    assert checks("joint", lightweight=True)["joint_shear"].needs == ("lightweight_factor",)
    assert checks("beam", lap_spacing_mm=None)["beam_lap_hoops"].result == "incomplete"
    assert "beam_lap_hoops" not in checks("beam", lap_spacing_mm=None, has_laps=False)

"""One defect at a time, on stripes whose answer is plain."""

import numpy as np
import pytest
import shapely
from PIL import Image, ImageDraw

from hazard.atlas.layer import NodeFlag
from hazard.errors import InvalidInputError
from tests.mapping.digitising.plain_map import (
    COLOURS,
    CORNERS,
    HEAD,
    SPEC,
    at,
    bands,
    points,
    read,
    stripes,
    zone_spec,
)

PLATEAU = '[[band]]\nvalue = 1.5\npattern = "{}"\ncolour = "{}"\n'


def test_values_meet_the_legend_at_the_borders_and_rise_between(tmp_path):
    digitised = read(tmp_path)
    borders = at(digitised, [39.5, 79.5, 119.5, 159.5], 50).value
    assert borders == pytest.approx([0.2, 0.4, 0.8, 1.5], rel=0.005)
    middle = at(digitised, 59.5, 50)
    assert middle.value == pytest.approx(np.sqrt(0.2 * 0.4), rel=0.02)
    assert (middle.low, middle.high, middle.flags) == pytest.approx((0.2, 0.4, 0))
    assert digitised.layer.contours == (0.1, 0.2, 0.4, 0.8, 1.5, 2.0)
    assert digitised.share_read > 0.97
    assert not digitised.doubts


def test_a_line_whose_fringe_has_another_bands_colour_is_left_unread(tmp_path):
    greens = ["#a0f0a0", "#80c080", "#609060", "#406040", "#203020"]  # each a shade of the first
    picture = stripes(greens)
    for x, colour in zip((19, 20, 21), (greens[1], "black", greens[2]), strict=True):
        picture.paste(colour, (x, 0, x + 1, 100))
    found = at(read(tmp_path, picture, HEAD + points() + bands(greens)), [19, 20, 21], 50)
    assert found.flagged(NodeFlag.UNREAD).all()
    assert (found.value < 0.2).all()


def test_crowded_lines_are_not_the_dark_top_band(tmp_path):
    colours = [*COLOURS, "#e060b0", "#8c2880", "#502814"]
    more = "".join(
        f'[[band]]\nlow = {n}\nhigh = {n + 1}\ncolour = "{colours[n + 3]}"\n' for n in (2, 3, 4)
    )
    picture = stripes([colours[index] for index in (0, 0, 5, 5, 5)])
    picture.paste("black", (74, 0, 81, 100))
    picture.paste(colours[7], (76, 0, 78, 100))
    found = at(read(tmp_path, picture, SPEC + more), [76, 77], 50)
    assert found.flagged(NodeFlag.UNREAD).all()
    assert (found.value < 2).all()


def test_a_contour_follows_the_middle_of_its_line(tmp_path):
    picture = stripes()
    picture.paste("black", (80, 0, 81, 100))
    picture.paste("#c0c040", (81, 0, 82, 100))  # a fifth of a pixel more, on one side only
    across = np.linspace(78, 82, 81)
    crossing = np.interp(0.4, at(read(tmp_path, picture), across, 50).value, across)
    assert crossing == pytest.approx(80.1, abs=0.3)


@pytest.mark.parametrize("outline", [None, "black"])
def test_town_symbols_in_a_legend_colour_are_not_read(tmp_path, outline):
    picture = stripes()
    towns = [(20, 20), (20, 70), (60, 40), (100, 60), (140, 30)]  # the last is one band off only
    for town in towns:
        ImageDraw.Draw(picture).circle(town, 6, COLOURS[4], outline)
    found = at(read(tmp_path, picture), *np.transpose(towns))
    assert found.flagged(NodeFlag.UNREAD).all()
    assert (found.value < [0.2, 0.2, 0.4, 0.8, 1.5]).all()


def test_a_small_peak_of_the_next_band_is_read(tmp_path):
    picture = stripes()
    ImageDraw.Draw(picture).circle((140, 30), 6, COLOURS[4], "black")
    assert at(read(tmp_path, picture), 140, 30).value >= 1.5


@pytest.mark.parametrize("ground", [COLOURS[3], COLOURS[0], "#b070e0"])
@pytest.mark.parametrize("pattern", ["dots", "lines"])
def test_a_patterned_area_is_exact_whatever_its_ground(tmp_path, pattern, ground):
    picture = stripes()
    picture.paste(ground, (140, 0, 170, 100))
    pixels = np.array(picture)
    y, x = np.indices((100, 30))
    pixels[:, 140:170][(x % 4 == 1) & (y % 4 == 1) if pattern == "dots" else (x + y) % 6 == 0] = 0
    digitised = read(tmp_path, Image.fromarray(pixels), SPEC + PLATEAU.format(pattern, ground))
    inside = at(digitised, np.linspace(144, 165, 30), np.linspace(10, 90, 30))
    assert {*inside.value.round(9), *inside.low.round(9), *inside.high.round(9)} == {1.5}
    low, below, above = at(digitised, [20, 128, 190], 50).value
    assert low < 0.2 < 0.8 < below < 1.45 < 1.5 < above


def test_swatches_that_differ_from_close_fills_still_find_them(tmp_path):
    fills = ["#f0e0a0", "#f0d490", "#f0c880", "#f0bc70", "#f0b060"]
    swatches = ["#f4e4a6", "#f4d896", "#f4cc86", "#f4c076", "#f4b466"]
    digitised = read(tmp_path, stripes(fills), HEAD + points() + bands(swatches))
    assert at(digitised, [20, 60, 100, 140, 180], 50).low == pytest.approx(
        [0.1, 0.2, 0.4, 0.8, 1.5]
    )
    assert digitised.share_read > 0.9


def test_a_legend_over_land_is_not_read_as_land(tmp_path):
    picture, spec = stripes(), SPEC
    picture.paste("white", (2, 10, 38, 80))
    for index, colour in enumerate(COLOURS):
        picture.paste(colour, (5, 14 + 13 * index, 35, 24 + 13 * index))
        spec = spec.replace(f'colour = "{colour}"', f"swatch = [20, {19 + 13 * index}]")
    found = at(read(tmp_path, picture, spec), 30, [19, 32, 45, 58, 71])
    assert found.flagged(NodeFlag.UNREAD).all()
    assert not (found.value > 0.25).any()


def test_an_area_of_the_map_can_serve_as_a_swatch(tmp_path):
    spec = SPEC
    for index, colour in enumerate(COLOURS):
        spec = spec.replace(f'colour = "{colour}"', f"swatch = [{20 + 40 * index}, 50]")
    assert read(tmp_path, spec=spec).share_read > 0.97


def test_white_is_the_lowest_band_only_where_the_map_leads_down_to_it(tmp_path):
    colours = ["#ffffff", *COLOURS[1:]]
    picture = Image.new("RGB", (200, 140), "white")  # with a margin below, where there is land too
    picture.paste(stripes(colours))
    picture.paste("black", (0, 100, 200, 101))
    ImageDraw.Draw(picture).rectangle((135, 30, 175, 60), "white", "black")  # a lake, or an inset
    found = at(
        read(tmp_path, picture, HEAD + points() + bands(colours)), [20, 150, 20], [50, 45, 130]
    )
    assert found.flagged(NodeFlag.UNREAD).tolist() == [False, True, False]
    assert found.value[0] < 0.2 < 0.8 < found.value[1]
    assert np.isnan(found.value[2])


def test_nothing_is_claimed_far_inside_an_excluded_box_or_off_the_picture(tmp_path):
    digitised = read(tmp_path, spec="exclude = [[60, 0, 140, 99]]\n" + SPEC)
    found = at(digitised, [55, 65, 76, 90, -2], 50)  # a pixel is 2.2 km
    assert found.flagged(NodeFlag.UNREAD)[:3].tolist() == [False, True, True]
    assert found.flagged(NodeFlag.EXTRAPOLATED)[:3].tolist() == [False, False, True]
    assert np.isnan(found.value).tolist() == [False, False, False, True, True]


def test_a_band_left_out_of_the_legend_is_reported_and_not_misread(tmp_path):
    digitised = read(tmp_path, spec=HEAD + points() + bands(COLOURS[:4]))
    assert "in no band, such as #d02828" in digitised.doubts[0]
    assert np.isnan(at(digitised, 195, 50).value)


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        (HEAD + points() + bands(["#0000ff", "#ff00ff"]), "Only 0% of the land"),
        (HEAD + points() + bands(["#c8e6fa", "#c8e6fb"]), "band 1 .* and band 2 .* told apart"),
        (SPEC.replace('colour = "#c8e6fa"', "swatch = [500, 5]"), "of band 1 .* outside"),
        ("exclude = [0, 0, 200, 100]\n" + SPEC, "no Indonesian land"),
    ],
    ids=["colours", "twins", "swatch", "excluded"],
)
def test_a_spec_that_does_not_fit_the_picture_is_refused(tmp_path, spec, cause):
    with pytest.raises(InvalidInputError, match=cause):
        read(tmp_path, spec=spec)


def test_colours_that_cannot_be_told_apart_become_one_wider_band(tmp_path):
    colours = [COLOURS[0], COLOURS[1], "#79c878", *COLOURS[3:]]
    digitised = read(tmp_path, stripes(colours), HEAD + points() + bands(colours))
    found = at(digitised, [60, 100], 50)
    assert (*found.low, *found.high) == pytest.approx((0.2, 0.2, 0.8, 0.8))
    assert "one wider band: band 2 (0.2-0.8)" in digitised.doubts[0]


def test_the_range_reaches_the_next_band_where_ink_could_hide_a_ridge(tmp_path):
    picture = stripes()
    picture.paste("#303030", (96, 30, 104, 70))
    assert at(read(tmp_path, picture), 100, [50, 10]).high == pytest.approx([1.5, 0.8])


def test_a_large_scan_is_reduced_without_a_shift(tmp_path):
    large = stripes().resize((2000, 1000), Image.Resampling.NEAREST)
    typed = [(10 * x + 4.5, 10 * y + 4.5) for x, y in CORNERS]
    spec = "frame = [0, 400, 1999, 499]\n" + HEAD + points(typed=typed) + bands()
    found = at(read(tmp_path, large, spec), [39.4, 39.6, 159.4, 159.6], 45).value
    assert found[0] < 0.2 < found[1] < found[2] < 1.5 < found[3]


def test_zones_tile_the_map_and_none_is_invented_between_two_others(tmp_path):
    picture = stripes([COLOURS[index] for index in (0, 2, 4, 3, 3)])
    picture.paste("black", (39, 0, 41, 100))
    ImageDraw.Draw(picture).text((65, 40), "Wilayah", "black")
    digitised = read(tmp_path, picture, zone_spec())
    areas = {zone.number: zone.area for zone in digitised.layer.zones}
    assert shapely.coverage_is_valid(list(areas.values()))
    stripe = 0.8 * 2.0  # square degrees
    expected = {2: stripe, 4: stripe, 5: 2 * stripe, 6: stripe}
    assert {zone: area.area for zone, area in areas.items()} == pytest.approx(expected, rel=0.02)
    assert shapely.union_all(list(areas.values())).area == pytest.approx(5 * stripe, rel=1e-4)
    assert digitised.doubts[:2] == (
        "Not found on the map: band 2 (zone 3).",
        "The result has only 4 of the 6 zones.",
    )


def test_a_map_of_steps_keeps_its_values(tmp_path):
    steps = zip((6, 8, 12, 16, 20), COLOURS, strict=True)
    legend = "".join(f'[[band]]\nvalue = {value}\ncolour = "{c}"\n' for value, c in steps)
    digitised = read(tmp_path, spec=HEAD.replace("ss", "tl") + points() + legend)
    assert at(digitised, [38, 41, 100, 140, 180], 50).value == pytest.approx([6, 8, 12, 16, 20])

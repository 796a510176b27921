"""A small high area is kept, or else the range reaches it and the site is flagged."""

import io
import re

import numpy as np
import pytest
from PIL import Image, ImageDraw

from hazard.atlas.layer import NodeFlag
from hazard.mapping.digitising import DigitisingError, digitise
from hazard.mapping.digitising.placing import outlines
from scripts.validate_digitiser import sample
from tests.mapping.digitising.plain_map import (
    COLOURS,
    HEAD,
    SPEC,
    at,
    bands,
    points,
    read,
    save,
    stripes,
    zone_spec,
)


def as_jpeg(picture):
    content = io.BytesIO()
    picture.save(content, "JPEG", quality=75)
    return Image.open(content)


def lowland():
    return stripes([COLOURS[0]] * 5)


@pytest.mark.parametrize(("ring", "outline"), [(0, None), (0, "black"), (1, None), (3, "black")])
def test_a_zone_5_patch_inside_zone_2_is_zone_5(tmp_path, ring, outline):
    picture = lowland()
    for step, colour in zip((2, 1, 0), COLOURS[1:4], strict=True):
        ImageDraw.Draw(picture).circle((100, 50), 10 + step * ring, colour, outline)
    found = at(read(tmp_path, picture, zone_spec()), [100, 106, 130], 50)
    assert found.value.tolist() == [5, 5, 2]
    if not ring:  # it could as well be a symbol
        assert (found.low[0], found.flagged(NodeFlag.POSSIBLE_PEAK)[0]) == (2, True)


@pytest.mark.parametrize("side", [2, 3, 6])
def test_a_peak_of_a_few_pixels_is_kept_in_a_grid(tmp_path, side):
    picture = stripes()
    picture.paste(COLOURS[4], (60, 50, 60 + side, 50 + side))
    assert at(read(tmp_path, picture), 60.5, 50.5).value >= 1.5


@pytest.mark.parametrize(("spec", "top"), [(SPEC, 2), (zone_spec(), 6)], ids=["grid", "zones"])
def test_the_range_reaches_patches_that_look_like_town_symbols(tmp_path, spec, top):
    picture, towns = lowland(), [(30, 30), (90, 60), (150, 30), (170, 70)]
    picture.paste(COLOURS[1], (0, 90, 200, 100))
    for town in towns:
        ImageDraw.Draw(picture).circle(town, 6, COLOURS[4], "black")
    found = at(read(tmp_path, picture, spec), *np.transpose([*towns, (60, 30)]))
    assert (found.value < top / 2).all()
    assert found.high[:4] == pytest.approx(top)
    assert found.flagged(NodeFlag.POSSIBLE_PEAK).tolist() == [True] * 4 + [False]


def test_a_narrow_top_zone_beside_a_thick_line_survives_jpeg(tmp_path):
    picture = lowland()
    pen = ImageDraw.Draw(picture)
    pen.line((20, 10, 180, 90), COLOURS[4], 4)
    pen.line((20, 7, 180, 87), "black", 2)
    x = np.arange(30, 170)
    found = at(read(tmp_path, as_jpeg(picture), zone_spec()), x, x / 2 + 0.5)
    assert (found.value == 6).mean() > 0.9


def test_an_island_under_its_coastline_takes_the_nearest_zone_and_says_so(tmp_path):
    """Buru is zone 3 and Seram zone 5. Ambon, just off Seram, and the Gorom islands are all ink."""
    picture = Image.new("RGB", (300, 120), "#b0d8f8")
    pen = ImageDraw.Draw(picture)

    def pixel(lon, lat):
        return [(lon - 125.5) * 45, (-2.2 - lat) * 45]

    for island in outlines(True):
        if 125.9 < island.centroid.x < 132 and -4.7 < island.centroid.y < -2.6:
            ring = [tuple(pixel(*place)) for place in island.exterior.coords]
            fill = COLOURS[1 if island.centroid.x < 127.3 else 3]
            pen.polygon(ring, fill if island.area > 0.3 else "black")
            pen.line(ring, "black", 4)
    corners = [(125.6, -2.3), (132, -2.3), (132, -4.8), (125.6, -4.8)]
    spec = {
        "point": [{"pixel": pixel(lon, lat), "lon": lon, "lat": lat} for lon, lat in corners],
        "band": [{"zone": 3, "colour": COLOURS[1]}, {"zone": 5, "colour": COLOURS[3]}],
    }
    layer = digitise(save(tmp_path, picture)[0], spec).layer
    found = sample(layer, np.array([-3.69, -4.02, -3.4]), np.array([128.18, 131.41, 126.6]))
    assert found.value.tolist() == [5, 5, 3]
    assert found.flagged(NodeFlag.UNREAD).tolist() == [True, True, False]
    assert found.flagged(NodeFlag.EXTRAPOLATED)[1]


@pytest.mark.parametrize("pair", [(1, 2), (1, 3)])
def test_two_swapped_colours_are_refused_by_name_unless_forced(tmp_path, pair):
    colours = list(COLOURS)
    colours[pair[0]], colours[pair[1]] = colours[pair[1]], colours[pair[0]]
    picture = stripes()
    picture.paste(stripes(COLOURS[::-1]).resize((100, 100), Image.Resampling.NEAREST), (100, 0))
    picture.paste(stripes().resize((100, 100), Image.Resampling.NEAREST))
    files = save(tmp_path, picture, HEAD + points() + bands(colours))
    with pytest.raises(DigitisingError, match=rf"band {pair[0] + 1} .* band {pair[1] + 1} .* swap"):
        digitise(*files)
    assert "swapped" in digitise(*files, force=True).doubts[0]


def test_the_last_two_colours_swapped_may_be_a_real_leap_and_get_a_warning(tmp_path):
    picture = stripes([COLOURS[index] for index in (2, 4, 3, 4, 2)])
    assert "band 4 (0.8-1.5) and band 5 (1.5-2) seem" in read(tmp_path, picture).doubts[0]


def test_a_frame_that_cuts_off_land_is_reported(tmp_path):
    doubts = read(tmp_path, spec="frame = [0, 0, 149, 99]\n" + SPEC).doubts
    share = re.search(r"leaves out (\S+)% of the Indonesian land", doubts[0])
    assert float(share[1]) == pytest.approx(25, abs=2)

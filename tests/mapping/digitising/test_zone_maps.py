"""The 2002 map with nothing typed. The zones are invented, and the script measures more styles."""

import tomllib
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from PIL import Image
from scipy.spatial.distance import cdist

from hazard.mapping.digitising import DigitisingError, digitise
from hazard.mapping.digitising.colours import zone_colours
from hazard.mapping.digitising.georeference import fit_points
from hazard.mapping.digitising.map_image import crop_to_map
from hazard.mapping.digitising.spec import load_spec
from hazard.positions.regions import regions
from scripts.printed_maps import PrintedMap
from scripts.validate_digitiser import ZONE_MAPS, sample

pytestmark = pytest.mark.slow

SMALL = replace(ZONE_MAPS["white-red"], enlarged=0.6, legend_inside=True)  # 895 pixels

printed = cache(PrintedMap)


def read(picture, folder, **options):
    picture.save(folder / "zones.jpg", quality=75)
    return digitise(folder / "zones.jpg", edition=2002, **options)


def test_a_small_jpeg_gives_the_villages_their_zones(tmp_path):
    digitised = read(printed(SMALL).picture, tmp_path)
    lat, lon = (each[::16] for each in regions().villages_within(""))
    found = sample(digitised.layer, lat, lon).value
    assert (found == printed(SMALL).truth(lat, lon)).mean() >= 0.95
    assert digitised.doubts == ()
    assert min(digitised.draft.spec.bands[0].colour) > 250
    assert digitised.agreement.points == 5, "an inferred zone never judges a picture"


def test_an_unevenly_lit_scan_on_tinted_paper_has_six_fills_in_order():
    drawn = printed(SMALL)
    light = np.linspace(1, 0.88, drawn.picture.width)[:, None] * (0.97, 0.95, 0.88)
    scan = Image.fromarray((np.array(drawn.picture) * light).astype(np.uint8))
    spec = load_spec(tomllib.loads(drawn.spec()))
    bands, is_chain = zone_colours(crop_to_map(scan, fit_points(spec)[0], spec), 6)
    printed_colours = 255 * np.array(drawn.colours) * light.mean(axis=0)
    order = cdist([band.colour for band in bands], printed_colours).argmin(axis=1).tolist()
    assert is_chain
    assert order in ([0, 1, 2, 3, 4, 5], [5, 4, 3, 2, 1, 0])


def test_five_colours_are_never_a_whole_map(tmp_path):
    pixels = np.array(printed(SMALL).picture)
    second, third = (255 * np.array(colour) for colour in printed(SMALL).colours[1:3])
    pixels[np.abs(pixels - second).max(axis=2) < 40] = third
    with pytest.raises(DigitisingError, match="6 zones, but 5 colours"):
        read(Image.fromarray(pixels), tmp_path)


def test_a_picture_that_leaves_villages_without_a_zone_is_not_ready(tmp_path):
    picture = printed(SMALL).picture
    with pytest.raises(DigitisingError, match=r"\d% of Indonesia's villages get no zone"):
        read(picture.crop((0, 0, 700, picture.height)), tmp_path)

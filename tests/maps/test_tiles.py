import io

import numpy as np
import pytest
from PIL import Image
from pyproj import Transformer

import hazard
from hazard.atlas.atlas import installed_atlas
from hazard.atlas.grid import Grid
from hazard.atlas.isolines import contours_geojson
from hazard.atlas.layer import GridLayer, Quality
from hazard.atlas.plateau_edge import PLATEAU_LEVELS
from hazard_maps.tiles import legend, tile_png
from tests.sites.synthetic import COUNTRY, PALEMBANG, atlas_of, flat

HALF_WORLD = np.pi * 6378137
MERCATOR = Transformer.from_crs(4326, 3857, always_xy=True)


def pixel_at(lat, lon, z):
    """Fractional world pixels by PROJ, independently of the tiles' own formula."""
    east, north = MERCATOR.transform(lon, lat)
    per_metre = 128 * 2**z / HALF_WORLD
    return (east + HALF_WORLD) * per_metre, (HALF_WORLD - north) * per_metre


def centre_of(column, row, z):
    metres = HALF_WORLD / (128 * 2**z)
    east, north = (column + 0.5) * metres - HALF_WORLD, HALF_WORLD - (row + 0.5) * metres
    return MERCATOR.transform(east, north, direction="INVERSE")[::-1]


def colour(atlas, edition, layer, z, column, row):
    png = tile_png(atlas, edition, layer, z, column // 256, row // 256)
    *rgb, alpha = Image.open(io.BytesIO(png)).convert("RGBA").getpixel((column % 256, row % 256))
    assert alpha in (0, 255)
    return "#" + bytes(rgb).hex() if alpha else None


def colour_at(atlas, edition, layer, lat, lon, z=9):
    return colour(atlas, edition, layer, z, *map(int, pixel_at(lat, lon, z)))


def legend_colour(atlas, edition, layer, value):
    bands = legend(atlas, edition, layer)["bands"]
    [band] = [b for b in bands if (b["low"] or 0) <= value < (b["high"] or np.inf)]
    return band["colour"]


@pytest.mark.parametrize(
    ("edition", "layer", "z"),
    [("2019", "ss", 3), ("2019", "s1", 6), ("2012", "pga", 11), ("2012", "crs", 5)],
)
def test_the_colour_under_a_click_is_that_of_the_lookup(edition, layer, z):
    atlas, random = installed_atlas(), np.random.default_rng(z)
    seen = set()
    for lat, lon in random.uniform((-13, 93), (9, 143), (100, 2)):
        column, row = map(int, pixel_at(lat, lon, z))
        reading = hazard.lookup(*centre_of(column, row, z), edition=edition).hazard[layer]
        if reading and 0.95 < reading.value / PLATEAU_LEVELS.get(layer, np.inf) < 1:
            continue  # the plateau's edge is drawn between the nodes
        expected = reading and legend_colour(atlas, edition, layer, reading.value)
        assert colour(atlas, edition, layer, z, column, row) == expected
        seen.add(expected)
    assert None in seen
    assert len(seen) > 4


@pytest.mark.parametrize("z", [4, 9, 12])
def test_a_band_changes_at_the_very_pixel_where_a_plane_crosses_its_level(tmp_path, z):
    lat, lon = -2.4137, 113.2871
    lons, lats = np.meshgrid(COUNTRY.lons, COUNTRY.lats)
    layers = {"ss": 0.5 + 0.5 * (lons - lon), "s1": 0.5 + 0.5 * (lats - lat)}
    pack = {name: GridLayer(COUNTRY, plane, Quality.IMPORTED) for name, plane in layers.items()}
    atlas = atlas_of(tmp_path, "2019", pack)
    column, row = (round(edge) for edge in pixel_at(lat, lon, z))
    for layer, under, over in (
        ("ss", (column - 1, row), (column, row)),
        ("s1", (column, row), (column, row - 1)),
    ):
        assert colour(atlas, "2019", layer, z, *under) == legend_colour(atlas, "2019", layer, 0.45)
        assert colour(atlas, "2019", layer, z, *over) == legend_colour(atlas, "2019", layer, 0.55)


def test_a_plateau_on_a_level_is_one_colour(tmp_path):
    atlas = atlas_of(tmp_path, "2019", {"s1": flat(0.6)})
    column, row = pixel_at(-1.5, 113.5, 9)
    tile = Image.open(io.BytesIO(tile_png(atlas, "2019", "s1", 9, column // 256, row // 256)))
    [(_, rgb)] = tile.convert("RGB").getcolors()
    assert "#" + bytes(rgb).hex() == legend_colour(atlas, "2019", "s1", 0.65)


def test_an_own_map_is_drawn_over_the_estimate_and_the_legend_says_so(tmp_path):
    own = flat(1.1, quality=Quality.OFFICIAL, grid=Grid(104.0, -2.0, 1.0, 1.0, 3, 3))
    atlas = atlas_of(tmp_path, "2019", {"ss": own}, {"ss": flat(0.4, 0.3, 0.5)})
    for layer, inside, outside in (("ss", 1.1, 0.4), ("uncertainty", 0, 25)):
        for site, value in ((PALEMBANG, inside), ((-2.2, 113.9), outside)):
            expected = legend_colour(atlas, "2019", layer, value)
            assert colour_at(atlas, "2019", layer, *site) == expected
    assert legend(atlas, "2019", "ss")["note"].startswith("Outside your own maps: ESTIMATE")


def test_zones_are_drawn_only_where_one_is_known():
    atlas, jakarta = installed_atlas(), (-6.2, 106.84)
    assert colour_at(atlas, "2002", "zone", *jakarta) == legend_colour(atlas, "2002", "zone", 3)
    assert colour_at(atlas, "2002", "zone", -1.6, 103.6) is None


def test_a_layer_that_no_map_has_is_clear():
    atlas = installed_atlas()
    assert colour_at(atlas, "2019", "tl", *PALEMBANG) is None
    assert not legend(atlas, "2019", "tl")["available"]


def test_a_plateau_and_its_contour_share_one_smooth_edge(tmp_path):
    grid = Grid(west=112.0, north=0.0, lon_step=0.05, lat_step=0.05, columns=61, rows=61)
    lons, lats = np.meshgrid(grid.lons, grid.lats)
    cone = np.minimum(1.9 - 0.5 * np.hypot(lons - 113.5, lats + 1.5), 1.5)
    atlas = atlas_of(tmp_path, "2019", {"ss": GridLayer(grid, cone, Quality.IMPORTED)})
    features = contours_geojson(atlas, "2019", "ss")["features"]
    [[ring]] = (f["geometry"]["coordinates"] for f in features if f["properties"]["level"] == 1.5)
    outwards = np.array(ring) - (113.5, -1.5)
    assert np.hypot(*outwards.T) == pytest.approx(0.8, abs=0.012)  # a quarter of a cell
    for scale, value in ((0.992, 1.5), (1.008, 1.4)):
        seen = {colour_at(atlas, "2019", "ss", y, x) for x, y in scale * outwards + (113.5, -1.5)}
        assert seen == {legend_colour(atlas, "2019", "ss", value)}

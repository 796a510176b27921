"""A small map of upright stripes in central Borneo, where every pixel is Indonesian land.

Pixel [x, y] has its centre at longitude 111 + 0.02 x and latitude -0.02 y.
"""

import numpy as np
from PIL import Image

from hazard.atlas.samples import Method, sample_layers
from hazard.mapping.digitising import digitise

COLOURS = ["#c8e6fa", "#78c878", "#f0f050", "#f0a030", "#d02828"]
EDGES = [0.1, 0.2, 0.4, 0.8, 1.5, 2.0]
WIDTH, HEIGHT, STRIPE = 200, 100, 40
CORNERS = [(0, 0), (199, 0), (199, 99), (0, 99)]
HEAD = 'edition = "2019"\nlayer = "ss"\n'


def position(x, y):
    return -0.02 * np.asarray(y, float), 111 + 0.02 * np.asarray(x, float)


def stripes(colours=COLOURS):
    picture = Image.new("RGB", (WIDTH, HEIGHT))
    for index, colour in enumerate(colours):
        picture.paste(colour, (index * STRIPE, 0, (index + 1) * STRIPE, HEIGHT))
    return picture


def points(pixels=CORNERS, typed=None):
    """`typed` are the pixels that the user gives for them, if those differ."""
    return "".join(
        "[[point]]\npixel = {}\nlat = {}\nlon = {}\n".format(list(given), *position(*true))
        for true, given in zip(pixels, typed or pixels, strict=True)
    )


def bands(colours=COLOURS):
    return "".join(
        f'[[band]]\nlow = {low}\nhigh = {high}\ncolour = "{colour}"\n'
        for low, high, colour in zip(EDGES, EDGES[1:], colours, strict=False)
    )


def zone_spec(zones=(2, 3, 4, 5, 6)):
    listed = (
        f'[[band]]\nzone = {z}\ncolour = "{c}"\n' for z, c in zip(zones, COLOURS, strict=True)
    )
    return 'edition = "2002"\nlayer = "zone"\n' + points() + "".join(listed)


SPEC = HEAD + points() + bands()


def save(folder, picture=None, spec=SPEC):
    (picture or stripes()).save(folder / "map.png")
    (folder / "map.toml").write_text(spec, encoding="utf-8")
    return folder / "map.png", folder / "map.toml"


def read(folder, picture=None, spec=SPEC):
    return digitise(*save(folder, picture, spec))


def at(digitised, x, y):
    lat, lon = np.broadcast_arrays(*map(np.atleast_1d, position(x, y)))
    return sample_layers({"it": digitised.layer}, 0, lat, lon, Method.BILINEAR)["it"]

import numpy as np
import pytest
from matplotlib.colors import to_rgb

from hazard.atlas.atlas import bundled_packs
from hazard.sites.design_layers import CHANGES
from hazard_maps.colours import SCALES

# Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
SIGHT = {
    "normal": np.eye(3),
    "protan": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deutan": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritan": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}


def luminance(colours, sight="normal"):
    rgb = np.array([to_rgb(colour) for colour in colours])
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    return (linear @ np.transpose(SIGHT[sight])).clip(0, 1) @ [0.2126, 0.7152, 0.0722]


@pytest.mark.parametrize("sight", SIGHT)
def test_every_band_is_darker_than_the_one_below(sight):
    for name, scale in SCALES.items():
        light = luminance(scale.colours, sight)
        # The scale of a change darkens both ways from 0.
        middle = scale.breaks.index(0) + 1 if name in CHANGES else 0
        assert (np.diff(light[middle:]) < 0).all(), name
        assert (np.diff(light[:middle]) > 0).all(), name


def test_black_labels_keep_the_wcag_contrast():
    for name, scale in SCALES.items():
        assert (luminance(scale.colours).min() + 0.05) / 0.05 >= 4.5, name


def test_bands_break_at_the_contours_of_the_2012_figures():
    [pack] = [pack for pack in bundled_packs() if pack.provenance.edition == "2012"]
    for name, entry in pack.entries.items():
        assert set(SCALES[name].breaks) <= set(entry.contours)
        assert set(entry.contours[1:]) <= set(SCALES[name].breaks)


def test_a_value_on_a_break_takes_the_band_above():
    scale = SCALES["s1"]
    labels = [scale.legend("id")[band]["label"] for band in scale.band([0, 0.599999, 0.6, 9])]
    assert labels == ["< 0,05", "0,5–0,6", "0,6–0,7", "≥ 1,2"]
    assert scale.band(np.nan) == len(scale.colours)


def test_each_zone_is_a_band_of_its_own():
    scale = SCALES["zone"]
    assert [scale.legend()[band]["label"] for band in scale.band(range(1, 7))] == list("123456")

"""The picture by which a digitised map is checked: the original beside the result."""

from __future__ import annotations

import os
import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from scipy import ndimage

from hazard.arrays import Codes, Indices
from hazard.io.writers.atomic import whole_or_nothing
from hazard.mapping.digitising.proof import Proof
from hazard.mapping.digitising.result import Digitised

_DPI = 128  # a power of two, so that the panels fall on whole pixels
_GAP, _TITLE, _LEAST_WIDTH, _LEAST_HEIGHT = 16, 44, 900, 420
_NOTHING, _FILLED, _COAST = (255, 255, 255), (110, 110, 110), (0, 0, 0)


def write_check_picture(digitised: Digitised, path: str | os.PathLike[str]) -> None:
    """A PNG of the original, the result, the pixels that were read, and the legend as found."""
    with whole_or_nothing(path) as draft:
        _figure(digitised).savefig(draft, format="png", pil_kwargs={"compress_level": 3})


def _figure(digitised: Digitised) -> Figure:
    proof = digitised.proof()
    zoom = -(-_LEAST_WIDTH // max(proof.land.shape))
    height, width = (zoom * side for side in proof.land.shape)
    column, foot = max(width, _LEAST_WIDTH), max(height, _LEAST_HEIGHT)
    size = np.array([2 * column + 3 * _GAP, height + foot + 2 * _TITLE + _GAP])
    figure = Figure(figsize=tuple(size / _DPI), dpi=_DPI, facecolor="#f0f0f0")

    def panel(right: bool, lower: bool, title: str, box: tuple[int, int]) -> Axes:
        top = _TITLE + lower * (height + _TITLE)
        corner = np.array([_GAP + right * (column + _GAP), size[1] - top - box[1]])
        axes = figure.add_axes((*(corner / size), *(box / size)))
        axes.set_title(title, loc="left", size=11, weight="bold")
        axes.set_axis_off()
        return axes

    def show(right: bool, lower: bool, title: str, pixels: Codes) -> Axes:
        axes = panel(right, lower, title, (width, height))
        axes.imshow(pixels, interpolation="nearest")
        return axes

    original = show(False, False, "Original, with the control points ringed", proof.original)
    rows, columns = np.reshape(proof.points, (-1, 2)).T
    original.plot(
        columns,
        rows,
        "o",
        ms=11,
        mfc="none",
        mec="#d000d0",
        mew=1.5,
        clip_on=False,
        scalex=False,
        scaley=False,
    )
    show(True, False, "Result, with the true coastline", _result(proof))
    show(False, True, "Read from the picture; grey land was not", _read(proof))
    _describe(
        panel(True, True, "Legend, in the colours found on the map", (column, foot)),
        proof,
        digitised,
    )
    return figure


def _painted(proof: Proof, bands: Indices) -> Codes:
    pixels: Codes = np.vstack([proof.colours, _NOTHING]).astype(np.uint8)[bands]
    patterned = np.isin(bands, [index for index, band in enumerate(proof.bands) if band.pattern])
    pixels[::3, ::3][patterned[::3, ::3]] = 0
    return pixels


def _result(proof: Proof) -> Codes:
    pixels = _painted(proof, proof.result)
    if proof.plain_sea:  # what is carried out to sea is faded, to look like the original
        pixels[~proof.land] = 255 - (255 - pixels[~proof.land]) // 5
    pixels[ndimage.binary_dilation(proof.land) & ~proof.land] = _COAST
    return pixels


def _read(proof: Proof) -> Codes:
    pixels = _painted(proof, proof.read)
    pixels[(proof.read < 0) & proof.land] = _FILLED
    return pixels


def _describe(axes: Axes, proof: Proof, digitised: Digitised) -> None:
    keys = [
        Patch(
            fc=tuple(colour / 255),
            ec="black",
            lw=0.5,
            hatch="...." if band.pattern else None,
            label=band.label,
        )
        for band, colour in zip(proof.bands, proof.colours, strict=True)
    ]
    axes.legend(handles=keys, loc="upper left", ncols=5, frameon=False, fontsize=9)
    notes = (
        textwrap.fill(note, 100) for note in (digitised.provenance.accuracy, *digitised.doubts)
    )
    axes.text(0.01, 0.02, "\n".join(notes), size=9, va="bottom", parse_math=False)

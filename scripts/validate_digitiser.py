"""Measure the digitiser on printed maps of known fields.

    python -m scripts.validate_digitiser [--keep FOLDER] [CASE ...]

Every map is the whole country at 0.035° a pixel, with contour lines and their labels, a graticule,
coasts, borders, 34 town symbols in a legend colour with haloed names, and swatches a little off the
fills. Each is scored at random points on land, small islands and what labels hide included.
"""

from __future__ import annotations

import argparse
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hazard.arrays import Bools, Floats
from hazard.atlas.layer import Layer
from hazard.atlas.samples import Method, Samples, sample_layers
from hazard.mapping.digitising import digitise
from hazard_maps.digitising_check import write_check_picture
from scripts.printed_maps import SS_EDGES, PrintedMap, Style, on_large_island

POINTS = 20_000
BROAD, STEEP = 3.5, 1.0

CASES = {
    "zones": Style(
        101, zones=True, palette="white", sea=None, line_width=1.5, jpeg_quality=75, rotation=1
    ),
    "zones-white-sea": Style(102, BROAD, zones=True, palette="YlOrRd", jpeg_quality=85),
    "broad-png": Style(103, BROAD, legend_inside=True),
    "broad-jpeg": Style(104, BROAD, jpeg_quality=85, rotation=0.7),
    "broad-banded-sea": Style(
        105, BROAD, palette="turbo", sea=None, jpeg_quality=80, symbol_size=13
    ),
    "broad-enlarged": Style(
        106, BROAD, palette="viridis", enlarged=2, jpeg_quality=85, rotation=-1.5
    ),
    "broad-close-colours": Style(
        107, BROAD, palette="YlOrRd", pattern="lines", graticule="#4060d0", jpeg_quality=85
    ),
    "steep-png": Style(108, STEEP, palette="white"),
    "steep-jpeg": Style(109, STEEP, jpeg_quality=80, rotation=0.7, decimals=0),
    "steep-blurred": Style(
        110, STEEP, palette="Spectral_r", sea="#cfe6f5", blur=0.6, jpeg_quality=90
    ),
}

_S1_EDGES = SS_EDGES[:14]
_ODD_EDGES = (0.1, 0.2, 0.35, 0.5, 0.75, 1.0, 1.25, 1.5, 2.0)
_CR_EDGES = (0.85, 0.9, 0.95, 1.0, 1.05, 1.1, 1.15, 1.2, 1.25, 1.3, 1.4, 1.5)
# These are read with no spec: only the edition is named.
WITHOUT_SPEC = {
    "2019-ss": Style(201, edition="2019", legend_inside=True),
    "2019-ss-banded-sea": Style(202, edition="2019", sea=None, jpeg_quality=85, rotation=1.2),
    "2019-s1-sideways": Style(
        203, edition="2019", layer="s1", edges=_S1_EDGES, palette="turbo", sea=None, sideways=True
    ),
    "2019-pga-bar": Style(
        204,
        edition="2019",
        layer="pga",
        edges=_S1_EDGES,
        pattern=None,
        legend="bar",
        palette="Spectral_r",
        sea="#cfe6f5",
        jpeg_quality=90,
    ),
    "2019-ss-other-bands": Style(
        205,
        edition="2019",
        edges=_ODD_EDGES,
        pattern=None,
        palette="viridis",
        line_width=0,
        stretch=1.1,
    ),
    "2012-ss-no-legend": Style(206, edition="2012", legend=None, sea=None, pattern="lines"),
    "2012-s1-small": Style(
        207,
        edition="2012",
        layer="s1",
        edges=_S1_EDGES,
        enlarged=0.7,
        line_width=0.4,
        jpeg_quality=80,
        rotation=-2.5,
    ),
    "2012-crs": Style(
        208, edition="2012", layer="crs", edges=_CR_EDGES, pattern=None, palette="turbo", sea=None
    ),
    "2002-banded-sea": Style(
        209, BROAD, edition="2002", zones=True, palette="white", sea=None, jpeg_quality=75
    ),
    "2002-thick-coast": Style(
        210, BROAD, edition="2002", zones=True, palette="turbo", coast_width=3, legend="bar"
    ),
}


@dataclass(frozen=True, slots=True)
class Score:
    """Shares of the points. One with no value counts as wrong and as outside its range."""

    right_band: float
    right_on_large_islands: float
    within_one_band: float
    median_error: float
    in_range: float


def sample(layer: Layer, lat: Floats, lon: Floats) -> Samples:
    return sample_layers({"layer": layer}, 0, lat, lon, Method.BILINEAR)["layer"]


def in_band(printed: PrintedMap, truth: Floats, value: Floats, slack: int = 0) -> Bools:
    """On the plateau only its exact value is right."""
    if printed.style.zones:
        return np.asarray(np.abs(value - truth) <= slack)
    edges = np.array([0, *printed.edges, np.inf])
    band = np.searchsorted(printed.edges, truth)
    low, high = (edges.take(index, mode="clip") for index in (band - slack, band + 1 + slack))
    if not slack:
        low, high = (np.where(truth == printed.plateau, truth, end) for end in (low, high))
    return np.asarray((value >= low - 1e-9) & (value <= high + 1e-9))


def score(printed: PrintedMap, layer: Layer, points: int = POINTS) -> Score:
    lat, lon = printed.land_points(points)
    truth, found = printed.truth(lat, lon), sample(layer, lat, lon)
    right = in_band(printed, truth, found.value)
    return Score(
        float(right.mean()),
        float(right[on_large_island(lat, lon)].mean()),
        float(in_band(printed, truth, found.value, slack=1).mean()),
        float(np.median(np.nan_to_num(np.abs(found.value / truth - 1), nan=np.inf))),
        float(((found.low - 1e-9 <= truth) & (truth <= found.high + 1e-9)).mean()),
    )


def measure(name: str, folder: Path) -> str:
    printed = PrintedMap(CASES[name])
    folder.mkdir(parents=True, exist_ok=True)
    digitised = digitise(*printed.save(folder))
    write_check_picture(digitised, folder / "check.png")
    result = score(printed, digitised.layer)
    lat, lon = printed.towns.T
    towns = in_band(printed, printed.truth(lat, lon), sample(digitised.layer, lat, lon).value, 1)
    shares = (
        digitised.share_read,
        result.right_band,
        result.right_on_large_islands,
        result.within_one_band,
    )
    values = (
        ["-", "-"]
        if printed.style.zones
        else [f"{result.median_error:.1%}", f"{result.in_range:.1%}"]
    )
    cells = [name, *(f"{share:.1%}" for share in shares), *values, f"{towns.sum()}/{len(towns)}"]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure the digitiser on maps of known fields.")
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"any of {', '.join(CASES)}")
    parser.add_argument("--keep", type=Path, help="a folder for the maps and check pictures")
    arguments = parser.parse_args()
    if unknown := set(arguments.cases) - CASES.keys():
        parser.error(f"no such case: {', '.join(sorted(unknown))}")
    print(
        "| map | read | right band | large islands | within one | median error | in range | towns |"
    )
    print("|---" * 8 + "|")
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.cases or CASES:
            print(measure(name, (arguments.keep or Path(scratch)) / name), flush=True)


if __name__ == "__main__":
    main()

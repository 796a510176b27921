"""Measure the digitiser on drawn maps of known fields, and on real maps drawn by others.

    python -m scripts.validate_digitiser [--pictures FOLDER] [--stand-ins FOLDER] [PART or CASE ...]

A drawn map is the whole country at 0.035° a pixel, with contour lines and their labels, a
graticule, coasts, borders, 34 town symbols in a legend colour with haloed names, and swatches a
little off the fills. It is scored at random points on land, small islands and what labels hide
included. The folder of real pictures holds NAME.png, its spec NAME.toml, and NAME.csv with the
columns lat, lon and band (counted from 1 in the spec's order). The folder of stand-ins holds
zones*.png and ss*.png or .jpg, with truth-zone.csv and truth-ss.csv (lat, lon and the value).

The exit status is 1 if a figure is past its limit.
"""

from __future__ import annotations

import argparse
import sys
import tempfile
import time
import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from PIL import Image

from hazard.arrays import Floats, Indices
from hazard.atlas.atlas import Atlas, bundled_packs
from hazard.atlas.grid import Grid
from hazard.atlas.layer import GridLayer, Layer
from hazard.atlas.samples import Method, Samples, sample_layers
from hazard.mapping.digitising import Digitised, DigitisingError, digitise
from hazard.mapping.digitising.blending import blended
from hazard.mapping.digitising.georeference import fit_points, residuals_of
from hazard.mapping.digitising.grids import grid_layer
from hazard.mapping.digitising.legend import read_legend
from hazard.mapping.digitising.map_image import crop_to_map
from hazard.mapping.digitising.reading import read_bands
from hazard.mapping.digitising.reference import Reference
from hazard.mapping.digitising.spec import Band, load_spec
from hazard.positions.regions import regions
from hazard_maps.digitising_check import write_check_picture
from scripts.loopback import keep_to_loopback
from scripts.packs.bundled import estimate_2019
from scripts.printed_maps import SS_EDGES, PrintedMap, Style

SOURCES = Path(__file__).parents[1] / "data" / "sources"
POINTS = 20_000
BROAD, STEEP = 3.5, 1.0

MOST_FAR_TOO_LOW = 0.005
MOST_SECONDS = 20.0
MOST_OFF_PIXELS = 1.5
# The share right when control points and frame had to be typed. Without them it must be no less.
RIGHT_BEFORE = {"bmkg-ffmc": 0.965, "wfp-rain": 0.919, "panoply": 0.833}

WITH_SPEC = {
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

_AS_2002 = Style(
    edition="2002", zones=True, circled=True, cities=True, enlarged=2, coast_error=0.015
)
# Invented zones, read with nothing typed. With a `sea`, only the land has them.
ZONE_MAPS = {
    "white-red": replace(
        _AS_2002, seed=401, widening=3.5, palette="white", sea=None, graticule="black"
    ),
    "grey": replace(_AS_2002, seed=404, widening=3, palette="grey", sea=None, legend_inside=True),
    "yellow-red, no legend or lines": replace(
        _AS_2002, seed=405, widening=3.5, palette="YlOrRd", sea=None, legend=None, line_width=0
    ),
    "land only, white sea": replace(_AS_2002, seed=402, widening=2.5, palette="white"),
    "land only, pastel": replace(
        _AS_2002, seed=403, widening=3.5, palette="pastel", sea="#cfe6f5", line_width=0
    ),
    "land only, unordered hues": replace(
        _AS_2002, seed=406, widening=2.5, palette="unordered", sea="#a8d8f0", cities=False
    ),
}
LEAST_RIGHT = {"PDF": 0.97, "1500.png": 0.97, "1100.jpg": 0.97, "900.jpg": 0.95}
MOST_ABOVE_RANGE = 0.04

_S1_EDGES = SS_EDGES[:14]
_ODD_EDGES = (0.1, 0.2, 0.35, 0.5, 0.75, 1.0, 1.25, 1.5, 2.0)
_CR_EDGES = (0.85, 0.9, 0.95, 1.0, 1.05, 1.1, 1.15, 1.2, 1.25, 1.3, 1.4, 1.5)
# Only the edition is named; and the limits too where they are unusual or have no legend.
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


class Row(NamedTuple):
    """A line of a table, by column, and whether its figures are within their limits."""

    cells: dict[str, str]
    passes: bool = True


@dataclass(frozen=True, slots=True)
class Score:
    """Shares of the points. One with no value is neither right nor too low.

    `far_too_low` is two or more bands too low, with a range that does not reach the true band.
    """

    right: float
    too_low: float
    far_too_low: float
    no_value: float

    @classmethod
    def of(cls, found: Samples, bands: Sequence[Band], true_band: Indices) -> Score:
        lows, highs = np.array([(band.low - 1e-9, band.high + 1e-9) for band in bands]).T
        below = np.array([max(lows[lows < low], default=-np.inf) for low in lows])
        low, high = lows[true_band], highs[true_band]
        return cls(
            float(((found.value >= low) & (found.value <= high)).mean()),
            float((found.value < low).mean()),
            float(((found.value < below[true_band]) & (found.high < low)).mean()),
            float(np.isnan(found.value).mean()),
        )

    @property
    def cells(self) -> dict[str, str]:
        return {
            "right band": f"{self.right:.1%}",
            "too low": f"{self.too_low:.1%}",
            "far too low": f"{self.far_too_low:.2%}",
            "no value": f"{self.no_value:.1%}",
        }


def sample(layer: Layer, lat: Floats, lon: Floats) -> Samples:
    return sample_layers({"layer": layer}, 0, lat, lon, Method.BILINEAR)["layer"]


def score(printed: PrintedMap, layer: Layer, lat: Floats, lon: Floats) -> Score:
    """On the plateau only its exact value is right."""
    bands, truth = load_spec(tomllib.loads(printed.spec())).bands, printed.truth(lat, lon)[:, None]
    lows, highs = np.array([(band.low, band.high) for band in bands]).T
    fits = 1 * ((truth >= lows) & (truth <= highs)) + ((truth == lows) & (truth == highs))
    return Score.of(sample(layer, lat, lon), bands, fits.argmax(axis=1))


def timed(picture: Path, spec: Any, check: Path, **named: Any) -> tuple[Digitised, float]:
    """In seconds of processor time, the check picture included."""
    start = time.process_time()
    digitised = digitise(picture, spec, **named)
    write_check_picture(digitised, check)
    return digitised, time.process_time() - start


def with_spec(printed: PrintedMap, picture: Path, spec: Path) -> Row:
    digitised, seconds = timed(picture, spec, picture.with_name("check.png"))
    lat, lon = printed.land_points(POINTS)
    truth, found = printed.truth(lat, lon), sample(digitised.layer, lat, lon)
    result = score(printed, digitised.layer, lat, lon)
    in_range = (found.low - 1e-9 <= truth) & (truth <= found.high + 1e-9)
    error = np.median(np.nan_to_num(np.abs(found.value / truth - 1), nan=np.inf))
    cells = result.cells | {
        "median error": "-" if printed.style.zones else f"{error:.1%}",
        "truth in range": f"{in_range.mean():.1%}",
        "seconds": f"{seconds:.0f}",
    }
    return Row(cells, result.far_too_low < MOST_FAR_TOO_LOW and seconds < MOST_SECONDS)


def without_spec(printed: PrintedMap, picture: Path, spec: Path) -> Row:
    style, true = printed.style, load_spec(spec)
    limits = style.edges if style.edges == _ODD_EDGES or not style.legend else None
    check = picture.with_name("check.png")
    digitised, seconds = timed(picture, None, check, edition=style.edition, limits=limits)
    draft = digitised.draft
    assert draft.georeference is not None
    assert draft.agreement is not None
    off = max(each.pixels for each in residuals_of(true.points, draft.georeference))
    wanted, found = ({(b.low, b.high) for b in each.bands} for each in (true, draft.spec))
    result = score(printed, digitised.layer, *printed.land_points(POINTS))
    cells = {
        "corners off, pixels": f"{off:.1f}",
        "bands found": f"{len(wanted & found)} of {len(wanted)}",
        "agreement": f"{draft.agreement.share:.0%}",
    }
    passes = digitised.name == true.layer and off < MOST_OFF_PIXELS and seconds < MOST_SECONDS
    passes &= result.far_too_low < MOST_FAR_TOO_LOW
    return Row(cells | result.cells | {"seconds": f"{seconds:.0f}"}, passes)


def drawn(cases: dict[str, Style], folder: Path) -> Iterator[Row]:
    for name, style in cases.items():
        printed, measure = PrintedMap(style), without_spec if style.edition else with_spec
        (folder / name).mkdir(parents=True, exist_ok=True)
        try:
            row = measure(printed, *printed.save(folder / name))
        except DigitisingError as refusal:
            row = Row({"refused": str(refusal)}, passes=False)
        yield Row({"map": name} | row.cells, row.passes)


def zone_maps(stand_ins: Path | None, folder: Path) -> Iterator[Row]:
    """The share of villages in their right zone, from the PDF down to a small JPEG."""
    lat, lon = (each[::8] for each in regions().villages_within(""))
    for name, style in ZONE_MAPS.items():
        printed = PrintedMap(replace(style, pdf=True))
        truth = lat, lon, printed.truth(lat, lon)
        yield _zone_row(name, printed.picture, printed.save(folder)[0], truth, folder)
    for path in sorted(stand_ins.glob("zones*.png")) if stand_ins else ():
        picture = Image.open(path).convert("RGB")
        picture.save(folder / "map.pdf", resolution=130, quality=95)
        yield _zone_row(path.name, picture, folder / "map.pdf", _truth(path, "zone"), folder)


def _zone_row(
    name: str, picture: Image.Image, pdf: Path, truth: Sequence[Floats], folder: Path
) -> Row:
    cells, passes = {"map": name}, True
    for size, least in LEAST_RIGHT.items():
        file = pdf if size == "PDF" else folder / size
        if file != pdf:
            width = int(file.stem)
            height = round(picture.height * width / picture.width)
            picture.resize((width, height), Image.Resampling.LANCZOS).save(file, quality=75)
        try:
            found = sample(digitise(file, edition="2002").layer, truth[0], truth[1])
            right = float((found.value == truth[2]).mean())
        except DigitisingError:
            right = 0.0
        cells[size], passes = f"{right:.1%}" if right else "refused", passes and right >= least
    return Row(cells, passes)


def _truth(picture: Path, layer: str) -> list[Floats]:
    return list(np.loadtxt(picture.with_name(f"truth-{layer}.csv"), delimiter=",", skiprows=1).T)


def ss_stand_ins(stand_ins: Path) -> Iterator[Row]:
    """With their limits given, beside the bundled map."""
    bundled = Atlas(bundled_packs()).layers_of("2019", "ss")[0]
    for path in sorted(stand_ins.glob("ss*")):
        lat, lon, truth = _truth(path, "ss")
        layer = digitise(path, edition="2019", limits=SS_EDGES).layer
        ours, theirs = (sample(each, lat, lon) for each in (layer, bundled))
        error, its_error = (np.nanquantile(abs(s.value / truth - 1), 0.9) for s in (ours, theirs))
        above, exact = truth > ours.high + 0.001, ours.low == ours.high
        cells = {
            "picture": path.name,
            "90th-percentile error": f"{error:.1%}",
            "that of the bundled map": f"{its_error:.1%}",
            "truth above the range": f"{above.mean():.1%}",
            "read as exact, but higher": f"{(above & exact).sum()} of {exact.sum()}",
        }
        yield Row(cells, bool(error < its_error and above.mean() <= MOST_ABOVE_RANGE))


def real(pictures: Path, folder: Path) -> Iterator[Row]:
    """Each picture with no control points and no frame; then a JPEG of it, 900 pixels wide."""
    for picture in sorted(pictures.glob("*.png")):
        spec = tomllib.loads(picture.with_suffix(".toml").read_text(encoding="utf-8"))
        spec |= {"point": None, "frame": None}
        table = np.genfromtxt(picture.with_suffix(".csv"), delimiter=",", skip_header=1)
        lat, lon, number = table[np.isfinite(table[:, 2])].T
        bands = sorted(load_spec(spec).bands, key=lambda band: band.number)
        true_band, top = number.astype(np.intp) - 1, number >= np.quantile(number, 0.95)
        for file, its_spec in ((picture, spec), _small_jpeg(picture, spec, folder)):
            digitised, seconds = timed(file, its_spec, folder / f"{file.name}-check.png")
            result, highest = (
                Score.of(sample(digitised.layer, lat[rows], lon[rows]), bands, true_band[rows])
                for rows in (slice(None), top)
            )
            cells = {"highest 5% right": f"{highest.right:.0%}", "seconds": f"{seconds:.0f}"}
            passes = result.far_too_low < MOST_FAR_TOO_LOW and seconds < MOST_SECONDS
            passes &= file != picture or result.right >= RIGHT_BEFORE.get(picture.stem, 0)
            yield Row({"picture": file.name} | result.cells | cells, passes)


def _small_jpeg(picture: Path, spec: dict[str, Any], folder: Path) -> tuple[Path, dict[str, Any]]:
    copy = folder / f"{picture.stem}.jpg"
    with Image.open(picture) as whole:
        scale = 900 / whole.width
        size = 900, round(scale * whole.height)
        whole.convert("RGB").resize(size, Image.Resampling.LANCZOS).save(copy, quality=75)
    bands = [band | {"swatch": [scale * x for x in band["swatch"]]} for band in spec["band"]]
    boxes = [[scale * x for x in box] for box in spec.get("exclude", ())]
    return copy, spec | {"band": bands, "exclude": boxes}


def left_out(folds: int = 5) -> Iterator[Row]:
    """The error at official points on Java that the estimate was not given."""
    west, south, east, north = bounds = (105.0, -9.0, 115.0, -5.0)
    grid = Grid(west, north, 0.05, 0.05, 20 * int(east - west) + 1, 20 * int(north - south) + 1)
    (pack,) = Atlas(bundled_packs()).packs_of("2012")
    earlier = {n: each for n in pack.entries if isinstance(each := pack.layer(n), GridLayer)}
    estimate = estimate_2019(SOURCES, earlier)
    points = estimate.points
    places = np.column_stack([points.lon, points.lat])
    inside = np.flatnonzero(((places > bounds[:2]) & (places < bounds[2:])).all(axis=1))
    parts = np.array_split(np.random.default_rng(0).permutation(inside), folds)
    estimates = [estimate.without(rows).layers(grid) for rows in parts]
    for layer, edges in (("ss", SS_EDGES), ("s1", _S1_EDGES)):
        style = Style(301, bounds=bounds, edition="2019", layer=layer, edges=edges, sea=None)
        alone = _picture_alone(PrintedMap(style))
        errors: dict[str, list[Floats]] = {"estimate": [], "picture": [], "both": []}
        for rows, guesses in zip(parts, estimates, strict=True):
            given, hidden = points[np.setdiff1d(inside, rows)], points[rows]
            known = given.lat, given.lon, given.values(layer), 0 * given.lat
            both = blended(alone, Reference("2019", layer, "points", *known, guesses[layer]))
            for found, each in zip(errors.values(), (guesses[layer], alone, both), strict=True):
                found.append(sample(each, hidden.lat, hidden.lon).value / hidden.values(layer) - 1)
        sizes = {name: np.abs(np.concatenate(found)) for name, found in errors.items()}
        figures = {name: np.nanquantile(size, (0.5, 0.9)) for name, size in sizes.items()}
        cells = {f"{name}: median, 90%": "{:.1%}, {:.1%}".format(*f) for name, f in figures.items()}
        passes = bool((figures["both"] <= figures["estimate"]).all())
        yield Row({"layer": layer, "points": str(len(inside))} | cells, passes)


def _picture_alone(printed: PrintedMap) -> GridLayer:
    spec = load_spec(tomllib.loads(printed.spec()))
    image = crop_to_map(printed.picture, fit_points(spec)[0], spec)
    return grid_layer(image, read_bands(image, read_legend(printed.picture, image, spec.bands)))


def refusals(pictures: Path | None, folder: Path) -> Iterator[Row]:
    """Pictures that must not become a map, with the start of what each is told."""
    style = WITHOUT_SPEC["2019-ss"]
    ss, made_up = PrintedMap(style).picture, PrintedMap(WITH_SPEC["broad-png"]).picture
    crs, zones = (
        PrintedMap(each).picture for each in (WITHOUT_SPEC["2012-crs"], WITH_SPEC["zones"])
    )
    earlier = PrintedMap(replace(style, edition="2012")).picture
    corners = (0, 0, 0, ss.height, ss.width, ss.height + 40, ss.width, -40)
    cases: list[tuple[str, Image.Image, str, str | None]] = [
        ("Ss named as S1", ss, "2019", "s1"),
        ("2019 named as 2012", ss, "2012", None),
        ("2012 named as 2019", earlier, "2019", None),
        ("CRS named as 2019", crs, "2019", None),
        ("made-up Ss", made_up, "2019", None),
        ("made-up zones", zones, "2002", None),
        ("mirrored", ss.transpose(Image.Transpose.FLIP_LEFT_RIGHT), "2019", None),
        ("at an angle", ss.transform(ss.size, Image.Transform.QUAD, corners), "2019", None),
    ]
    for path in sorted(pictures.glob("*.png")) if pictures else ():
        cases += [
            (f"{path.stem} as {year}", Image.open(path), year, None) for year in ("2019", "2002")
        ]
    for name, picture, edition, layer in cases:
        picture.save(folder / "refused.png", compress_level=1)
        try:
            digitise(folder / "refused.png", edition=edition, layer=layer)
        except DigitisingError as refusal:
            yield Row({"picture": name, "refusal": str(refusal)[:170]})
        else:
            yield Row({"picture": name, "refusal": "none"}, passes=False)


def main() -> int:
    parser = argparse.ArgumentParser(description="Measure the digitiser.")
    parser.add_argument("names", nargs="*", help="parts or drawn maps; by default all")
    parser.add_argument("--pictures", type=Path, help="a folder of real pictures")
    parser.add_argument("--stand-ins", type=Path, help="a folder of maps with their truth")
    parser.add_argument("--keep", type=Path, help="a folder for the maps and check pictures")
    arguments = parser.parse_args()
    names, pictures, misses = set(arguments.names), arguments.pictures, 0
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        cases = {name: s for name, s in (WITH_SPEC | WITHOUT_SPEC).items() if name in names}
        parts = {
            "2002": zone_maps(arguments.stand_ins, folder),
            "ss": ss_stand_ins(arguments.stand_ins) if arguments.stand_ins else iter(()),
            "real": real(pictures, folder) if pictures else iter(()),
            "without-spec": drawn(WITHOUT_SPEC, folder),
            "with-spec": drawn(WITH_SPEC, folder),
            "left-out": left_out(),
            "refusals": refusals(pictures, folder),
        }
        if names - parts.keys() - cases.keys():
            parser.error(f"choose from {', '.join([*parts, *WITHOUT_SPEC, *WITH_SPEC])}")
        tables = [rows for part, rows in parts.items() if part in names or not names]
        for rows in [*tables, *(drawn({name: style}, folder) for name, style in cases.items())]:
            for number, (cells, passes) in enumerate(rows):
                if not number:
                    print(f"\n| {' | '.join(cells)} |\n{'|---' * len(cells)}|")
                print(f"| {' | '.join(cells.values())} |{'' if passes else ' MISSED'}", flush=True)
                misses += not passes
    if not pictures:
        print("\nNo real picture was measured. Name their folder with --pictures.")
    return min(misses, 1)


if __name__ == "__main__":
    keep_to_loopback()
    sys.exit(main())

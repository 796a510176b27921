"""Measure the accuracy of the bundled maps, and print the tables of the docs.

Exits with status 1 if a figure is past its limit.
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from pathlib import Path

import numpy as np

import hazard_data
from hazard.arrays import Bools, Floats
from hazard.atlas.faults import FaultMap, raised_top
from hazard.atlas.layer import GridLayer
from hazard.atlas.pack import Pack
from hazard.atlas.sampling import bilinear
from hazard.mapping.faults import read_faults
from scripts.loopback import keep_to_loopback
from scripts.packs import band_validation, bundled
from scripts.packs.estimate.fitting import fit_processes
from scripts.packs.estimate.guide import KRIGED
from scripts.packs.estimate.kriging import Kriging
from scripts.packs.estimate.surface import Estimate
from scripts.packs.estimate.validation import Score, left_out, on_java
from scripts.packs.official_points import OfficialPoints, read_official_points

SOURCES = Path(__file__).parents[1] / "data" / "sources"
PUBLISHED_TOLERANCE = {"Palembang": 0.04, "Bengkulu": 0.12}
FOLDS = 5
FAULT_BANDS_KM = ((0, 5), (5, 15), (15, 2000))
SCORE_COLUMNS = ("points", "median error", "90th percentile", "in range", "median half-width")

Check = tuple[str, bool]


def shipped(edition: str) -> dict[str, GridLayer]:
    pack = Pack(hazard_data.PACKS / f"sni{edition}")
    layers = {name: pack.layer(name) for name in pack.entries}
    return {name: layer for name, layer in layers.items() if isinstance(layer, GridLayer)}


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print(f"\n{title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print(f"| {' | '.join(row)} |", flush=True)


def cells(score: Score) -> list[str]:
    shares = score.median, score.ninetieth, score.covered, score.half_width
    return [f"{score.points:,}", *(f"{share:.1%}" for share in shares)]


def published_sites(layers: dict[str, GridLayer]) -> Iterator[Check]:
    errors = band_validation.errors_at_published_sites(layers)
    rows = []
    for place, (_, _, values) in band_validation.PUBLISHED_SITES.items():
        for name, value in values.items():
            error, limit = errors[place][name], PUBLISHED_TOLERANCE[place]
            rows.append([place, name, f"{value}", f"{value * (1 + error):.3f}", f"{error:+.1%}"])
            if name in KRIGED:
                yield f"2012 {name} within {limit:.0%} at {place}", abs(error) <= limit
    table("2012: published sites", ["place", "layer", "published", "pack", "difference"], rows)


def known_fields(contours: tuple[float, ...]) -> Iterator[Check]:
    rows = []
    for name, field in band_validation.known_fields().items():
        ours, midpoints = band_validation.errors_on_known_field(field, contours)
        rows.append([name, f"{ours:.2%}", f"{midpoints:.2%}", f"{ours / midpoints:.2f}"])
        yield f"half the error of midpoints on the {name}", ours <= midpoints / 2
    table("2012: median error on known fields", ["field", "surface", "midpoints", "ratio"], rows)


def hidden_readings(layers: dict[str, GridLayer]) -> None:
    rows = []
    for name in KRIGED:
        grid, low, high, _ = bundled.read_intervals(SOURCES, name)
        for pattern, hidden in band_validation.hiding_patterns(np.isfinite(low)).items():
            predicted = band_validation.refilled(grid, low, high, hidden)
            rows.append([name, pattern, *cells(Score.of(layers[name].value[hidden], predicted))])
    table("2012: hidden nodes, against the pack", ["layer", "hidden", *SCORE_COLUMNS], rows)


def pga_ratio_scatter(layers: dict[str, GridLayer]) -> None:
    """The figure behind the range of the 2019 PGA far from western Java."""
    ss, pga = layers["ss"], layers["pga"]
    read = (ss.flags == 0) & (pga.flags == 0) & (ss.value > 0.1)
    level, ratio = np.minimum(ss.value[read], 1.5), np.log(pga.value / ss.value)[read]
    scatter = np.std(ratio - np.polynomial.Polynomial.fit(level, ratio, 1)(level))
    print(f"\n2012: standard deviation of log(PGA / Ss) about its line in Ss: {scatter:.2f}")


def at_trusted_points(official: OfficialPoints) -> Iterator[Check]:
    points, rows = official[official.trusted], []
    for name, layer in shipped("2019").items():
        (value,) = bilinear(layer.grid, [layer.value], points.lat, points.lon)
        errors = np.abs(value / points.values(name) - 1)
        rows.append([name, f"{np.isfinite(errors).sum()}", f"{np.nanmax(errors):.1%}"])
        yield f"2019 {name} within 2% at trusted points", bool(np.nanmax(errors) <= 0.02)
    table("2019: the pack at trusted points", ["layer", "points", "largest difference"], rows)


def scores(
    title: str, points: OfficialPoints, predicted: dict[str, Floats], groups: dict[str, Bools]
) -> dict[tuple[str, str], Score]:
    found = {
        (name, group): Score.of(points.values(name)[chosen], each[:, chosen])
        for name, each in predicted.items()
        for group, chosen in groups.items()
    }
    rows = ([*key, *cells(score)] for key, score in found.items())
    table(f"2019: {title}", ["layer", "where", *SCORE_COLUMNS], rows)
    return found


def regions(points: OfficialPoints) -> dict[str, Bools]:
    return {"nationwide": np.ones(len(points), bool), "Java": on_java(points)}


def checks_2019(found: dict[tuple[str, str], Score], how: str) -> Iterator[Check]:
    for name in KRIGED:
        nation, java = found[name, "nationwide"], found[name, "Java"]
        yield f"2019 {name} median error at most 5%, {how}", nation.median <= 0.05
        yield f"2019 {name} 90th percentile at most 30%, {how}", nation.ninetieth <= 0.3
        yield f"2019 {name} 90th percentile on Java at most 12%, {how}", java.ninetieth <= 0.12
        yield f"2019 {name} range covers 87-95%, {how}", 0.87 <= nation.covered <= 0.95
        yield f"2019 {name} half-width on Java at most 15%, {how}", java.half_width <= 0.15


def one_at_a_time(estimate: Estimate, faults: Path | None) -> Iterator[Check]:
    points, predicted = estimate.points, left_out(estimate)
    found = scores("one point left out", points, predicted, regions(points))
    yield from checks_2019(found, "one point left out")
    gap = np.sort(points.km_from(points.lat, points.lon), axis=1)[:, 1]
    by_gap = {
        f"{near}-{far} km": (gap >= near) & (gap < far)
        for near, far in ((0, 5), (5, 20), (20, 50), (50, 200))
    }
    kriged = {name: predicted[name] for name in KRIGED}
    scores("the same, by distance to the next point", points, kriged, by_gap)
    if faults:
        yield from near_faults(points, kriged, faults)


def near_faults(
    points: OfficialPoints, predicted: dict[str, Floats], file: Path
) -> Iterator[Check]:
    km, rows = FaultMap([read_faults(file).layer]).sample(points.lat, points.lon).km, []
    for (name, (value, _, high)), (near, far) in product(predicted.items(), FAULT_BANDS_KM):
        chosen, official = (km >= near) & (km < far), points.values(name)
        tops = high, raised_top(value, high, km)
        before, after = (float(np.mean((official > top)[chosen])) for top in tops)
        shares = [np.mean((value / official)[chosen]) - 1, before, after]
        shares += [np.median((top / value)[chosen]) - 1 for top in tops]
        rows.append([name, f"{near}-{far} km", f"{chosen.sum()}", *(f"{s:.1%}" for s in shares)])
        if near == 0:
            yield (
                f"2019 {name} above the range at most 7% within {far} km of a fault",
                after <= 0.07,
            )
    header = ["layer", "to a fault", "points", "mean error", "above the range", "with faults"]
    table("2019: the same, near faults", [*header, "median top over value", "with faults"], rows)


def neighbours_too(estimate: Estimate) -> None:
    for km in (10, 50):
        predicted = left_out(estimate, km)
        kriged = {name: predicted[name] for name in KRIGED}
        scores(f"all within {km} km left out", estimate.points, kriged, regions(estimate.points))


def with_unseen_parameters(estimate: Estimate, official: OfficialPoints) -> Iterator[Check]:
    """One point left out, under a covariance that was fitted without that point's whole fold."""
    points = estimate.points
    # Folds are made of 0.2° cells, so that a station and its twin are hidden together.
    _, cell = np.unique(np.round([5 * points.lat, 5 * points.lon]), axis=1, return_inverse=True)
    folds = np.random.default_rng(0).integers(FOLDS, size=len(points))[cell.ravel()]
    predicted = {name: np.full((3, len(points)), np.nan) for name in KRIGED}
    for fold in range(FOLDS):
        processes = fit_processes(points[folds != fold], estimate.guide)
        rows = np.flatnonzero(folds == fold)
        found = left_out(Estimate.of(official, estimate.guide, processes), rows=rows.tolist())
        for name in KRIGED:
            predicted[name][:, rows] = found[name][:, rows]
    how = "one point left out, covariance fitted without it"
    yield from checks_2019(scores(how, points, predicted, regions(points)), how)


def plain_kriging(points: OfficialPoints) -> None:
    """The peer: ordinary kriging in log value, with one exponential covariance everywhere."""
    covariance = 1 + np.exp(-points.km_from(points.lat, points.lon) / 500)
    covariance += 1e-4 * np.eye(len(points))
    predicted = {}
    for name in KRIGED:
        kriging = Kriging.of(covariance, np.log(points.values(name)))
        spread, surprises = np.diag(kriging.precision) ** -0.5, kriging.surprises()
        offsets = np.outer([0, -1.645, 1.645], spread * surprises.std())
        predicted[name] = np.exp(kriging.observed - surprises * spread + offsets)
    scores("plain kriging, one point left out", points, predicted, regions(points))


def validate_2012() -> Iterator[Check]:
    layers = shipped("2012")
    yield from published_sites(layers)
    yield from known_fields(layers["ss"].contours)
    hidden_readings(layers)
    pga_ratio_scatter(layers)


def validate_2019(faults: Path | None) -> Iterator[Check]:
    official = read_official_points(SOURCES)
    estimate = bundled.estimate_2019(SOURCES, shipped("2012"))
    yield from at_trusted_points(official)
    yield from one_at_a_time(estimate, faults)
    yield from with_unseen_parameters(estimate, official)
    plain_kriging(estimate.points)
    neighbours_too(estimate)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edition", choices=("2012", "2019"), help="measure only this one")
    parser.add_argument("--faults", type=Path, help="fault traces, to measure the range near them")
    arguments = parser.parse_args()
    editions = {"2012": validate_2012(), "2019": validate_2019(arguments.faults)}
    checks = [c for year in editions if arguments.edition in (None, year) for c in editions[year]]
    missed = [name for name, met in checks if not met]
    print(f"\n{len(checks) - len(missed)} of {len(checks)} checks passed")
    if missed:
        sys.exit("Missed: " + "; ".join(missed))


if __name__ == "__main__":
    keep_to_loopback()
    main()

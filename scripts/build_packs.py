"""Build the bundled map packs from data/sources."""

from __future__ import annotations

import argparse
from pathlib import Path

import hazard_data
from hazard.atlas.grid import NATIONAL_GRID
from hazard.atlas.layer import GridLayer
from hazard.atlas.pack import Provenance, write_pack
from hazard.mapping.official_points import POINTS_FILE
from hazard.standard.editions import SNI_2012
from scripts.loopback import keep_to_loopback
from scripts.packs import bundled
from scripts.packs.band_validation import errors_at_published_sites
from scripts.packs.estimate.covariance import write_processes
from scripts.packs.estimate.fitting import fit_processes
from scripts.packs.estimate.guide import Guide
from scripts.packs.estimate.validation import Score, left_out, on_java
from scripts.packs.official_points import read_official_points

SOURCES = Path(__file__).parents[1] / "data" / "sources"


def build_2012(folder: Path) -> dict[str, GridLayer]:
    layers = {name: bundled.layer_2012(SOURCES, name) for name in SNI_2012.layers}
    checks = [
        f"{errors['ss']:+.1%} and {errors['s1']:+.1%} at {place}"
        for place, errors in errors_at_published_sites(layers).items()
    ]
    provenance = Provenance(
        edition="2012",
        name="The 2010 map, digitised from SNI 1726:2012",
        source="Figures 9-13 of SNI 1726:2012, by Tim Revisi Peta Gempa Indonesia 2010. The "
        "colour band at each 0.05° node is model-labelled.",
        licence="The standard is © Badan Standardisasi Nasional (BSN). Only values read from it "
        "are included. BSN has not been asked about them and does not endorse them.",
        method="The least-bending surface in log value that stays inside the band at every read "
        "node. The range is the band, widened where the map could not be read.",
        accuracy=f"Ss and S1 differ from published readings by {', and by '.join(checks)}. How "
        "often a band was misread on the real figures is unmeasured.",
    )
    write_pack(folder, provenance, layers)
    return layers


def build_2019(folder: Path, layers_2012: dict[str, GridLayer]) -> None:
    estimate = bundled.estimate_2019(SOURCES, layers_2012)
    points, unaided = estimate.points, left_out(estimate)
    predicted = unaided["ss"]
    nationwide = Score.of(points.ss, predicted)
    java = Score.of(points.ss[on_java(points)], predicted[:, on_java(points)])
    provenance = Provenance(
        edition="2019",
        name="An estimate of the 2017 map of SNI 1726:2019, for screening",
        source=f"{len(points)} values that the official service (Desain Spektra Indonesia, from "
        "PuSGeN's 2017 model) gave to people who published them: github.com/FauziThok/spectra_app, "
        "github.com/Kendromeda/E-QuakeVis- and a geotechnical calculation for Jambi.",
        licence="E-QuakeVis- is under the MIT licence; spectra_app states none. Neither the "
        "Ministry of Public Works nor BSN endorses this estimate.",
        method="Kriging in log value through the official points, with the 2012 map as a guide to "
        "the shape between them. PGA follows from Ss. In Palu the value is at least the 2012 "
        "map's. This is not the official grid.",
        accuracy=f"At official points left out one at a time, the error in Ss has a median of "
        f"{nationwide.median:.1%} and a 90th percentile of {nationwide.ninetieth:.0%} "
        f"({java.ninetieth:.0%} on Java), and the 90% range holds {nationwide.covered:.0%} of "
        "them. Errors are larger far from the points and near faults.",
    )
    layers = {name: bundled.rounded(each) for name, each in estimate.layers(NATIONAL_GRID).items()}
    attachments = {POINTS_FILE: read_official_points(SOURCES).as_geojson(unaided)}
    write_pack(folder, provenance, layers, attachments)


def build_2002(folder: Path) -> None:
    layer = bundled.zones_2002(SOURCES)
    published, inferred = (
        ", ".join(zone.name for zone in layer.zones if bool(zone.flags) is is_inferred)
        for is_inferred in (False, True)
    )
    provenance = Provenance(
        edition="2002",
        name=f"Zones of SNI 03-1726-2002: published for {published}; inferred for {inferred}",
        source="; ".join(f"{zone.name}: {zone.source}" for zone in layer.zones),
        licence="Only each city's zone number is taken from its source.",
        method=f"A disc of radius {bundled.CITY_RADIUS_KM:g} km around each city. An inferred "
        "zone is the only one that fits a published ratio of the city's 2012 and 2002 values.",
        accuracy="Each zone rests on one secondary source and is unchecked against the 2002 map. "
        "The source for Medan and Padang is the weakest.",
    )
    write_pack(folder, provenance, {"zone": layer})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--into", type=Path, default=hazard_data.PACKS, help="folder of packs")
    parser.add_argument(
        "--refit", action="store_true", help=f"first fit {bundled.COVARIANCE_FILE} to the points"
    )
    arguments = parser.parse_args()

    build_2002(arguments.into / "sni2002")
    layers_2012 = build_2012(arguments.into / "sni2012")
    if arguments.refit:
        official = read_official_points(SOURCES)
        processes = fit_processes(official[official.trusted], Guide(layers_2012))
        write_processes(SOURCES / bundled.COVARIANCE_FILE, processes)
    build_2019(arguments.into / "sni2019", layers_2012)
    print(f"Built sni2002, sni2012 and sni2019 in {arguments.into}")


if __name__ == "__main__":
    keep_to_loopback()
    main()

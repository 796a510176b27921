import csv
import json

import numpy as np
import pytest

from hazard.standard.editions import SNI_2019
from hazard.standard.soil import Soil
from scripts.packs.official_points import invert_site_table
from tests.mapping import shipped

SOILS = [Soil.SC, Soil.SD, Soil.SE]


def test_the_published_palembang_example_inverts_to_its_mapped_values():
    ss = invert_site_table(SNI_2019.fa, np.array([0.26, 0.31, 0.45]), 1.5)
    s1 = invert_site_table(SNI_2019.fv, np.array([0.25, 0.35, 0.51]), 0.6)
    assert (ss, s1) == pytest.approx((0.3, 0.25), abs=0.004)


@pytest.mark.parametrize(("table", "plateau"), [(SNI_2019.fa, 1.5), (SNI_2019.fv, 0.6)])
def test_inverting_rounded_design_values_gives_the_mapped_value_back(table, plateau):
    def round_trip(mapped):
        design = 2 / 3 * table(SOILS, np.full(3, mapped)) * mapped
        return invert_site_table(table, design.round(2), plateau)

    for mapped in np.random.default_rng(1).uniform(0.02, 2.4 * plateau, 200):
        assert round_trip(mapped) == pytest.approx(mapped, abs=0.012)
    assert round_trip(plateau) == plateau


def test_every_station_row_is_explained_by_its_ss_and_s1():
    with (shipped.SOURCES / "sni2019_stations.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    stations = shipped.official()[np.arange(len(rows))]
    for key, table, mapped in ("sds", SNI_2019.fa, stations.ss), ("sd1", SNI_2019.fv, stations.s1):
        for soil in SOILS:
            published = [float(row[f"{key}_{soil.name.lower()}"]) for row in rows]
            assert 2 / 3 * table(soil, mapped) * mapped == pytest.approx(published, abs=0.008)


def test_the_attachment_marks_the_suspect_stations_and_has_null_for_unknown_pga():
    features = json.loads(shipped.pack("2019").read("official_points.geojson"))["features"]
    properties = [feature["properties"] for feature in features]

    assert len(features) == 863
    assert sum(each["pga"] is not None for each in properties) == 37
    suspect = {each["name"] for each in properties if not each["trusted"]}
    assert suspect == {"CERI", "SPSM", "PASI", "PCI", "SLPI"}
    assert features[-1]["geometry"]["coordinates"] == [103.616, -1.582]

from pathlib import Path

import numpy as np
import pytest

import hazard
from hazard.errors import InvalidInputError
from hazard.mapping.importing.importer import import_map
from hazard.mapping.importing.request import Request
from hazard.mapping.importing.return_periods import periods_stated_in
from hazard.standard.editions import SNI_2019
from tests.mapping.importing.fields import LATS, LONS, PLANE, geotiff, installed, sample
from tests.sites.synthetic import codes

pytestmark = pytest.mark.usefixtures("home")
CASES = Path(__file__).parent / "cases"


@pytest.mark.parametrize(
    ("years", "texts"),
    [
        (475, ["hazard_map-mean-475y", "PGA-0.1", "SA(1.0)~0.1", "ss_475", "RP475", "pga_10in50"]),
        (475, ["10% in 50 years", "PGA terlampaui 10 persen dalam 50 tahun", "poe=0.1", "10pc50"]),
        (500, ["Periode ulang 500 tahun", "pga_500th", "return_period 500.0", "PGA500"]),
        (1033, ["probabilitas 7% dalam 75 tahun"]),
        (100, ["PGA_T100", "ss_100th"]),
        (1000, ["PGA_T1000", "Ss T=1000"]),
        (2475, ["SA(0.2)-0.02", "2% in 50 years", "2,475-year", "pga_2pct_50yr"]),
        (2500, ["periode ulang 2.500 tahun"]),
        (
            None,
            [
                "ss_2019",
                "Peta Gempa 2017 tahun",
                "pga_500m",
                "ss_x1000",
                "ss_100",
                "50 %g",
                "0.475",
            ],
        ),
        (
            None,
            ["1% risk of collapse in 50 years", "investigation_time=50.0", "0,5 - 0,6", "475.2"],
        ),
    ],
)
def test_a_return_period_as_files_state_it(years, texts):
    request = Request(Path("map"), SNI_2019, {}, None, None, None, False)
    found = {text: next(map(round, periods_stated_in(request, text)), None) for text in texts}
    assert found == dict.fromkeys(texts, years)


@pytest.mark.parametrize(
    ("file", "cause"),
    [("hazard_map-mean-475y.csv", "about 475 years"), ("map.csv", "0.48 times")],
)
def test_a_map_for_475_years_needs_force_and_then_warns(tmp_path, file, cause):
    (path := tmp_path / file).write_bytes((CASES / "hazard_map-mean-475y.csv").read_bytes())
    with pytest.raises(InvalidInputError, match=cause) as refused:
        import_map(path, 2019)
    assert (refused.value.field, installed()) == ("force", [])
    assert import_map(path, 2019, force=True).to_dict("id")["caution"] == "other_return_period"
    assert "other_return_period" in codes(hazard.lookup(lat=-6.9, lon=107.6))
    assert "other_return_period" not in codes(hazard.lookup(lat=-7.8, lon=110.4))
    hazard.export_map(tmp_path / "out.geojson", layer="pga")
    assert "imported by force" in (tmp_path / "out.geojson").read_text()


@pytest.mark.parametrize(("edition", "factor"), [(2012, 0.5), (2019, 0.7), (2019, 1.6)])
def test_a_multiple_of_the_bundled_map_is_refused(tmp_path, edition, factor):
    lon, lat = (axis.ravel() for axis in np.meshgrid(LONS, LATS))
    ss = sample("ss", lon, lat, str(edition)).value.reshape(PLANE.shape)
    with pytest.raises(InvalidInputError, match="another return period"):
        import_map(geotiff(tmp_path / "ss.tif", ss * factor), edition)
    assert not import_map(geotiff(tmp_path / "ss.tif", ss), edition).pack.provenance.caution


def test_openquake_columns_with_their_probability():
    import_map(CASES / "sa-1s-with-poe-suffix.csv", 2019)
    found = [sample(name, 107.6, -6.9).value[0] for name in ("pga", "ss", "s1")]
    assert found == pytest.approx([0.517, 1.188, 0.506], abs=5e-4)


def test_the_years_of_a_probability_come_from_the_comment(tmp_path):
    text = (CASES / "sa-1s-with-poe-suffix.csv").read_text()
    (tmp_path / "map.csv").write_text(text.replace("time=50.0", "time=1.0"))
    with pytest.raises(InvalidInputError, match="about 49 years"):
        import_map(tmp_path / "map.csv", 2019)


def test_of_several_periods_the_editions_own_is_taken(tmp_path):
    names = ["SA(0.2)-0.1", "SA(0.2)-0.02"]
    import_map(geotiff(tmp_path / "map.tif", PLANE / 2, PLANE, descriptions=names), 2019)
    assert sample("ss", 106, -6).value == pytest.approx(0.7)


@pytest.mark.slow
def test_contours_in_the_unit_of_their_attribute():
    assert import_map(CASES / "cont_pga.json", 2019).pack.layer("pga").contours == (0.3, 0.4, 0.5)


def test_values_at_the_surface_are_no_bedrock_map(tmp_path):
    rows = [f"{107 + x / 10},{-7 + y / 10},0.55" for x in range(4) for y in range(4)]
    (path := tmp_path / "map.csv").write_text("\n".join(["lon,lat,PGA permukaan (g)", *rows]))
    with pytest.raises(InvalidInputError, match="ground surface") as refused:
        import_map(path, 2019)
    assert refused.value.field == "force"

import pytest
import shapely

from tests.mapping.importing.fields import PLANE, geotiff, plane, vectors

pytestmark = pytest.mark.usefixtures("home")
LOOKUP = ("lookup", "--lat", -7, "--lon", 107, "--json")


def test_import_list_look_up_and_remove(cli, tmp_path):
    file = geotiff(tmp_path / "map.tif", PLANE * 100)
    options = ("--layer", "ss", "--unit", "%g", "--name", "Jawa Barat", "--source", "Our survey.")
    imported = cli("maps", "import", file, "--edition", 2019, *options)
    assert "Installed 2019-jawa-barat" in imported.out
    assert "official points" in imported.out
    assert "2019-jawa-barat (imported), then sni2019 (estimated)" in cli("maps", "list").out
    listing = cli("maps", "list", "--json").json
    assert listing["precedence"]["2019"] == {
        "ss": ["2019-jawa-barat", "sni2019"],
        "s1": ["sni2019"],
        "pga": ["sni2019"],
        "tl": [],
    }
    assert listing["maps"][0]["source"].startswith("Our survey. Imported from map.tif")
    assert cli(*LOOKUP).json["hazard"]["ss"]["value"] == pytest.approx(plane(107, -7))
    assert cli("maps", "remove", "2019-jawa-barat").code == 0
    assert cli(*LOOKUP).json["hazard"]["ss"]["quality"] == "estimated"


@pytest.mark.parametrize("file", ["manifest.json", "ss.tif"])
def test_a_damaged_pack_stops_lookups_but_not_the_maps_commands(cli, tmp_path, home, file):
    cli("maps", "import", geotiff(tmp_path / "ss.tif", PLANE), "--edition", 2019)
    (home / "packs" / "2019-ss" / file).write_bytes(b"{")
    refused = cli(*LOOKUP)
    assert (refused.code, refused.out, refused.err.count("\n")) == (2, "", 1)
    listed = cli("maps", "list")
    assert listed.code == 0
    assert f"is damaged: {file}" in listed.out
    assert file in cli("maps", "list", "--json").json["maps"][0]["damage"]
    assert cli("maps", "import", tmp_path / "ss.tif", "--edition", 2019).code == 0
    assert cli("maps", "remove", "2019-ss").code == 0
    assert cli(*LOOKUP).json["hazard"]["ss"]["quality"] == "imported"


def test_faults_need_no_edition(cli, tmp_path):
    line = shapely.LineString([(107, -7.05), (107.5, -7.05)])
    file = vectors(tmp_path / "sesar.geojson", [line], name=["Contoh"], Mmax=[7.1], sliprate=[3])
    imported = cli("maps", "import", file, "--layer", "faults", "--json").json
    assert (imported["id"], imported["edition"]) == ("faults-sesar", None)
    assert imported["layers"]["faults"]["bounds"] == [107, -7.05, 107.5, -7.05]
    assert cli("maps", "list", "--json").json["faults"] == ["faults-sesar"]
    assert "faults-sesar (milik Anda" in cli("maps", "list", "--lang", "id").out
    assert "Contoh" in cli(*LOOKUP).out
    assert cli("maps", "remove", "faults-sesar", "--lang", "id").out == "faults-sesar dihapus.\n"
    assert "Contoh" not in cli(*LOOKUP).out


def test_a_refusal_and_an_import_in_indonesian(cli, tmp_path):
    words = ("maps", "import", geotiff(tmp_path / "ss_475th.tif", PLANE), "--edition", 2019)
    assert "sekitar 475 tahun" in (refused := cli(*words, "--lang", "id").err)
    assert "Dengan --force" in refused
    assert "0,700 sampai 1,295 g" in cli(*words, "--force", "--lang", "id").out


def test_an_export_of_the_estimate_says_so(cli, tmp_path):
    exported = cli("maps", "export", "-o", tmp_path / "ss.tif", "--layer", "ss")
    assert "ESTIMATE" in exported.out
    assert (tmp_path / "ss.tif").exists()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("import", "absent.tif", "--edition", 2019), "no such file"),
        (("import", ".", "--edition", 2019), "not a file"),
        (("import", "ss.tif"), "--edition"),
        (("import", "ss.tif", "--edition", 2020), "not an edition"),
        (("import", "ss.tif", "--edition", 2019, "--unit", "feet"), "not a unit"),
        (("remove", "sni2012"), "bundled"),
    ],
)
def test_bad_input_is_one_line(cli, words, cause):
    run = cli("maps", *words)
    assert (run.code, run.err.count("\n")) == (2, 1)
    assert cause in run.err

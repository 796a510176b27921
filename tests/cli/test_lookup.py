import subprocess
import sys

import pytest

import hazard
from hazard.text import named_by
from hazard_api.cli.naming import as_flag

PALEMBANG = ("--lat", "-2.99", "--lon", "104.76")


def test_json_is_the_library_result(cli):
    run = cli("lookup", *PALEMBANG, "--site-class", "SD", "--json")
    assert run.code == 0
    with named_by(as_flag):
        assert run.json == hazard.lookup(-2.99, 104.76, site_class="SD").to_dict()


def test_text_marks_an_estimate_and_shows_the_category(cli):
    out = cli("lookup", *PALEMBANG).out
    assert "ESTIMATE, not for final design" in out
    assert "Design category D" in out
    assert "ESTIMATE" not in cli("lookup", *PALEMBANG, "--edition", "2012").out


def test_indonesian_has_decimal_commas(cli):
    out = cli("lookup", "--ss", "0,3", "--s1", "0,25", "--site-class", "SD", "--lang", "id").out
    assert "0,312 g" in out
    assert "Kategori desain seismik D" in out


@pytest.mark.parametrize(
    "position",
    [
        ["--lat", "-2,99", "--lon", "104,76"],
        ["--lat", "2°59'24\" LS", "--lon", "104°45'36\" BT"],
        ["-2.99, 104.76"],
        ["-2.99", "104.76"],
        ["--where", "https://www.google.com/maps/@-2.99,104.76,15z"],
        ["--crs", "UTM 48S", "--lon", "473328", "--lat", "9669510"],
    ],
)
def test_positions_as_people_type_them(cli, position):
    site = cli("lookup", *position, "--json").json
    assert (site["lat"], site["lon"]) == pytest.approx((-2.99, 104.76), abs=1e-4)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["lookup"], "No position"),
        (["lookup", "--lat", "abc", "--lon", "104"], "abc"),
        (["lookup", "--lat", "104.76", "--lon", "-2.99"], "swapped"),
        (["lookup", *PALEMBANG, "--site-class", "S\nX"], "site class"),
        (["lookup", *PALEMBANG, "--edition", "2017"], "2019"),
        (["lookup", *PALEMBANG, "--sight-class", "SD"], "--sight-class"),
        (["lookup", "--ss", "big", "--s1", "0.2"], "--ss"),
        (["lookup", "--zone", "9", "--lang", "id"], "Wilayah gempa"),
        (["lookup", "--lat"], "--lat"),
        (["compare", *PALEMBANG, "--zone", "9"], "1 to 6"),
        (["lokup"], "lokup"),
    ],
)
def test_bad_input_is_one_line(cli, arguments, cause):
    run = cli(*arguments)
    assert (run.code, run.out, run.err.count("\n")) == (2, "", 1)
    assert cause in run.err


def test_no_result_exits_with_1_and_still_prints_json(cli):
    run = cli("lookup", "--lat", "3.14", "--lon", "101.69", "--json")
    assert (run.code, run.json["status"], run.json["design"]) == (1, "outside_indonesia", None)


def test_a_spectrum_that_the_edition_lacks_is_no_result(cli):
    run = cli("lookup", "--zone", "3", "--spectrum", "vertical")
    assert (run.code, run.out, "design spectrum only" in run.err) == (1, "", True)


def test_compare(cli):
    arguments = ["compare", "--lat", "-3.7942", "--lon", "102.2532", "--site-class", "SD"]
    own = ["--ss-2012", "1.131", "--s1-2012", "0.509"]
    ratios = cli(*arguments, *own, "--json").json["ratios"]
    assert list(ratios) == ["2019/2012", "2019/2002", "2012/2002"]
    assert ratios["2012/2002"]["sa_plateau"] == pytest.approx(0.790 / 0.90, abs=0.001)
    assert "2019: This is an estimate" in cli(*arguments).out


def test_compare_goes_on_without_a_2002_zone(cli):
    run = cli("compare", "--lat", -1.6, "--lon", 103.6)
    assert run.code == 0
    assert "2002: None of the installed zone maps" in run.out


def test_help_lists_every_command(cli):
    out = cli().out
    assert all(name in out for name in ("lookup", "compare", "batch", "serve", "maps", "records"))


@pytest.mark.slow
def test_a_lookup_loads_no_heavy_library():
    script = (
        "import sys; from hazard_api.cli import main;"
        "main(['lookup', '--lat', '-2.99', '--lon', '104.76']); print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    heavy = {"polars", "pandas", "scipy", "pyproj", "xarray", "matplotlib", "fastapi", "folium"}
    assert "rasterio" in loaded
    assert not heavy & set(loaded)

import pytest
from PIL import Image

from tests.mapping.digitising.plain_map import (
    COLOURS,
    CORNERS,
    HEAD,
    bands,
    points,
    save,
    stripes,
    zone_spec,
)

SITE = ("--lat", -1, "--lon", 112.2)  # the middle of the second stripe


def test_the_installed_grid_answers_lookups_where_it_has_data(cli, home, tmp_path):
    picture, spec = save(tmp_path)
    run = cli("maps", "digitise", picture, "--spec", spec)
    assert run.code == 0
    assert "point 4    0.0 pixels" in run.out
    assert "% of the land was read" in run.out
    ss = cli("lookup", *SITE, "--json").json["hazard"]["ss"]
    assert (ss["quality"], ss["low"], ss["high"]) == ("digitised", 0.2, 0.4)
    elsewhere = cli("lookup", "--lat", -6.2, "--lon", 106.8, "--json").json["hazard"]["ss"]
    assert elsewhere["quality"] != "digitised"
    (pack,) = (home / "packs").iterdir()
    assert {file.name for file in pack.iterdir()} == {"manifest.json", "spec.toml", "ss.tif"}


def test_installed_zones_answer_for_2002(cli, home, tmp_path):
    picture, spec = save(tmp_path, spec=zone_spec())
    assert cli("maps", "digitise", picture, "--spec", spec, "--json").json["pack"]
    zone = cli("lookup", *SITE, "--edition", 2002, "--json").json["hazard"]["zone"]
    assert (zone["value"], zone["quality"]) == (3, "digitised")


def test_a_dry_run_draws_original_beside_result_and_installs_nothing(cli, home, tmp_path):
    picture, spec = save(tmp_path, spec=HEAD + points(CORNERS[:3]) + bands())
    run = cli("maps", "digitise", picture, "--spec", spec, "--dry-run")
    assert "check nothing" in run.out
    assert not home.exists()
    with Image.open(tmp_path / "map-check.png") as check:
        row = [check.getpixel((x, check.height // 4))[:3] for x in range(check.width)]
    green, half = stripes().getpixel((60, 0)), len(row) // 2
    assert row[:half].count(green) == pytest.approx(row[half:].count(green), abs=5)
    assert row.count(green) > len(row) / 6


def test_from_a_pdf_by_way_of_a_starter(cli, home, tmp_path):
    pdf, spec = tmp_path / "standard.pdf", tmp_path / "zones.toml"
    Image.new("RGB", (9, 9)).save(pdf, save_all=True, append_images=[stripes()], resolution=200)
    start = ("maps", "digitise", pdf, "--spec", spec, "--starter", "zones", "--page", 2)
    assert cli(*start).code == 0
    with Image.open(tmp_path / "zones-page.png") as page:
        assert page.size == pytest.approx((200, 100), abs=1)
    assert "not filled in" in cli("maps", "digitise", pdf, "--spec", spec).err

    spec.write_text("page = 2\n" + zone_spec())
    assert "exists already" in cli(*start).err
    assert cli("maps", "digitise", pdf, "--spec", spec, "--json").json["share_read"] > 0.8


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((), "Name the picture"),
        (("absent.png",), "no such file"),
        (("map.png", "--check", "map.png"), "other than the picture"),
        (("map.png", "--check", "absent/check.png"), "folder does not exist"),
        (("--starter", "tl"), "no starter"),
    ],
)
def test_bad_input_is_one_line_and_changes_nothing(
    cli, home, tmp_path, monkeypatch, arguments, cause
):
    monkeypatch.chdir(tmp_path)
    before = {path: path.read_bytes() for path in save(tmp_path)}
    run = cli("maps", "digitise", "--spec", "map.toml", *arguments)
    assert (run.code, run.err.count("\n")) == (2, 1)
    assert cause in run.err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_refusal_writes_the_check_picture_and_speaks_indonesian(cli, home, tmp_path):
    picture, _ = save(tmp_path)
    run = cli("maps", "digitise", picture, "--edition", 2019, "--lang", "id")
    assert run.code == 2
    assert "Garis pantai Indonesia tidak ditemukan" in run.err
    assert "--spec" in run.err
    assert (tmp_path / "map-check.png").stat().st_size > 1000
    assert not home.exists()


def test_a_question_comes_with_a_spec_to_answer_it_in(cli, home, tmp_path):
    picture, spec = save(tmp_path, spec=points())
    run = cli("maps", "digitise", picture, "--spec", spec, "--edition", 2002)
    assert "6 zones, but 5 colours were found" in run.err
    found = tmp_path / "map-check.toml"
    text = found.read_text(encoding="utf-8")
    for zone, colour in enumerate(COLOURS, 2):
        text = text.replace(f'colour = "{colour}"', f'colour = "{colour}"\nzone = {zone}')
    found.write_text(text, encoding="utf-8")

    cli("maps", "digitise", picture, "--spec", spec, "--edition", 2002)
    assert found.read_text(encoding="utf-8") == text
    assert cli("maps", "digitise", picture, "--spec", found).code == 0
    assert cli("lookup", *SITE, "--edition", 2002, "--json").json["hazard"]["zone"]["value"] == 3

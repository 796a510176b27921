"""The store, sharing it, and the pasted address of the ministry's result page."""

import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

import hazard
from hazard.official import store

pytestmark = pytest.mark.usefixtures("ministry")

SITE, OTHER = (-2.99, 104.76), (-6.9, 107.6)
ADDRESS = (
    "https://rsa.ciptakarya.pu.go.id/2021/index.php"
    "?pga=0.5722&ss=1.3222&s1=0.5578&tl=6&kelas=0&range=6"
)
PASTED = {"ss": 1.3222, "s1": 0.5578, "pga": 0.5722, "tl": 6}


def test_typed_values_never_pass_for_official_ones(ministry):
    store.save_typed_values(*SITE, ss="0,9", s1=0.4)
    assert hazard.lookup(*SITE, official=True).hazard["ss"].value != 0.9
    assert ministry.asked == [SITE]
    assert [site.quality for site in hazard.list_stored_sites()] == ["official", "user"]
    assert hazard.remove_stored_site(*SITE, "user") == 1
    assert hazard.remove_stored_site(*SITE) == 1
    with pytest.raises(hazard.InvalidInputError, match="No values are stored"):
        hazard.remove_stored_site(*SITE)


@pytest.mark.parametrize("name", ["sites.csv", "sites.xlsx"])
def test_an_office_shares_its_store(ministry, cli, tmp_path, name):
    assert cli("official", "get", *SITE).code == 0
    store.save_typed_values(*OTHER, ss=1.2, s1=0.5)
    before = hazard.list_stored_sites()
    assert cli("official", "export", "-o", tmp_path / name).code == 0
    assert cli("official", "remove", "--all").code == 0
    assert cli("official", "list", "--json").json == {"sites": []}

    assert "added: 2" in cli("official", "import", tmp_path / name).out
    assert set(hazard.list_stored_sites()) == {replace(s, imported_from=name) for s in before}
    assert name in cli("lookup", *SITE, "--official").out
    assert ministry.asked == [SITE]
    assert hazard.import_stored_sites(tmp_path / name) == hazard.StoreImport(0, 2, ())


def test_a_changed_row_is_not_official_and_a_resaved_one_is(tmp_path):
    changed = hazard.official_values(*SITE)
    hazard.official_values(*OTHER)
    hazard.export_stored_sites(path := tmp_path / "sites.csv")
    store.remove_all_sites()
    head, *rows = path.read_text("utf-8-sig").replace(str(changed.ss), "0.25").splitlines()
    as_excel = [";".join(c.replace(".", ",") for c in row.split(",")[:6]) for row in rows]
    rows = [";".join([a, *b.split(",")[6:]]) for a, b in zip(as_excel, rows, strict=True)]
    path.write_text("\r\n".join([head.replace(",", ";"), *rows]), "cp1252")

    assert "was changed" in str(hazard.import_stored_sites(path).notes[-1])
    qualities = {(site.lat, site.lon): site.quality for site in hazard.list_stored_sites()}
    assert qualities == {SITE: "user", OTHER: "official"}


def test_an_import_replaces_nothing_and_adds_all_or_nothing(tmp_path):
    store.save_typed_values(*SITE, ss=0.3)
    hazard.export_stored_sites(path := tmp_path / "sites.csv")
    mine = store.save_typed_values(*SITE, ss=0.4)
    assert "differs" in str(hazard.import_stored_sites(path).notes[-1])
    path.write_text(path.read_text("utf-8") + "-7,110,1,,,,user,,\n-7,111,99,,,,user,,\n", "utf-8")
    with pytest.raises(hazard.UnreadableFileError, match="Row 4"):
        hazard.import_stored_sites(path)
    assert hazard.list_stored_sites() == [mine]


def test_a_later_format_and_a_damaged_store_are_left_alone():
    store.save_typed_values(*SITE, ss=0.3)
    with closing(sqlite3.connect(store.store_path())) as later:
        later.execute("PRAGMA user_version = 2")
    with pytest.raises(hazard.StoreError, match="Upgrade"):
        hazard.lookup(*SITE, official=True)
    store.store_path().write_bytes(b"not a database" * 100)
    with pytest.raises(hazard.StoreError, match="damaged"):
        hazard.list_stored_sites()
    assert hazard.lookup(*SITE).status == "ok"


@pytest.mark.parametrize(
    "arguments",
    [
        [ADDRESS, "--lat", SITE[0], "--lon", SITE[1]],
        [*SITE, ADDRESS],
        ["--where", f"{ADDRESS.replace('&', '&amp;')} -2,99; 104,76"],
    ],
)
def test_a_pasted_address_gives_typed_values_at_the_chosen_site(cli, ministry, arguments):
    answer = cli("lookup", *arguments, "--json").json
    assert answer["hazard"] == hazard.lookup(*SITE, **PASTED).to_dict()["hazard"]
    assert (answer["lat"], answer["lon"], answer["quality"]) == (*SITE, "user")
    assert ministry.visits == []


def test_a_pasted_address_is_for_2019_only():
    assert hazard.lookup(ADDRESS).design == hazard.lookup(**PASTED).design
    assert list(hazard.compare(ADDRESS).results) == ["2019"]
    results = hazard.compare(f"Palembang {ADDRESS}").results
    assert (results["2019"].quality, results["2012"].quality) == ("user", "digitised")


@pytest.mark.parametrize(
    ("address", "others", "cause"),
    [
        (ADDRESS, {"edition": 2012}, "2019 edition only"),
        (ADDRESS, {"ss": 1.0}, "differs"),
        (ADDRESS.partition("&")[0], {}, "quotation marks"),
        (ADDRESS.replace("1.3222", "0"), {}, "Ss is 0"),
        (ADDRESS + "&ss=1", {}, "two different"),
    ],
)
def test_a_pasted_address_that_cannot_be_used_says_why(address, others, cause):
    with pytest.raises(hazard.InvalidInputError, match=cause):
        hazard.lookup(address, **others)


def test_the_files_of_format_1_keep_opening(ministry):
    """Frozen copies, with made-up values. Never regenerate them."""
    cases, expected = Path(__file__).with_name("cases"), {"ss": 0.3, "s1": 0.25, "pga": 0.15}
    assert hazard.import_stored_sites(cases / "format-1.csv").added == 1
    assert hazard.official_values(*SITE).values == expected
    shutil.copy(cases / "format-1.sqlite", store.store_path())
    assert hazard.official_values(*SITE).values == expected
    assert ministry.visits == []

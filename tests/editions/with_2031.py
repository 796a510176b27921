"""Run by test_new_edition.py, where 2031 is a copy of 2019. It must give what 2019 gives."""

import json
import re
import shlex
from pathlib import Path

import pytest
from fastapi.testclient import TestClient

from hazard_api import cli
from hazard_api.http.app import create_app
from tests.mapping.digitising import plain_map

# On the plateau, on rock, with no TL: where 2019 has notices that 2012 has not.
SITE = "--lat -0.95 --lon 100.35 --site-class SB"
RECORD = "synthetic-record.csv"
AS_JSON = (
    f"lookup {SITE} --spectrum vertical",
    f"compare {SITE}",
    "soil borehole.csv",
    f"shear office.toml {SITE}",
    f"drift office.toml {SITE}",
    f"check office-check.toml {SITE}",
    f"component --component parapet --weight 12 --z 20 --h 20 {SITE}",
    f"records scale {RECORD} --period 1 {SITE}",
    f"records match {RECORD} --period 0.5 {SITE} -o matched-YEAR",
    f"return-period --years 475 --table pga-by-return-period.csv {SITE}",
    f"modal frame.toml {SITE}",
    f"history frame.toml {RECORD} {SITE}",
    f"ddbd frame.toml --drift 0.015 --yield-drift 0.01 {SITE}",
)
AS_FILES = (
    "batch sites.csv -o YEAR.xlsx",
    f"export {SITE} --format etabs -o YEAR.txt",
    f"export {SITE} --format png -o YEAR.png",
    f"export {SITE} --format svg --plot editions -o YEAR.svg",
    f"report {SITE} --lang id --building office-check.toml -o YEAR.html",
    "maps export --layer ss -o YEAR.tif",
)
WITHOUT_EDITION = {"official", "serve", "systems"}


def facts(value):
    """Every number and code in an answer, without the words, which name the edition."""
    if isinstance(value, dict):
        return {
            key.replace("2031", "2019"): inner if key in ("code", "verdict") else facts(inner)
            for key, inner in value.items()
        }
    if isinstance(value, list):
        return [facts(inner) for inner in value]
    return None if isinstance(value, str) else value


def run(command, year):
    return cli.main([*shlex.split(command.replace("YEAR", year)), "--edition", year])


def test_no_command_is_left_out():
    tried = {command.split()[0] for command in AS_JSON + AS_FILES}
    assert tried | WITHOUT_EDITION == set(cli._MODULE_OF)


@pytest.mark.parametrize("command", AS_JSON)
def test_answers(command, capsys):
    answers = []
    for year in ("2031", "2019"):
        assert run(command + " --json", year) == 0, capsys.readouterr().err
        answers.append(facts(json.loads(capsys.readouterr().out)))
    assert answers[0] == answers[1]
    assert run(command.replace("YEAR", "text"), "2031") == 0


@pytest.mark.parametrize("command", AS_FILES)
def test_files(command):
    assert run(command, "2031") == 0
    assert Path(command.split()[-1].replace("YEAR", "2031")).stat().st_size


@pytest.fixture(scope="module")
def client():
    with TestClient(create_app()) as client:
        yield client


def test_routes(client):
    site = {"lat": -0.95, "lon": 100.35, "site_class": "SB"}
    building = {"system": "SRPMK", "storeys": [{"height_m": 4, "weight_kn": 900}]}

    def answers(year):
        asked = site | {"edition": year}
        responses = [
            client.get("/v1/lookup", params=asked),
            client.post("/v1/batch", params={"edition": year}, json={"points": [site]}),
            client.post("/v1/shear", json={"site": asked, "building": building}),
            client.post("/v1/check", json={"site": asked, "building": building}),
            client.get(f"/v1/maps/{year}/ss/legend"),
        ]
        assert [response.status_code for response in responses] == [200] * len(responses)
        tile = client.get(f"/v1/maps/{year}/ss/tiles/5/25/16.png").content
        return [facts(response.json()) for response in responses], tile

    assert answers("2031") == answers("2019")
    assert "SNI 1726:2031" in client.get("/v1/report", params=site | {"edition": "2031"}).text
    assert "2031/2019" in client.get("/v1/compare", params=site).json()["ratios"]


def test_the_viewer_offers_it(client):
    page = client.get("/").text
    [config] = re.findall(r'<script[^>]*type="application/json"[^>]*>(.*?)</script>', page, re.S)
    editions = json.loads(config)["editions"]
    assert editions["2031"]["title"] == "SNI 1726:2031"
    assert editions["2031"]["layers"] == editions["2019"]["layers"]


def test_a_map_is_imported_for_it():
    assert run("maps export --layer s1 -o YEAR-s1.tif", "2031") == 0
    assert run("maps import YEAR-s1.tif", "2031") == 0


def test_a_picture_is_digitised_for_it(tmp_path, capsys):
    picture, spec = plain_map.save(tmp_path, spec=plain_map.SPEC.replace("2019", "2031"))
    assert cli.main(["maps", "digitise", str(picture), "--spec", str(spec)]) == 0
    capsys.readouterr()
    assert run("lookup --lat -1 --lon 112.2 --json", "2031") == 0
    assert json.loads(capsys.readouterr().out)["hazard"]["ss"]["quality"] == "digitised"

"""Every front end carries every field of a `SiteRequest`."""

import inspect
from dataclasses import fields
from pathlib import Path
from unittest import mock

import polars as pl
import pytest
import typer
from fastapi.testclient import TestClient

import hazard
from hazard.sites.options import SiteRequest
from hazard_api import cli as commands
from hazard_api.http.app import create_app
from scripts.stand_in import standing_in

FIELDS = {field.name for field in fields(SiteRequest)}
SITE = {"lat": -2.987, "lon": 104.761}
# A value for each field that changes the answer, and the other fields that it is given with.
CASES = {
    "lat": (-3.2, SITE),
    "lon": (104.2, SITE),
    "where": ("Padang", {"ss": 0.5, "s1": 0.3}),
    "crs": ("UTM 47S", {"lat": 9669000, "lon": 873000, "crs": "UTM 48S"}),
    "code_scheme": ("bps", {"where": "11.01", "code_scheme": "kemendagri"}),
    "edition": ("2012", SITE),
    "site_class": ("SC", SITE),
    "vs30": (400, SITE),
    "soil_log": (Path(__file__).parents[2] / "docs/example/borehole.csv", SITE),
    "risk": ("IV", SITE),
    "method": ("nearest", SITE),
    "conservative": (True, SITE),
    "official": (True, SITE),
    "ss": (0.9, SITE),
    "s1": (0.4, SITE),
    "pga": (0.3, SITE),
    "tl": (12, SITE),
    "zone": (4, SITE),
}
pytestmark = pytest.mark.usefixtures("client")
OWN_VALUES = {"ss", "s1", "pga", "tl"}


@pytest.fixture(scope="module")
def client():
    """Its workers share the store, which has the official values of `SITE`."""
    with standing_in(), mock.patch("hazard.official.pacing.PAUSE_SECONDS", 0):
        hazard.official_values(**SITE)
        with TestClient(create_app()) as client:
            yield client


def arguments_of(name):
    value, others = CASES[name]
    return others | {name: value}


def figures(answer):
    """Each front end words its notices in its own way."""
    return answer | {"notices": [notice["code"] for notice in answer["notices"]]}


def flag(name):
    return "--" + name.replace("_", "-")


@pytest.mark.parametrize("name", sorted(FIELDS))
def test_a_lookup_gives_one_answer_by_every_way_in(name, cli, client):
    arguments = arguments_of(name)
    expected = figures(hazard.lookup(**arguments).to_dict())
    assert expected != figures(hazard.lookup(**CASES[name][1]).to_dict())
    words = [flag(key) + ("" if value is True else f"={value}") for key, value in arguments.items()]
    answers = [cli("lookup", *words, "--json").json]
    if name != "edition":
        answers.append(cli("compare", *words, "--json").json["editions"][expected["edition"]])
    if name != "soil_log":  # a query string cannot hold a file
        answers.append(client.get("/v1/lookup", params=arguments).json())
    if name not in ("edition", "soil_log"):
        compared = client.get("/v1/compare", params=arguments).json()
        answers.append(compared["editions"][expected["edition"]])
    for answer in answers:
        assert figures(answer) == expected


@pytest.mark.parametrize("name", sorted(FIELDS - {"soil_log"}))
def test_arrays_and_tables_give_that_answer_too(name):
    arguments = arguments_of(name)
    site = hazard.lookup(**arguments)
    arguments.setdefault("edition", site.edition)
    if name not in ("where", "crs", "code_scheme"):  # arrays are of degrees
        assert hazard.evaluate(**arguments).site(0) == site
    in_cells = arguments.keys() & {"lat", "lon", "where", "vs30", *OWN_VALUES}
    table = pl.DataFrame({key: [arguments.pop(key)] for key in in_cells})
    table = hazard.evaluate_table(table, **arguments)
    for column in ("am",) if name == "zone" else ("sds", "sd1", "pgam", "ie"):
        assert table[column].item() == getattr(site.design, column)


def test_the_library_takes_no_argument_that_the_request_would_drop():
    assert inspect.signature(hazard.lookup).parameters.keys() == FIELDS | {"atlas"}
    assert inspect.signature(hazard.evaluate).parameters.keys() <= FIELDS | {"atlas"}


def test_every_command_that_takes_a_site_has_every_flag():
    def leaves(command):
        children = getattr(command, "commands", {}).values()
        return [leaf for child in children for leaf in leaves(child)] or [command]

    program = typer.main.get_command(commands._app_of(commands._MODULE_OF.values()))
    flags = {each.name: {o for p in each.params for o in p.opts} for each in leaves(program)}
    with_site = {name: has for name, has in flags.items() if {"--lat", "--risk"} <= has}
    assert len(with_site) >= 12
    for name, has in with_site.items():
        assert set(map(flag, FIELDS)) - has == set(), name
    of_rows = {"lat", "lon", "where", "vs30", "soil_log", *OWN_VALUES}
    assert set(map(flag, FIELDS - of_rows)) <= flags["batch"]


def test_every_route_that_takes_a_site_has_every_field(client):
    document = client.get("/openapi.json").json()
    operations = [each for path in document["paths"].values() for each in path.values()]
    takers = [{p["name"] for p in each.get("parameters", ())} for each in operations]
    takers += [
        set(each.get("properties", ())) for each in document["components"]["schemas"].values()
    ]
    with_site = [names for names in takers if {"where", "method"} <= names]
    assert len(with_site) >= 6
    for names in with_site:
        assert FIELDS - names <= {"soil_log", "edition"}
    [batch] = [names for names in takers if {"fix_positions", "method"} <= names]
    assert FIELDS - batch <= {"lat", "lon", "where", "vs30", "soil_log", *OWN_VALUES}

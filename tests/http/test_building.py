import json
import tomllib

import pytest

import hazard
from hazard_api.http.answers import answer as model_of
from hazard_api.http.routes.building import Systems, WorkbookCheckOut
from tests.building.samples import BOREHOLE, EXAMPLE, OFFICE
from tests.http.checks import problem

BUILDING = tomllib.loads(OFFICE.read_text(encoding="utf-8"))
SITE = {"ss": 0.3, "s1": 0.25, "site_class": "SD"}
FLAGS = ("--ss", 0.3, "--s1", 0.25, "--site-class", "SD")
LOG = {"layers": [{"top": 0, "bottom": 20, "n": 12}]}


def without_sites(text):
    """The lookup inside an answer has tests of its own."""
    return json.loads(text, object_hook=lambda part: part | {"site": None})


def answer(response, model):
    """The body, once it is known to hold exactly what the documented model holds."""
    assert response.status_code == 200, response.text
    documented = model.model_validate_json(response.text).model_dump_json(exclude_unset=True)
    assert without_sites(documented) == without_sites(response.text)
    return response.json()


@pytest.mark.parametrize(
    ("route", "site", "model", "command"),
    [
        ("shear", SITE, model_of(hazard.LateralForce), ("shear", *FLAGS)),
        ("shear", {"zone": 3}, model_of(hazard.LateralForce), ("shear", "--zone", 3)),
        ("check", SITE, model_of(hazard.BuildingCheck), ("check", *FLAGS)),
        ("drift", SITE, model_of(hazard.DriftCheck), ("drift", *FLAGS)),
        (
            "shear/compare",
            SITE | {"zone": 2},
            model_of(hazard.ShearComparison),
            ("shear", *FLAGS, "--zone", 2, "--compare"),
        ),
    ],
)
@pytest.mark.slow
def test_the_service_and_the_command_agree(client, cli, route, site, model, command):
    response = client.post(f"/v1/{route}?lang=id", json={"site": site, "building": BUILDING})
    assert answer(response, model) == cli(*command, OFFICE, "--json", "--lang", "id").json


def test_soil_and_systems_agree_with_the_command(client, cli):
    printed = cli("soil", BOREHOLE, "--json").json
    assert (
        answer(
            client.post("/v1/soil", json={"layers": printed["layers"]}),
            model_of(hazard.SoilClassification),
        )
        == printed
    )
    assert answer(client.get("/v1/systems"), model_of(Systems)) == cli("systems", "--json").json


def test_a_log_stands_in_for_the_class_and_the_building_sets_the_risk(client):
    body = {"site": {"ss": 0.3, "s1": 0.25}, "building": BUILDING | {"risk": "IV"}, "soil_log": LOG}
    force = client.post("/v1/shear", json=body).json()
    assert (force["site"]["site_class"], force["figures"]["ie"]["value"]) == ("SE", 1.5)
    assert "log_short" in [notice["code"] for notice in force["notices"]]


@pytest.mark.parametrize("route", ["soil", "shear", "shear/compare", "drift", "check", "component"])
def test_the_documented_example_works(client, route):
    document = client.get("/openapi.json").json()
    body = document["paths"][f"/v1/{route}"]["post"]["requestBody"]["content"]["application/json"]
    [example] = document["components"]["schemas"][body["schema"]["$ref"].split("/")[-1]]["examples"]
    assert client.post(f"/v1/{route}", json=example).status_code == 200


@pytest.mark.parametrize(
    ("change", "code", "words"),
    [
        ({"building": BUILDING | {"perod_s": 1}}, "invalid_input", "building.perod_s"),
        ({"building": BUILDING | {"system": "tent"}}, "invalid_input", "not a structural system"),
        ({"building": BUILDING | {"system": {"r": 5}}}, "invalid_input", "omega0 is required"),
        ({"building": BUILDING | {"storeys": [{"height_m": 3500}]}}, "invalid_input", "height_m"),
        ({"site": SITE | {"risk": "IV"}}, "invalid_input", "risk category II"),
        ({"site": SITE | {"site_class": "SF"}}, "no_result", "site-specific"),
        ({"soil_log": "docs/example/borehole.csv"}, "invalid_input", "JSON object"),
        (
            {"soil_log": {"layers": [{"top": 0, "bottom": 9, "vs": 0.2}]}},
            "invalid_input",
            "layers[0]",
        ),
    ],
)
def test_a_fault_is_a_problem_that_names_it(client, change, code, words):
    response = client.post("/v1/shear", json={"site": SITE, "building": BUILDING} | change)
    assert (response.status_code, response.json()["code"]) == (422, code)
    assert words in response.json()["detail"]


def test_an_edition_in_the_query_is_not_silently_ignored(client):
    response = client.post("/v1/shear?edition=2012", json={"site": SITE, "building": BUILDING})
    assert (response.status_code, response.json()["field"]) == (422, "edition")


@pytest.mark.parametrize("typed", ["6.500", "6,500"])
def test_a_weight_that_may_be_thousands_is_refused(client, typed):
    building = {"system": "SRPMK", "storeys": [{"height_m": "3.600", "weight_kn": typed}]}
    response = client.post("/v1/shear", json={"site": SITE, "building": building})
    assert "6.5 or 6500" in problem(response, 422, "building.storeys[0].weight_kn")


@pytest.mark.slow
def test_an_uploaded_workbook_is_checked_and_given_back_as_a_building(client, cli):
    workbook = EXAMPLE / "etabs.xlsx"
    files = {"file": workbook.read_bytes(), "details": b'risk = "III"'}
    response = client.post("/v1/check/file", files=files, data=SITE | {"system": "SRPMK"})
    checked = answer(response, WorkbookCheckOut)
    printed = cli("check", workbook, *FLAGS, "--system", "SRPMK", "--risk", "III", "--json").json
    again = client.post("/v1/check", json={"site": SITE, "building": checked["building"]}).json()
    assert checked["checks"] == printed["checks"] == again["checks"]
    assert "system" in problem(client.post("/v1/check/file", files=files, data=SITE), 422, "system")


@pytest.mark.slow
def test_a_workbook_takes_several_cases_and_a_refusal_lists_what_is_missing(client):
    files, cases = {"file": (EXAMPLE / "model.xlsx").read_bytes()}, {"case_x": ["RSX+E", "RSX-E"]}
    refused = client.post("/v1/check/file", files=files, data=SITE | cases).json()
    assert [each["key"] for each in refused["missing"]][:2] == ["system", "accidental_torsion"]
    files["details"] = (EXAMPLE / "details.toml").read_bytes()
    checked = client.post("/v1/check/file", files=files, data=SITE | cases).json()
    assert (checked["verdict"], len(checked["building"]["x"]["other_cases"])) == ("passes", 1)


def test_a_components_force(client, cli):
    given = {"weight": 10, "z": 20, "h": 20, "component": "parapet"}
    force = answer(
        client.post("/v1/component", json={"site": SITE, **given}), model_of(hazard.ComponentForce)
    )
    flags = (word for key, value in given.items() for word in (f"--{key}", value))
    assert force["figures"] == cli("component", *FLAGS, *flags, "--json").json["figures"]
    assert force["figures"]["fp"]["value"] == pytest.approx(1.2 * 0.312 * 10)

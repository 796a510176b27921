import json
import re
import shutil
from pathlib import Path

import pytest
from fastapi.testclient import TestClient

import hazard
import hazard_data
from hazard.errors import InvalidInputError, PackError
from hazard_api.http.app import create_app
from hazard_api.http.queries import LookupQuery
from hazard_api.http.responses import Json, attachment
from hazard_api.http.settings import Settings
from tests.http.checks import problem

JSON = {"Content-Type": "application/json"}
DOCS = Path(__file__).parents[2] / "docs"


@pytest.fixture(scope="module")
def strict():
    """Small limits, one allowed origin, and routes that stand for any other."""
    settings = Settings(max_body_mb=0.01, max_upload_mb=0.02, cors_origins=("https://a.example",))
    app = create_app(settings)

    @app.post("/echo")
    def echo(sites: list[LookupQuery]):
        return len(sites)

    @app.get("/broken/{kind}")
    def broken(kind: str):
        raise (PackError if kind == "pack" else RuntimeError)("/secret/folder")

    with TestClient(app, raise_server_exceptions=False) as client:
        yield client


def operations(client):
    paths = client.get("/openapi.json").json()["paths"]
    return [(method, path, paths[path][method]) for path in paths for method in paths[path]]


def test_health(client):
    assert client.get("/healthz").json()["status"] == "ok"
    assert client.head("/healthz").status_code == 200


def test_place_search_lists_the_city_first_and_credits_its_source(client):
    answer = client.get("/v1/places?q=palem&limit=3").json()
    first = answer["places"][0]
    assert (first["name"], round(first["lat"]), round(first["lon"])) == ("Palembang", -3, 105)
    assert len(answer["places"]) <= 3
    assert "GeoNames" in answer["source"]
    problem(client.get("/v1/places"), 422, "q")


@pytest.mark.slow
def test_maps_show_provenance_with_the_users_own_first(home):
    shutil.copytree(hazard_data.PACKS / "sni2012", home / "packs" / "mine")
    response = TestClient(create_app()).get("/v1/maps")
    own, *bundled = response.json()["maps"]
    assert (own["id"], own["bundled"], own["layers"]["ss"]["unit"]) == ("mine", False, "g")
    assert [pack["edition"] for pack in bundled] == ["2019", "2012", "2002"]
    assert all(pack["bundled"] and pack["source"] and pack["accuracy"] for pack in bundled[:2])
    assert str(home) not in response.text


@pytest.mark.slow
def test_a_server_that_is_given_its_maps_keeps_them(home):
    shutil.copytree(hazard_data.PACKS / "sni2012", home / "packs" / "mine")
    client = TestClient(create_app(atlas=hazard.installed_atlas()))
    shutil.rmtree(home)
    assert client.get("/v1/maps").json()["maps"][0]["id"] == "mine"
    assert client.get("/v1/lookup?where=Padang&edition=2012").json()["status"] == "ok"


def test_unknown_routes_and_methods_are_problems(client):
    assert "/docs" in problem(client.get("/v2/lookup"), 404, code="not_found")
    assert "tidak ditemukan" in problem(client.get("/nothing?lang=id"), 404)
    refused = client.post("/v1/lookup")
    problem(refused, 405)
    assert refused.headers["allow"] == "GET"
    assert client.put("/v1/report").headers["allow"] == "GET, POST"


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["pack", "bug"])
def test_the_servers_own_faults_reveal_nothing(strict, kind):
    assert "secret" not in problem(strict.get(f"/broken/{kind}"), 500, code="server_error")


@pytest.mark.parametrize(
    ("body", "status", "field", "words"),
    [
        (b"[{", 422, "body", "not valid JSON"),
        (b'[{"where": "\xff"}]', 400, None, "UTF-8"),
        (b"[" * 5000, 400, None, "cannot be read"),
        (b'[{}, {"ss": NaN}]', 422, "[1].ss", "must be a number"),
        (b'[{"ss": true}]', 422, "[0].ss", "not a number"),
        (b'[{"soil": "SD"}]', 422, "[0].soil", "not a known field"),
        (b'[{"\\ud800": 1}]', 422, ..., ""),
        (b"[3]", 422, "[0]", "JSON object"),
    ],
)
def test_a_bad_body_is_a_problem(strict, body, status, field, words):
    assert words in problem(strict.post("/echo", content=body, headers=JSON), status, field)


@pytest.mark.slow
def test_every_route_that_takes_a_body_limits_it(strict):
    paths = [path for method, path, _ in operations(strict) if method == "post"]
    assert "/echo" in paths
    for path in paths:
        response = strict.post(path, content=b" " * 30_000, headers=JSON)
        assert re.search(r"limit of 0.0[12] MB", problem(response, 413, "body", "limit_exceeded"))


def test_a_body_of_undeclared_length_is_counted(strict):
    def post(size):
        return strict.post("/echo", content=iter([b"[", b" " * size, b"]"]), headers=JSON)

    assert post(10_000).json() == 0
    problem(post(11_000), 413)


def test_cors_is_off_by_default(client):
    headers = client.get("/healthz", headers={"Origin": "https://a.example"}).headers
    assert "access-control-allow-origin" not in headers


def test_cors_admits_the_listed_origins_only_and_covers_errors(strict):
    def allowed(origin, method="GET", path="/healthz", content=None, **headers):
        response = strict.request(
            method, path, content=content, headers={"Origin": origin, **headers}
        )
        return response.headers.get("access-control-allow-origin") == origin

    preflight = {"Access-Control-Request-Method": "POST"}
    assert allowed("https://a.example")
    assert allowed("https://a.example", "OPTIONS", "/v1/batch", **preflight)
    assert allowed("https://a.example", path="/v1/lookup?lat=x")
    assert allowed("https://a.example", "POST", "/echo", b" " * 30_000)
    assert not allowed("https://b.example")


def test_settings_come_from_the_environment(monkeypatch):
    monkeypatch.setenv("SNI_HAZARD_MAX_ROWS", "1000")
    monkeypatch.setenv("SNI_HAZARD_MAX_UPLOAD_MB", "0.5")
    monkeypatch.setenv("SNI_HAZARD_CORS_ORIGINS", "https://A.example/, http://localhost:3000")
    origins = ("https://a.example", "http://localhost:3000")
    expected = Settings(max_rows=1000, max_upload_mb=0.5, cors_origins=origins)
    assert Settings.from_environment() == expected


@pytest.mark.parametrize(
    ("name", "value"),
    [("MAX_ROWS", "500.000"), ("MAX_ROWS", "0"), ("MAX_BODY_MB", "nan"), ("CORS_ORIGINS", "a.id")],
)
def test_a_bad_setting_is_named(monkeypatch, name, value):
    monkeypatch.setenv(f"SNI_HAZARD_{name}", value)
    with pytest.raises(InvalidInputError, match=f"SNI_HAZARD_{name}"):
        Settings.from_environment()


def test_json_has_no_nan():
    assert json.loads(Json([float("nan"), float("inf"), 1.5]).body) == [None, None, 1.5]


def test_a_download_name_stays_inside_its_header():
    [header] = attachment('../é"\r\nSet-Cookie: a.csv').values()
    assert re.fullmatch(r"attachment; filename=\"[\w.-]+\"; filename\*=UTF-8''[\w.%-]+", header)


def test_every_operation_is_named_once_and_documents_problems(client):
    listed = operations(client)
    assert len({operation["operationId"] for *_, operation in listed}) == len(listed)
    for _, path, operation in listed:
        if operation.get("parameters"):
            assert list(operation["responses"]["422"]["content"]) == ["application/problem+json"], (
                path
            )


def test_schemas_have_readable_names_and_former_names_are_only_copies(client):
    document = client.get("/openapi.json")
    schemas = document.json()["components"]["schemas"]
    used = set(re.findall(r"#/components/schemas/([\w-]+)", document.text))
    assert [name for name in used if not name.isalnum() or "deprecated" in schemas[name]] == []
    assert schemas["StoreyIn"]["properties"] == schemas["Storey"]["properties"]


def test_the_manual_lists_every_route_and_setting(client):
    manual = (DOCS / "api.md").read_text(encoding="utf-8")
    routes = [f"{method.upper()} {path}" for method, path, _ in operations(client)]
    assert [route for route in routes if f"`{route}`" not in manual] == []
    deployment = (DOCS / "deployment.md").read_text(encoding="utf-8")
    assert [name for name in vars(Settings()) if name.upper() not in deployment] == []


@pytest.mark.slow
def test_the_docs_page_works_without_a_network(browser, live_url):
    with browser.new_context() as context:
        page, outside = context.new_page(), []
        page.route(
            lambda url: not url.startswith(live_url),
            lambda route: (outside.append(route.request.url), route.abort()),
        )
        page.goto(f"{live_url}/docs")
        page.locator("[data-path='/v1/lookup']").click()
        page.get_by_role("button", name="Try it out").click()
        page.get_by_role("button", name="Execute").click()
        assert '"status": "ok"' in page.locator(".live-responses-table").inner_text()
    assert outside == []

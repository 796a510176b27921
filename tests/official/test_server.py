"""The server asks only for its own viewer, and never in a worker."""

import threading
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

import pytest
from fastapi.testclient import TestClient

import hazard
from hazard.official import store
from hazard_api.http.app import create_app
from hazard_api.http.settings import Settings
from scripts.stand_in import Reply, standing_in

OURS = "http://127.0.0.1:8000"
VIEWER = {"Origin": OURS}
SITE = {"lat": -2.99, "lon": 104.76}
OFFICIAL = SITE | {"official": True}
BUILDING = {"system": "SRPMK", "storeys": [{"height_m": 3.6, "weight_kn": 6500, "count": 3}]}
REQUESTS = [
    ("GET", "/v1/lookup", {"params": OFFICIAL}),
    ("GET", "/v1/compare", {"params": OFFICIAL}),
    ("GET", "/v1/export/csv", {"params": OFFICIAL}),
    ("POST", "/v1/shear", {"json": {"site": OFFICIAL, "building": BUILDING}}),
    ("POST", "/v1/batch?official=true", {"json": {"points": [SITE]}}),
    ("POST", "/v1/batch?official=true", {"files": {"file": ("a.csv", b"lat,lon\n-2.99,104.76")}}),
    ("POST", "/v1/official", {"json": SITE}),
]


@pytest.fixture(scope="module")
def served():
    with standing_in() as ministry, mock.patch("hazard.official.pacing.PAUSE_SECONDS", 0):
        app = create_app(Settings(install_origins=(OURS,), max_running_batches=1))
        with TestClient(app, base_url=OURS) as client:
            yield ministry, client


@pytest.fixture
def ministry(served):
    store.remove_all_sites()
    served[0].visits.clear()
    served[0].answer = lambda *_: None
    return served[0]


@pytest.fixture
def client(served, ministry):
    return served[1]


@pytest.mark.parametrize(("method", "path", "content"), REQUESTS)
def test_only_the_viewer_makes_the_server_ask(client, ministry, method, path, content):
    strangers = [
        {},
        {"Origin": "http://other.invalid"},
        {"Origin": "http://rebound.invalid:8000", "Host": "rebound.invalid:8000"},
        VIEWER | {"X-Forwarded-For": "192.0.2.1"},
    ]
    for headers in strangers:
        assert client.request(method, path, headers=headers, **content).status_code == 403
    assert ministry.visits == []

    answer = client.request(method, path, headers=VIEWER, **content)
    assert answer.status_code == 200
    assert ministry.address in answer.text
    assert ministry.asked == [(-2.99, 104.76)]


def test_a_server_that_installs_no_maps_asks_nothing(ministry):
    public = TestClient(create_app(Settings()), base_url=OURS, headers=VIEWER)
    store.save_typed_values(**SITE, ss=1)
    assert public.post("/v1/official", json=SITE).status_code == 403
    assert public.put("/v1/official", json=SITE | {"ss": 2}).status_code == 403
    assert public.delete("/v1/official", params=SITE).status_code == 403
    assert public.get("/v1/official").json() == {"may_ask": False, "sites": []}
    assert ministry.visits == []


def test_stored_values_need_no_guard(client, ministry):
    hazard.official_values(**SITE)
    assert client.get("/v1/lookup", params=OFFICIAL).json()["quality"] == "official"
    saved = client.put("/v1/official", json=SITE | {"ss": "0,4"}, headers=VIEWER).json()
    assert (saved["ss"], saved["quality"]) == (0.4, "user")
    assert client.delete(
        "/v1/official", params=SITE | {"quality": "official"}, headers=VIEWER
    ).is_success
    assert client.get("/v1/official").json() == {"may_ask": True, "sites": [saved]}


def test_a_failure_is_a_502_for_a_site_and_a_warning_in_a_list(client, ministry):
    hazard.official_values(-7, 110)
    ministry.answer = lambda *_: Reply('{"pga": 0, "ss": 0, "s1": 0}')
    problem = client.get("/v1/lookup", params=OFFICIAL, headers=VIEWER).json()
    assert (problem["status"], problem["code"]) == (502, "official_unavailable")
    points = {"points": [SITE, {"lat": -7, "lon": 110}], "official": True}
    failed, stored = client.post("/v1/batch", json=points, headers=VIEWER).json()["rows"]
    assert (failed["is_estimate"], stored["is_estimate"]) == (True, False)
    assert "zero or nothing" in failed["warning"]


def test_waiting_on_the_ministry_holds_no_worker(client, ministry):
    hazard.official_values(-7, 110)
    arrived, released = threading.Event(), threading.Event()
    ministry.answer = lambda *_: arrived.set() or (released.wait(25) and None)
    with ThreadPoolExecutor(4) as threads:
        questions = [OFFICIAL | {"lat": -3 - step / 10} for step in range(4)]
        waiting = [
            threads.submit(client.get, "/v1/lookup", params=each, headers=VIEWER)
            for each in questions
        ]
        assert arrived.wait(60)
        stored = {"lat": -7, "lon": 110, "official": True}
        for path, query in [("/v1/lookup", SITE), ("/v1/compare", SITE), ("/v1/lookup", stored)]:
            assert client.get(path, params=query).status_code == 200
        assert not any(each.done() for each in waiting)
        released.set()
    assert [each.result().json()["quality"] for each in waiting] == ["official"] * 4

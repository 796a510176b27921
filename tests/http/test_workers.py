"""The bounds of the worker pool. No test here depends on speed."""

import os
import socket
import tempfile
import time
from contextlib import ExitStack, contextmanager
from urllib.parse import urlsplit

import httpx2
import psutil
import pytest

from hazard.atlas.atlas import Atlas
from hazard_api.http.app import create_app
from hazard_api.http.settings import Settings
from tests.http import jobs
from tests.http.checks import problem
from tests.http.live import serving

pytestmark = pytest.mark.slow


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@contextmanager
def service(**settings):
    app = create_app(Settings(**settings), Atlas([]))
    app.include_router(jobs.router)
    with serving(app) as url, httpx2.Client(base_url=url, trust_env=False, timeout=60) as http:
        yield http


@pytest.fixture(scope="module")
def http():
    with service(max_batches=2, max_running_batches=1) as http:
        yield http


@contextmanager
def posting(url, path, body=b"", length=None, name="job"):
    """A connection that has sent a request's head and `body`, and is closed at the end."""
    address = urlsplit(str(url))
    head = (
        f"POST {path} HTTP/1.1\r\nHost: test\r\nContent-Type: application/json\r\n"
        f"X-Job-Name: {name}\r\nContent-Length: {length or len(body)}\r\n\r\n"
    )
    with socket.create_connection((address.hostname, address.port), timeout=60) as connection:
        connection.sendall(head.encode() + body)
        yield connection


def test_long_jobs_queue_stall_nothing_else_and_end_with_their_clients(http, tmp_path):
    spin = f"/spin?folder={tmp_path}"
    with posting(http.base_url, spin, name="first"):
        eventually(lambda: jobs.spinning(tmp_path))
        with posting(http.base_url, spin, name="second"):
            eventually(lambda: http.get("/v1/jobs/second").json().get("state") == "waiting")
            progress = http.get("/v1/jobs/first?lang=id").json()
            assert progress == {"state": "running", "fraction": 0.25, "step": "Berputar"}
            assert http.get("/v1/lookup?ss=0.3&s1=0.2").json()["status"] == "ok"
            assert http.post("/short", json={"ss": "0,5"}).json()["ss"] == 0.5
            refused = http.post("/long")
            problem(refused, 429, code="busy")
            assert int(refused.headers["retry-after"]) > 0
    eventually(lambda: http.get("/v1/jobs/first").status_code == 404)
    eventually(lambda: not jobs.spinning(tmp_path))


def test_a_spare_worker_starts_beside_a_long_job(tmp_path):
    with service() as http, posting(http.base_url, f"/spin?folder={tmp_path}"):
        eventually(lambda: jobs.spinning(tmp_path))
        [busy] = (psutil.Process(int(mark.stem)) for mark in tmp_path.glob("*.pid"))

        def of_this_server():
            children = psutil.Process().children()
            return [each for each in children if each.cmdline() == busy.cmdline()]

        eventually(lambda: len(of_this_server()) == 2)


def test_a_worker_is_another_process_and_is_used_again(http):
    workers = {http.post("/long").headers["x-process"] for _ in range(3)}
    assert len(workers) == 1
    assert str(os.getpid()) not in workers


def test_a_large_answer_arrives_whole(http):
    assert http.post("/long?size=3000000").content == b"x" * 3_000_000


def test_a_form_keeps_every_file_and_field(http):
    files = [("a", ("../x.txt", b"1")), ("a", ("x.txt", b"2")), ("b", ("NUL.csv", b"3"))]
    answer = http.post("/files", files=files, data={"one": "1", "two": ["1", "2"]}).json()
    sent = {"a": [["x.txt", "1"], ["x.txt", "2"]], "b": [["_NUL.csv", "3"]]}
    assert answer == sent | {"one": "1", "two": ["1", "2"]}


def test_a_body_is_checked_in_the_worker(http):
    assert "not a number" in problem(http.post("/short", json={"ss": "x"}), 422, "ss")
    as_json = {"Content-Type": "application/json"}
    problem(http.post("/short", content=b"{", headers=as_json), 422, "body")
    problem(http.post("/short", content=b"{}", headers={"Content-Type": "text/plain"}), 422, "body")


def test_arguments_are_named_as_the_client_asks(http):
    assert problem(http.post("/fail?how=input"), 422) == "Give `ss`, or `unit=gal`."
    in_words = problem(http.post("/fail?how=input&wording=viewer"), 422)
    assert in_words.startswith("Give Ss, or")
    assert "`" not in in_words


def test_a_crash_costs_only_its_own_job(http):
    problem(http.post("/fail?how=crash"), 422, code="unreadable_file")
    assert http.post("/long").status_code == 200


def test_a_full_disk_is_named_without_its_path(http):
    assert "secret" not in problem(http.post("/fail?how=disk"), 507, code="no_storage")


def test_an_oversized_upload_is_refused_before_it_is_sent(http):
    with posting(http.base_url, "/v1/batch", length=60 * 2**20) as connection:
        assert connection.recv(100).startswith(b"HTTP/1.1 413")


def test_a_job_that_changes_the_maps_reloads_them_everywhere(home):
    with service() as http:
        assert http.post("/short", json={}).json()["packs"] == 0
        http.post("/install", params={"home": home}).raise_for_status()
        listed = http.get("/v1/maps").json()["maps"]
        assert listed[0]["id"] == "mine"
        assert http.post("/short", json={}).json()["packs"] == len(listed)
        assert http.get("/v1/lookup?lat=-2.99&lon=104.76&edition=2012").json()["status"] == "ok"


def test_stopping_the_server_ends_its_jobs_and_removes_their_files(monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with ExitStack() as outliving:
        with service() as http:
            connection = outliving.enter_context(posting(http.base_url, f"/spin?folder={tmp_path}"))
            eventually(lambda: jobs.spinning(tmp_path))
        assert connection.recv(100).startswith(b"HTTP/1.1 503")
    assert list(tmp_path.glob("sni-hazard-*")) == []
    assert not jobs.spinning(tmp_path)


def test_a_stalled_upload_loses_its_place():
    with (
        service(max_batches=1, max_batch_seconds=0.5) as http,
        posting(http.base_url, "/v1/batch", b"[", 99) as stalled,
    ):
        assert stalled.recv(100).startswith(b"HTTP/1.1 413")
        eventually(lambda: http.get("/v1/jobs/job").status_code == 404)

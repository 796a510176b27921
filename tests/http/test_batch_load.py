"""Bounds on batches. The jobs here end at once or never, so that no test depends on speed."""

import asyncio
import json
import os
import socket
import tempfile
import time
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from urllib.parse import urlsplit

import httpx2
import pytest

from hazard.atlas.atlas import Atlas
from hazard.errors import UnreadableFileError
from hazard_api.http.app import create_app
from hazard_api.http.batches.worker_pool import WorkerPool
from hazard_api.http.routes import batch
from hazard_api.http.settings import Settings
from tests.http import jobs
from tests.http.checks import problem
from tests.http.live import run_async, serving

POINTS = [{"lat": -2.99, "lon": 104.76}]


@pytest.fixture(autouse=True)
def _workers_can_import_the_jobs(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[2]))


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@contextmanager
def service(**settings):
    with (
        serving(create_app(Settings(**settings), Atlas([]))) as url,
        httpx2.Client(base_url=url, trust_env=False, timeout=60) as http,
    ):
        yield http


@contextmanager
def posting(http, body, length=None):
    """A connection that has sent a batch's head and `body`, and is closed at the end."""
    address = urlsplit(str(http.base_url))
    head = (
        "POST /v1/batch HTTP/1.1\r\nHost: test\r\nContent-Type: application/json\r\n"
        f"Content-Length: {length or len(body)}\r\n\r\n"
    )
    with socket.create_connection((address.hostname, address.port), timeout=60) as connection:
        connection.sendall(head.encode() + body)
        yield connection


def test_a_running_batch_stalls_no_lookup_fills_its_place_and_ends_with_its_client(
    monkeypatch, tmp_path
):
    monkeypatch.setattr(batch, "Job", lambda *_: partial(jobs.spin, tmp_path))
    with service(max_batches=1) as http:
        with posting(http, json.dumps(POINTS).encode()):
            eventually(lambda: jobs.spinning(tmp_path))
            assert http.get("/v1/lookup?ss=0.3&s1=0.2").json()["status"] == "ok"
            refused = http.post("/v1/batch", json=POINTS)
            problem(refused, 429, code="busy")
            assert int(refused.headers["retry-after"]) > 0
        eventually(lambda: not jobs.spinning(tmp_path))
        eventually(lambda: http.post("/v1/batch").status_code == 415)


def test_stopping_the_server_ends_its_batches_and_removes_their_files(monkeypatch, tmp_path):
    monkeypatch.setattr(batch, "Job", lambda *_: partial(jobs.spin, tmp_path))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with ExitStack() as outliving:
        with service() as http:
            connection = outliving.enter_context(posting(http, b"[]"))
            eventually(lambda: jobs.spinning(tmp_path))
        assert connection.recv(100).startswith(b"HTTP/1.1 503")
    assert list(tmp_path.glob("sni-hazard-*")) == []
    eventually(lambda: not jobs.spinning(tmp_path))


def test_an_oversized_upload_is_refused_before_it_is_sent():
    with service() as http, posting(http, b"", length=60 * 2**20) as connection:
        assert connection.recv(100).startswith(b"HTTP/1.1 413")


def test_a_stalled_upload_loses_its_place():
    with service(max_batches=1, max_batch_seconds=0.5) as http, posting(http, b"[", 99) as stalled:
        assert stalled.recv(100).startswith(b"HTTP/1.1 413")
        eventually(lambda: http.post("/v1/batch").status_code == 415)


def test_batches_past_the_running_limit_wait_and_reuse_the_worker():
    async def scenario():
        workers = WorkerPool(Atlas([]), Settings(max_running_batches=2))
        try:
            return await asyncio.gather(*(workers.run(jobs.process_id) for _ in range(6)))
        finally:
            await workers.close()

    workers = set(run_async(scenario()))
    assert len(workers) == 2
    assert os.getpid() not in workers


def test_a_crash_costs_only_its_own_batch():
    async def scenario():
        workers = WorkerPool(Atlas([]), Settings(max_running_batches=1))
        try:
            both = workers.run(jobs.crash), workers.run(jobs.process_id)
            return await asyncio.gather(*both, return_exceptions=True)
        finally:
            await workers.close()

    crashed, next_one = run_async(scenario())
    assert isinstance(crashed, UnreadableFileError)
    assert isinstance(next_one, int)

import os
import queue
import re
import shutil
import signal
import socket
import subprocess
import sys
import time
import webbrowser
from contextlib import suppress
from urllib.parse import urlsplit

import httpx2
import psutil
import pytest

import hazard_data
from hazard_api.cli import serve


@pytest.mark.slow
def test_serve_announces_a_loopback_address_answers_there_and_stops_quietly():
    command = [sys.executable, "-m", "hazard_api.cli", "serve", "--port", "0"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **pipes) as server:
        try:
            [url] = re.findall(r"http://127\.0\.0\.1:\d+", server.stdout.readline())
            assert httpx2.get(f"{url}/healthz", trust_env=False, timeout=30).status_code == 200
            server.send_signal(signal.SIGINT)
            _, complaints = server.communicate(timeout=30)
        finally:
            server.kill()
    assert (server.returncode, complaints) == (0, "")


@pytest.mark.slow
def test_a_killed_server_leaves_no_worker_and_no_upload(tmp_path):
    command = [sys.executable, "-m", "hazard_api.cli", "serve", "--port", "0"]
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as server:
        try:
            address = urlsplit(server.stdout.readline().split()[-1])
            with socket.create_connection((address.hostname, address.port)) as connection:
                connection.sendall(b"POST /v1/batch HTTP/1.1\r\nContent-Length: 99\r\n\r\nlat")
                while server.poll() is None and not any(tmp_path.glob("sni-hazard-*/upload")):
                    time.sleep(0.02)
                [worker] = psutil.Process(server.pid).children()
                server.kill()
        finally:
            server.kill()
    deadline = time.monotonic() + 30
    with suppress(psutil.NoSuchProcess):
        while worker.status() != psutil.STATUS_ZOMBIE:
            assert time.monotonic() < deadline
            time.sleep(0.02)
    assert list(tmp_path.iterdir()) == []


def test_open_shows_the_viewer_even_if_the_usual_port_is_taken(cli, monkeypatch):
    opened, served = queue.Queue(), []
    monkeypatch.setattr(webbrowser, "open", opened.put)
    monkeypatch.setattr(serve, "run_server", lambda _, port, __: served.append(port.getsockname()))
    with socket.create_server(("127.0.0.1", 0)) as taken:
        monkeypatch.setattr(serve, "_USUAL_PORT", taken.getsockname()[1])
        assert cli("serve", "--open").code == 0
    assert opened.get(timeout=30) == "http://{}:{}/".format(*served[0])


def test_a_taken_port_is_one_line(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        run = cli("serve", "--port", port)
    assert (run.code, run.out) == (2, "")
    assert re.fullmatch(rf"Error: Port {port} .* in use.*--port\.\n", run.err)


def test_a_bad_limit_is_one_line(cli, monkeypatch):
    monkeypatch.setenv("SNI_HAZARD_MAX_ROWS", "many")
    run = cli("serve", "--port", 0)
    assert run.code == 2
    assert re.fullmatch(r"Error: SNI_HAZARD_MAX_ROWS .*\n", run.err)


def test_a_damaged_pack_stops_the_start(cli, home):
    shutil.copytree(hazard_data.PACKS / "sni2012", home / "packs" / "mine")
    (home / "packs" / "mine" / "s1.tif").write_bytes(b"")
    run = cli("serve", "--port", 0)
    assert run.code == 2
    assert re.fullmatch(r"Error: .*s1\.tif.*\n", run.err)

import re
import shutil
import signal
import socket
import subprocess
import sys

import httpx2

import hazard_data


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

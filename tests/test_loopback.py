"""The guard against other hosts. Nothing here is aimed at one: events are raised by hand, and
real connections go to a server of the test's own."""

import os
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from scripts.loopback import NOWHERE, sitecustomize
from tests.http.live import serving

ROOT = Path(__file__).parents[1]
REFUSED = "may only use loopback"


@pytest.mark.parametrize("host", ["service.invalid", b"127.0.0.1.invalid", "192.0.2.1"])
def test_other_hosts_are_refused(host):
    events = {
        "socket.getaddrinfo": (host, 443, 0, 0, 0),
        "socket.gethostbyname": (host,),
        "socket.connect": (None, (host, 443)),
        "socket.sendto": (None, (host, 53)),
    }
    for event, arguments in events.items():
        with pytest.raises(RuntimeError, match=REFUSED):
            sys.audit(event, *arguments)


def test_real_sockets_pass_through_the_guard(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as server, socket.socket() as client:
        socket.create_connection(server.getsockname()).close()
        monkeypatch.setattr(sitecustomize, "is_loopback", lambda host: False)
        with pytest.raises(RuntimeError, match=REFUSED):
            socket.create_connection(server.getsockname())
        with pytest.raises(RuntimeError, match=REFUSED):
            client.connect(server.getsockname())


@pytest.mark.parametrize("as_worker", [False, True])
def test_child_processes_are_guarded(as_worker, tmp_path):
    path = {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))} if as_worker else {}
    program = "import sys; sys.audit('socket.gethostbyname', 'service.invalid')"
    command = [sys.executable, "-c", program]
    run = subprocess.run(command, cwd=tmp_path, env=os.environ | path, capture_output=True)
    assert REFUSED in run.stderr.decode()
    assert os.environ["SNI_HAZARD_OFFICIAL_URL"] == os.environ["https_proxy"] == NOWHERE


@pytest.mark.slow
def test_the_browser_knows_no_other_host(browser):
    """Chromium would take any name under .localhost to the same server, without a lookup."""
    from playwright.sync_api import Error

    with serving() as url, browser.new_page() as page:
        assert page.goto(f"{url}/healthz").ok
        with pytest.raises(Error, match="ERR_NAME_NOT_RESOLVED"):
            page.goto(url.replace("127.0.0.1", "other.localhost"))


def test_every_script_is_guarded():
    sources = {path: path.read_text("utf-8") for path in ROOT.glob("scripts/**/*.py")}
    programs = {path: text for path, text in sources.items() if '== "__main__"' in text}
    assert programs
    assert [path.name for path, text in programs.items() if "keep_to_loopback()" not in text] == []
    launchers = [path.parent.name for path, text in sources.items() if "chromium.launch" in text]
    assert launchers == ["loopback"]

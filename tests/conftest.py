import gc
import json
import os
import shutil
from dataclasses import dataclass

import pytest
from hypothesis import settings

from hazard_api.cli import main
from scripts.loopback import keep_to_loopback, launch_chromium

keep_to_loopback()

# Every core already has a test process, which inherits this.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# With this many libraries loaded, the usual rate of garbage collection is costly.
gc.set_threshold(50_000)

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

# These draw maps, start servers or write whole files. `pytest -m quick` leaves them out.
HEAVY = {"batch", "cli", "http", "mapping", "maps", "test_docs.py"}
LONG = ("tests/http", "tests/maps", "tests/mapping", "tests/editions", "tests/test_docs.py")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if HEAVY.isdisjoint(item.nodeid.split("::")[0].split("/")) and "slow" not in item.keywords:
            item.add_marker(pytest.mark.quick)
    # The long files go first, so that the processes end together.
    items.sort(key=lambda item: not item.nodeid.startswith(LONG))


def pytest_collection_finish():
    gc.freeze()


@pytest.fixture(scope="session", autouse=True)
def _no_real_home(tmp_path_factory):
    """Fixtures wider than one test must not see the developer's own packs either."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SNI_HAZARD_HOME", str(tmp_path_factory.mktemp("empty-home")))
        yield


@pytest.fixture
def home(tmp_path, monkeypatch):
    """An empty home of its own, for a test that installs packs."""
    monkeypatch.setenv("SNI_HAZARD_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture
def ministry(monkeypatch, home):
    """A stand-in for the ministry's service, an empty store, and no pauses between requests."""
    from scripts.stand_in import StandIn

    monkeypatch.setattr("hazard.official.pacing.PAUSE_SECONDS", 0)
    with StandIn().running() as service:
        monkeypatch.setenv("SNI_HAZARD_OFFICIAL_URL", service.address)
        yield service


@dataclass
class Run:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Run `sni-hazard` in this process."""

    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        return Run(code, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def client():
    """The service with the bundled maps and the default limits. Its workers are slow to start."""
    from fastapi.testclient import TestClient

    from hazard_api.http.app import create_app

    with TestClient(create_app()) as client:
        yield client


@pytest.fixture(scope="session")
def live_url():
    """The same service, on a port."""
    from tests.http.live import serving

    with serving() as url:
        yield url


# Without the first three, each test would pay for more processes than its page's own. The flag
# replaces Playwright's list, from which the others come.
UNUSED_BY_PAGES = (
    *("WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "SpareRendererForSitePerProcess"),
    *("AimEnabled", "DestroyProfileOnBrowserClose", "HttpsUpgrades", "LensOverlay", "MediaRouter"),
    *("NetworkTimeServiceQuerying", "OptimizationHints", "PaintHolding", "PreconnectToSearch"),
)


@pytest.fixture(scope="session")
def browser():
    if not (shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("no chromium on PATH; install it to run the browser tests")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        chromium = launch_chromium(playwright, f"--disable-features={','.join(UNUSED_BY_PAGES)}")
        yield chromium
        chromium.close()

"""Keeps the tests, the manual's examples and the scripts away from every host but loopback.

Above all, they must never reach the ministry's service. Python is stopped by an audit hook, native
code such as GDAL by a proxy that does not exist, and Chromium by a resolver that knows no host.
"""

from __future__ import annotations

import os
import shutil
import sys
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from scripts.loopback.sitecustomize import refuse_other_hosts

if TYPE_CHECKING:
    from playwright.sync_api import Browser, Playwright

NOWHERE = "http://127.0.0.1:9/"
_PROXIES = {
    "http_proxy": NOWHERE,
    "https_proxy": NOWHERE,
    "all_proxy": NOWHERE,
    "no_proxy": "127.0.0.1,localhost,::1",
}
_CHROMIUM = [
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
]


def guarded(environment: Mapping[str, str]) -> dict[str, str]:
    """`environment`, changed so that a process which is started with it keeps to loopback."""
    folders = [str(Path(__file__).parent), environment.get("PYTHONPATH")]
    return {
        **environment,
        **_PROXIES,
        **{name.upper(): value for name, value in _PROXIES.items()},
        "PYTHONPATH": os.pathsep.join(filter(None, folders)),
        "SNI_HAZARD_OFFICIAL_URL": NOWHERE,
    }


@cache
def keep_to_loopback() -> None:
    """Guard this process and all that it starts. It cannot be undone."""
    sys.addaudithook(refuse_other_hosts)
    os.environ.update(guarded(os.environ))
    # The service's workers take their PYTHONPATH from `sys.path`.
    sys.path.append(str(Path(__file__).parent))


def launch_chromium(playwright: Playwright, *flags: str) -> Browser:
    executable = shutil.which("chromium") or shutil.which("chromium-browser")
    return playwright.chromium.launch(executable_path=executable, args=[*_CHROMIUM, *flags])

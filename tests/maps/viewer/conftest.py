import re
from urllib.parse import urlencode

import pytest

from tests.maps.viewer.driving import LAPTOP, PATIENCE_MS

ELSEWHERE = re.compile(r"^(https?|wss?)://(?!127\.0\.0\.1[:/])")


@pytest.fixture
def open_page(browser):
    """Open an address. The test fails on a script error, or on a request to another host.

    Such a request is stopped inside the browser. `failing` matches the addresses whose failure
    the test brings about, and which the console may therefore report.
    """
    from playwright.sync_api import expect

    expect.set_options(timeout=PATIENCE_MS)
    contexts, faults = [], []

    def stop(route):
        faults.append(f"request to {route.request.url}")
        route.abort()

    def open_(address, *, failing=None, locale="en-GB", viewport=LAPTOP, **options):
        def listen(message):
            is_load = message.text.startswith("Failed to load resource")
            expected = is_load and failing and re.search(failing, message.location["url"])
            if message.type == "error" and not expected:
                faults.append(f"{message.text} ({message.location['url']})")

        context = browser.new_context(locale=locale, viewport=viewport, **options)
        contexts.append(context)
        context.set_default_timeout(PATIENCE_MS)
        context.route(ELSEWHERE, stop)
        page = context.new_page()
        page.on("console", listen)
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.goto(address)
        return page

    yield open_
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def viewer(open_page, live_url):
    """The viewer, in the state that a link with this query gives."""
    return lambda query=(), **options: open_page(f"{live_url}/?{urlencode(query)}", **options)

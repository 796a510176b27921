"""What can be checked without a browser: the routes, and the words."""

import ast
import re
from functools import partial
from pathlib import Path

import httpx2
import pytest

import hazard
import hazard_maps.viewer
from hazard.io.limits import Limits
from hazard.quantities import TERMS
from hazard.standard.editions import EDITIONS
from hazard.text import mentions_in
from hazard_maps import naming
from hazard_maps.viewer.file_kinds import kind_of

FOLDER = Path(hazard_maps.viewer.__file__).parent
get = partial(httpx2.get, timeout=60)  # the page is built in a worker, which starts first


def sources(*patterns):
    return "\n".join(path.read_text("utf-8") for each in patterns for path in FOLDER.rglob(each))


def test_no_script_writes_markup():
    assert not re.search(r"innerHTML|outerHTML|insertAdjacentHTML|document\.write", sources("*.js"))


@pytest.mark.parametrize(
    ("query", "browser_language", "language"),
    [("", "id-ID,id;q=0.9,en;q=0.8", "id"), ("", "de", "en"), ("?lang=id", "en", "id")],
)
def test_the_page_is_a_folium_map_with_relative_links(live_url, query, browser_language, language):
    page = get(f"{live_url}/{query}", headers={"Accept-Language": browser_language}).text
    assert f'<html lang="{language}">' in page
    assert 'class="folium-map"' in page
    linked = re.findall(r'<(?:script|link|img)[^>]* (?:src|href)="([^"]+)"', page)
    assert linked
    assert all(link.startswith("viewer/static/") for link in linked)


def test_assets_are_compressed_and_revalidated_and_nothing_else_is_served(live_url):
    address = f"{live_url}/viewer/static/js/viewer.js"
    first = get(address)
    assert first.headers["content-type"].startswith("text/javascript")
    assert first.headers["content-encoding"] == "gzip"
    assert get(address, headers={"Accept-Encoding": "identity"}).text == first.text
    assert get(address, headers={"If-None-Match": first.headers["etag"]}).status_code == 304
    for name in ("js/missing.js", "js", "%2e%2e/page.py"):
        assert get(f"{live_url}/viewer/static/{name}").status_code == 404


def test_no_script_or_template_names_an_edition():
    code = re.sub("sni2002", "", sources("*.js", "*.html"))  # a key of the building file
    assert [year for year in EDITIONS if re.search(rf"\b{year}\b", code)] == []


def test_every_argument_that_a_message_can_name_has_a_control_or_words():
    rooms = ("atlas", "batch", "building", "io", "positions", "sites", "soil", "standard")
    sentences = [
        node.args[0].value
        for room in rooms
        for path in (Path(hazard.__file__).parent / room).rglob("*.py")
        if path.name != "components.py"  # the viewer has no form for these
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Call)
        and getattr(node.func, "id", None) == "Text"
        and isinstance(node.args[0], ast.Constant)
    ]
    named = {mention.name for sentence in sentences for mention in mentions_in(sentence)}
    only_in_python = {"lookup()", "evaluate()", "read_boreholes()"}
    assert named - only_in_python - {*naming.CONTROLS, *naming.WORDS, *TERMS} == set()
    labels = sources("*.html")
    assert [each.en for each in naming.CONTROLS.values() if f'_("{each.en}")' not in labels] == []


@pytest.mark.parametrize(
    ("path", "kind"),
    [
        ("docs/example/etabs.xlsx", "building"),
        ("docs/example/office.toml", "building"),
        ("docs/example/borehole.csv", "soil"),
        ("tests/soil/cases/spt.ags", "soil"),
        ("tests/soil/cases/sondir.csv", "soil"),
        ("tests/soil/cases/spt-over-n1-n2-n3-n.xlsx", "soil"),
        ("docs/example/sites.csv", "list"),
    ],
)
def test_a_dropped_file_is_known_by_its_content(path, kind):
    assert kind_of(Path(__file__).parents[3] / path, Limits()) == kind

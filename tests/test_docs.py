"""The manual's `sh` and `python` blocks run, and its links lead somewhere.

A block that needs the reader's own files is marked `text`.
"""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import hazard

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), ROOT / "data/sources/README.md"]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def commands(page):
    """`serve` never returns; the tests of the service start it."""
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    steps = [shlex.split(step, comments=True) for line in lines for step in line.split(" && ")]
    return [words[1:] for words in steps if words[:1] == ["sni-hazard"] and words[1] != "serve"]


@pytest.fixture
def checkout(tmp_path, monkeypatch, ministry):
    shutil.copytree(ROOT / "docs/example", tmp_path / "docs/example")
    monkeypatch.chdir(tmp_path)


@pytest.mark.usefixtures("checkout")
@pytest.mark.parametrize("page", list(filter(commands, PAGES)), ids=lambda page: page.name)
def test_commands_run(page, cli):
    for arguments in commands(page):
        run = cli(*arguments)
        assert run.code == 0, (arguments, run.err)


@pytest.mark.usefixtures("checkout")
@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_python_examples_run(page):
    exec("\n".join(blocks(page, "python")), {})


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", page.read_text("utf-8")):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in ROOT.glob("docs/*.md") if f"docs/{page.name}" not in readme] == []


@pytest.mark.parametrize("name", hazard.__all__)
def test_public_names_load(name):
    assert getattr(hazard, name).__name__ == {"Outcome": "CheckResult"}.get(name, name)

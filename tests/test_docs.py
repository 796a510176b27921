"""The manual's `sh` and `python` blocks run, and its links lead somewhere.

A block that needs the reader's own files is marked `text`. The guides are also held to the product:
each number that they state, each table that they offer as input, and each label, which is in bold.
"""

import csv
import re
import shlex
import shutil
from pathlib import Path

import pytest

import hazard
from hazard.translations import indonesian

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md")), ROOT / "data/sources/README.md"]
FOLDERS = ["guides", "panduan"]
GUIDES = [page for page in sorted(DOCS.glob("*/*.md")) if page.stem != "index"]


def each(pages):
    pages = list(pages)
    names = [page.relative_to(ROOT).as_posix() for page in pages]
    return pytest.mark.parametrize("page", pages, ids=names)


def prose(page):
    """A page on one line, without its code and the addresses of its links."""
    text = re.sub(r"```.*?```|`.*?`|\]\(.*?\)", " ", page.read_text("utf-8"), flags=re.S)
    return " ".join(text.split())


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
@each(page for page in PAGES if commands(page) and page not in GUIDES)
def test_commands_run(page, cli):
    for arguments in commands(page):
        run = cli(*arguments)
        assert run.code == 0, (arguments, run.err)


@pytest.mark.usefixtures("checkout")
@each(page for page in PAGES if blocks(page, "python"))
def test_python_examples_run(page):
    exec("\n".join(blocks(page, "python")), {})


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each(PAGES)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", page.read_text("utf-8")):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        # The site and the Help link have only this folder.
        assert DOCS not in page.parents or DOCS.resolve() in target.resolve().parents, link
        assert not anchor or anchor in anchors(target), link


@pytest.mark.parametrize(
    ("front", "patterns"), [("index.md", ["*.md", "guides/*.md"]), ("panduan/index.md", ["*.md"])]
)
def test_the_front_page_lists_every_page(front, patterns):
    folder, text = (DOCS / front).parent, (DOCS / front).read_text("utf-8")
    pages = {path.relative_to(folder).as_posix() for each in patterns for path in folder.glob(each)}
    assert pages - set(re.findall(r"\]\(([^)#]+)", text)) == {"index.md"}


@pytest.fixture
def downloads(checkout, monkeypatch):
    """The reader of a guide has saved the example files, and opened a terminal beside them."""
    monkeypatch.chdir("docs/example")


def with_points(text):
    return re.sub(r"(?<=\d),(?=\d)", ".", text)


@pytest.mark.usefixtures("downloads")
@each(filter(commands, GUIDES))
def test_a_guide_states_the_numbers_that_its_commands_print(page, cli):
    runs = [cli(*arguments) for arguments in commands(page)]
    assert [run.err for run in runs if run.code] == []
    printed, stated = with_points("".join(run.out for run in runs)), with_points(prose(page))
    for symbol, value in re.findall(r"(\w+) [=≈] (\d+(?:\.\d+)?)", stated):
        assert re.search(rf"\b{symbol}[ =]+{re.escape(value)}(\.0)?(?![\d.]*\d)", printed), symbol
    # A number without a symbol is a result if it has two decimals or more, and is not an input.
    given = with_points(" ".join([*blocks(page, "sh"), *map(str, table(page))]))
    given += Path("details.toml").read_text("utf-8")
    decimals = re.compile(r"\d+\.\d\d+")
    assert set(decimals.findall(stated)) - set(decimals.findall(printed + given)) == set()


@pytest.mark.usefixtures("downloads")
@pytest.mark.parametrize("folder", FOLDERS)
def test_the_guides_count_the_rows_of_their_lists_rightly(folder):
    def counts(name):
        sentence = re.search(r"(Of the example's|Dari) \d.*?\.", prose(DOCS / folder / name))[0]
        return [int(number) for number in re.findall(r"\d+", sentence)]

    hazard.evaluate_file("sites.csv", "found.csv")
    statuses = [row["status"] for row in rows_of("found.csv")]
    assert counts("site-list.md") == [len(statuses), statuses.count("ok")]

    hazard.evaluate_file("schools.csv", "ranked.csv", hazard.BatchOptions(existing=True))
    ratios = [row["demand_ratio"] for row in rows_of("ranked.csv")]
    known = [float(ratio) for ratio in ratios if ratio]
    above = [ratio for ratio in known if ratio > 1]
    assert counts("existing-buildings.md") == [len(ratios), len(known), len(above), 1]


def rows_of(name):
    return list(csv.DictReader(Path(name).read_text("utf-8-sig").splitlines()))


def table(page):
    lines = re.findall(r"^\| (.*) \|$", page.read_text("utf-8"), re.M)
    return [line.split(" | ") for line in lines]


@pytest.mark.usefixtures("downloads")
@each(page for page in GUIDES if page.stem in ("site-list", "existing-buildings"))
def test_a_list_that_is_typed_as_a_guide_shows_it_is_read_whole(page):
    Path("typed.tsv").write_text("\n".join(map("\t".join, table(page))), "utf-8")
    options = hazard.BatchOptions(existing=page.stem == "existing-buildings")
    summary = hazard.evaluate_file("typed.tsv", "found.csv", options)
    assert summary.to_dict()["unused_columns"] == table(page)[0][:1]  # the name
    assert {row["status"] for row in rows_of("found.csv")} == {"ok"}


@pytest.mark.parametrize("folder", FOLDERS)
def test_the_tutorials_storeys_are_those_of_its_file(folder):
    rows = table(DOCS / folder / "tutorial.md")[1:]
    typed = [(float(with_points(h)), float(w)) for n, h, w in rows for _ in range(int(n))]
    storeys = hazard.read_building(DOCS / "example/office.toml").storeys
    assert typed == [(storey.height_m, storey.weight_kn) for storey in storeys]


@each(GUIDES)
def test_a_guide_names_controls_as_the_viewer_does(page):
    labels = set(indonesian().values() if page.parent.name == "panduan" else indonesian())
    assert set(re.findall(r"\*\*(.+?)\*\*", prose(page))) - labels == set()


@pytest.mark.parametrize("name", hazard.__all__)
def test_public_names_load(name):
    assert getattr(hazard, name).__name__ == {"Outcome": "CheckResult"}.get(name, name)

import re
import shlex
import shutil
from pathlib import Path

import docx
import pytest

EXAMPLE = Path(__file__).parents[2] / "docs" / "example"
OWN = ("--ss", "0,3", "--s1", "0.25")


@pytest.mark.parametrize(
    ("name", "options", "start"),
    [
        ("a.CSV", (), b"period_s,"),
        ("a.xlsx", (), b"PK"),
        ("a.txt", (), b"$ "),
        ("a.txt", ("--format", "STAAD"), b"* "),
        ("a.fn", ("--format", "sap2000"), b"$ "),
        ("a.svg", ("--plot", "editions"), b"<?xml"),
    ],
)
def test_the_format_comes_from_the_name_or_the_option(cli, tmp_path, name, options, start):
    run = cli("export", *OWN, *options, "-o", tmp_path / name)
    assert (run.code, run.err) == (0, "")
    assert (tmp_path / name).read_bytes().startswith(start)


def test_standard_output_gets_the_file_and_nothing_else(cli):
    run = cli("export", "-2.99", "104.76", "--format", "csv", "-o", "-")
    assert {line.count(",") for line in run.out.splitlines()[1:]} == {7}
    assert run.err == "ESTIMATE, not for final design\n"


@pytest.mark.parametrize(
    ("command", "name", "code", "cause"),
    [
        (("export", *OWN), "a.dat", 2, "Add --format"),
        (("export", *OWN, "--format", "csv"), "a.xlsx", 2, "not a name for --format csv"),
        (("export", *OWN, "--site-class", "SF"), "a.csv", 1, "site-specific"),
        (("export", "--zone", 3, "--spectrum", "vertical"), "a.csv", 1, "design spectrum only"),
        (("report", *OWN), "a.pdf", 2, "For a PDF, print"),
        (("report", "3.14", "101.69"), "a.html", 1, "outside Indonesia"),
        (("report", *OWN, "--building", "absent.toml"), "a.html", 2, "absent.toml"),
    ],
)
def test_a_refusal_is_one_line_and_spares_the_old_file(cli, tmp_path, command, name, code, cause):
    (tmp_path / name).write_text("earlier work")
    run = cli(*command, "-o", tmp_path / name)
    assert (run.code, run.err.count("\n")) == (code, 1)
    assert cause in run.err
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier work"]


def test_the_soil_log_is_never_overwritten(cli, tmp_path):
    log = shutil.copy(EXAMPLE / "borehole.csv", tmp_path)
    assert "is an input" in cli("export", *OWN, "--soil-log", log, "-o", log).err
    assert Path(log).read_bytes() == (EXAMPLE / "borehole.csv").read_bytes()


def test_a_report_takes_a_soil_log_and_a_building(cli, tmp_path):
    files = ("--soil-log", EXAMPLE / "borehole.csv", "--building", EXAMPLE / "office.toml")
    run = cli("report", "Palembang", *files, "--lang", "id", "-o", tmp_path / "a.html")
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert (run.code, run.err) == (0, "PERKIRAAN, bukan untuk desain akhir\n")
    assert "<h2>Kelas situs dari log tanah" in page
    assert "<h2>Gaya lateral ekivalen" in page


def test_the_manuals_examples_run(cli, tmp_path, monkeypatch):
    manual = (EXAMPLE.parent / "exports.md").read_text(encoding="utf-8")
    shutil.copytree(EXAMPLE, tmp_path / "docs" / "example")
    monkeypatch.chdir(tmp_path)
    commands = re.findall(r"^sni-hazard (.+)", manual.replace("\\\n", ""), re.MULTILINE)
    assert [cli(*shlex.split(command)).code for command in commands] == [0] * 5
    report = docx.Document(tmp_path / "laporan.docx")
    assert report.paragraphs[0].text.startswith("Perhitungan gempa: ")
    assert "PERKIRAAN" not in report.element.xml
    exec(re.search(r"```python\n(.*?)```", manual, re.DOTALL)[1], {})
    assert (tmp_path / "editions.pdf").read_bytes().startswith(b"%PDF")


def test_a_report_takes_an_etabs_workbook(cli, tmp_path):
    workbook = Path(__file__).parents[2] / "docs/example/etabs.xlsx"
    site = ("--ss", "0.8", "--s1", "0.39", "--site-class", "SD")
    page = tmp_path / "report.html"
    run = cli("report", *site, "--building", workbook, "--system", "SRPMK", "-o", page)
    assert run.code == 0, run.err
    assert "<h2>Building check" in page.read_text("utf-8")

import csv
import io

import pytest

from hazard_api.cli import batch_view
from tests.batch.running import CASES


def test_the_summary_counts_the_rows_and_points_at_the_bad_ones(cli, tmp_path):
    run = cli("batch", CASES / "bad_rows.csv", "-o", tmp_path / "out.csv")
    said = " ".join(run.out.split())
    assert (run.code, run.err) == (0, "")
    assert "Status ok 2 missing_position 3" in said
    assert "Quality estimated 2 Design category" in said
    assert "ESTIMATE, not for final design: 2 of the results" in said
    assert "Rows 3, 4: missing_position" in said
    assert "Row 6: invalid_position. Latitude must be" in said


def test_strict_fails_on_a_bad_row_but_still_writes(cli, tmp_path):
    assert cli("batch", CASES / "clean.csv", "-o", tmp_path / "a.csv", "--strict").code == 0
    assert cli("batch", CASES / "bad_rows.csv", "-o", tmp_path / "b.csv", "--strict").code == 1
    assert len((tmp_path / "b.csv").read_text().splitlines()) == 11


def test_the_summary_as_json_in_indonesian(cli, tmp_path):
    editions = ("--edition", "2019", "--edition", "2012")
    output = ("-o", tmp_path / "out.parquet", "--json", "--lang", "id")
    summary = cli("batch", CASES / "bad_rows.csv", *editions, *output).json
    assert list(summary["editions"]) == ["2019", "2012"]
    assert summary["first_bad_rows"][0]["message"].startswith("Posisi kosong")


def test_flags_name_the_columns_and_rows_can_be_piped(cli, tmp_path):
    (tmp_path / "a.txt").write_text("title\nA:B:risk\n-2.99:104.76:high\n")
    layout = ("--separator", ":", "--header-row", 2, "--ignore-column", "risk")
    columns = ("--column", "lat=A", "--column", "lon=B")
    run = cli("batch", tmp_path / "a.txt", "-o", "-", *layout, *columns, "--site-class", "SD")
    [row] = csv.DictReader(io.StringIO(run.out))
    assert (row["status"], row["site_class_used"], row["risk"]) == ("ok", "SD", "high")
    assert "Rows: 1" in run.err


def test_a_long_run_reports_its_progress(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(batch_view, "_SECONDS_BETWEEN_LINES", 0)
    assert cli("batch", CASES / "clean.csv", "-o", tmp_path / "a.csv").err == "Rows: 3 (100%)\n"


def test_html_is_a_map_of_the_results(cli, tmp_path):
    assert cli("batch", CASES / "clean.csv", "-o", tmp_path / "sites.html").code == 0
    assert [path.name for path in tmp_path.iterdir()] == ["sites.html"]
    page = (tmp_path / "sites.html").read_text(encoding="utf-8")
    assert "Gedung B" in page
    assert "ESTIMATE" in page


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["missing.csv", "-o", "a.csv"], "no such file"),
        ([CASES / "clean.csv", "-o", "a.pdf"], ".html"),
        ([CASES / "clean.csv", "-o", "a.csv", "--column", "lat"], "ROLE=NAME"),
        ([CASES / "clean.csv", "-o", "a.csv", "--edition", "2020"], "not an edition"),
    ],
)
def test_bad_input_is_one_line_and_no_file(arguments, cause, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run = cli("batch", *arguments)
    assert (run.code, run.err.count("\n"), list(tmp_path.iterdir())) == (2, 1, [])
    assert cause in run.err


def test_the_flag_that_a_note_offers_corrects_the_positions(cli, tmp_path):
    command = ("batch", CASES / "excel-damage/thousands-dots.csv", "-o", tmp_path / "out.csv")
    assert "--fix-positions applies it" in " ".join(cli(*command).out.split())
    run = cli(*command, "--fix-positions", "--strict")
    assert run.code == 0
    assert "Positions corrected: 3" in run.out

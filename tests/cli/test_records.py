import json
import shutil
from pathlib import Path

import pytest

from hazard.records.reading import read_record
from hazard.records.record import Layout
from hazard.records.response import response_spectrum
from tests.records.motions import EL_CENTRO, PEER_PAIRS

SITE = ("--ss", "0.75", "--s1", "0.3", "--site-class", "SD")


def test_spectrum(cli):
    run = cli("records", "spectrum", EL_CENTRO, "--period", "1", "--damping", "0,02", "--json")
    assert run.json["sd"] == pytest.approx([5.97 * 0.0254], rel=0.002)
    assert "0.3188" in cli("records", "spectrum", EL_CENTRO).out


def test_scale_writes_records_a_plot_and_the_checks(cli, tmp_path):
    place = ("--lat", "-6.2", "--lon", "106.8", "--period", "1")
    run = cli("records", "scale", *PEER_PAIRS[:4], "--pairs", *place, "-o", tmp_path / "out")
    assert run.code == 0
    assert "NOT MET" in run.out
    factors = [
        m["factor"] for m in json.loads((tmp_path / "out/scaling.json").read_text())["motions"]
    ]
    written = sorted((tmp_path / "out").glob("*.AT2"))
    for index, (original, scaled) in enumerate(zip(PEER_PAIRS[:4], written, strict=True)):
        expected = factors[index // 2] * read_record(original).acceleration
        assert read_record(scaled).acceleration == pytest.approx(expected, rel=1e-6)
        assert "ESTIMATE" in scaled.read_text().splitlines()[0]
    assert (tmp_path / "out/spectra.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.slow
def test_match_keeps_each_records_name_and_form(cli, tmp_path):
    record = read_record(EL_CENTRO)
    rows = zip(record.times[:600], 980.665 * record.acceleration, strict=False)
    lines = ["Waktu;Percepatan (gal)", *(f"{t:.2f};{a:.3f}".replace(".", ",") for t, a in rows)]
    (tmp_path / "gempa 1.csv").write_text("\n".join(lines))
    arguments = (
        "records",
        "match",
        tmp_path / "*.csv",
        "--period",
        "1",
        "--analysis",
        "linear",
        *SITE,
    )
    run = cli(*arguments, "-o", tmp_path / "out")
    assert (run.code, "within 10%" in run.out, "INCOMPLETE" in run.out) == (0, True, True)
    written = {path.name for path in (tmp_path / "out").iterdir()}
    assert written == {"gempa 1.csv", "gempa 1.png", "spectra.png", "matching.json"}
    matched = read_record(tmp_path / "out/gempa 1.csv")
    assert matched.layout == Layout("columns", "gal", ";", ",")
    assert response_spectrum(matched, 1).sa == pytest.approx(2 / 3 * 2.0 * 0.3, rel=0.1)

    assert "would replace the original" in cli(*arguments, "-o", tmp_path).err
    assert (tmp_path / "gempa 1.csv").read_text() == "\n".join(lines)


def test_patterns_are_expanded_where_the_shell_did_not(cli, tmp_path):
    folder = tmp_path / "run [1]"
    folder.mkdir()
    for path in PEER_PAIRS[4:6]:
        shutil.copy(path, folder)
    run = cli("records", "scale", folder / "*.AT2", "--pairs", "--period", "1", *SITE, "--json")
    assert run.json["motions"][0]["names"] == [path.name for path in PEER_PAIRS[4:6]]
    assert "No file matches" in cli("records", "spectrum", folder / "*.V2").err


def test_components_are_chosen_by_flag(cli):
    file = Path(__file__).parents[1] / "records/cases/three-components-no-time.txt"
    assert "Choose one with --component" in cli("records", "spectrum", file, "--dt", "0.01").err
    both = ("--component", "NS", "--component", "EW")
    run = cli("records", "scale", file, *both, "--period", "1", *SITE, "--json")
    assert [name[-7:] for name in run.json["motions"][0]["names"]] == ["N-S.txt", "E-W.txt"]


def test_an_odd_number_of_files_makes_no_pairs(cli):
    run = cli("records", "scale", *PEER_PAIRS[:3], "--pairs", "--period", "1", *SITE)
    assert (run.code, "even number" in run.err) == (2, True)


def test_return_period_conversions(cli):
    assert "2475 years" in cli("return-period", "--probability", "2%").out
    assert cli("return-period", "--years", "475", "--json").json["probability"] == pytest.approx(
        0.1, abs=1e-3
    )
    assert cli("return-period").code == 2
    assert "2.475 or 2475" in cli("return-period", "--years", "2.475").err


@pytest.mark.parametrize(
    "table",
    [
        "return period,pga\n100,0.1\n2500,0.5\n",
        "Tabel 1;\nPeriode ulang (tahun);PGA (g)\n2500;0,5\n100;0,1\n",
        "return period,PGA (%g)\n100,10\n2500,50\n",
        "return period,PGA\nyears,m/s2\n100,0.980665\n2500,4.903325\n",
        "years\tprobability in 50 years\tPGA (gal)\n100\t0.39\t98.0665\n2500\t0.02\t490.3325\n",
    ],
)
def test_equivalent_return_period_from_a_file(cli, tmp_path, table):
    (tmp_path / "pga.csv").write_text(table)
    arguments = ("return-period", "--table", tmp_path / "pga.csv", "--years", "1600", *SITE)
    found = cli(*arguments, "--json").json
    assert (found["years"], found["scaled"]["factor"]) == pytest.approx((400, 2))
    assert "400 years" in cli(*arguments).out

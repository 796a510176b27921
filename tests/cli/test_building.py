import pytest

from tests.building.samples import BOREHOLE, CASES, EXAMPLE, OFFICE

OWN = ("--ss", "0.3", "--s1", "0.25", "--site-class", "SD")


def line_with(words, text):
    return next(" ".join(line.split()) for line in text.splitlines() if words in line)


@pytest.fixture
def changed(tmp_path):
    def changed(old, new):
        path = tmp_path / "changed.toml"
        path.write_text(OFFICE.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
        return path

    return changed


def test_shear_shows_the_clause_beside_each_number(cli):
    out = cli("shear", OFFICE, *OWN).out
    assert line_with("Base shear V =", out) == "Base shear V = 1462.5 kN"  # 0.312 / 8 × 37,500
    assert line_with("Seismic response", out).endswith("Cs 0.0390 clause 7.8.1.1, equation 31")
    assert line_with("Response modification", out).endswith("R 8.00 clause 7.2.1, Table 12")
    assert "ESTIMATE" not in out


def test_indonesian(cli):
    out = cli("shear", OFFICE, *OWN, "--lang", "id", "--cases").out
    assert line_with("Koefisien respons seismik", out).endswith(
        "0,0390 pasal 7.8.1.1, persamaan 31"
    )
    assert line_with(" 11 ", out) == "11 kekuatan 1,2624 1,0000 1,3000 0,3900"


@pytest.mark.parametrize("command", [["shear"], ["shear", "--compare"], ["drift"], ["check"]])
def test_a_result_on_an_estimate_says_so(cli, command):
    arguments = (*command, OFFICE, "-2.99", "104.76")
    assert "ESTIMATE, not for final design" in cli(*arguments).out
    assert cli(*arguments, "--json").json["is_estimate"]


def test_drift_names_the_storeys_that_fail(cli, changed):
    assert "Every storey is within" in cli("drift", OFFICE, *OWN).out
    assert "OVER the allowed drift: 2\n" in cli("drift", changed("16.9", "19.9"), *OWN).out


def test_the_files_risk_category_applies(cli, changed):
    hospital = changed('risk = "II"', 'risk = "IV"')
    assert cli("shear", hospital, *OWN, "--json").json["figures"]["ie"]["value"] == 1.5
    assert cli("shear", hospital, *OWN, "--risk", "II").code == 2
    unstated = changed('risk = "II"', "")
    assert cli("shear", unstated, *OWN, "--risk", "3", "--json").json["site"]["risk"] == "III"


def test_compare_takes_each_editions_own_values(cli):
    older = ("--ss-2012", "0.264", "--s1-2012", "0.165", "--zone", "2")
    editions = cli("shear", OFFICE, *OWN, *older, "--compare", "--json").json["editions"]
    assert [e["figures"].get("s1", {}).get("value") for e in editions.values()] == [
        0.25,
        0.165,
        None,
    ]


@pytest.mark.parametrize("command", [["lookup"], ["compare"], ["shear", OFFICE], ["drift", OFFICE]])
def test_a_logs_notices_reach_every_command(cli, tmp_path, command):
    (tmp_path / "log.csv").write_text("top,bottom,N\n0,20,60\n")
    out = cli(*command, "--ss", "1", "--s1", "0.4", "--soil-log", tmp_path / "log.csv").out
    assert "Site class SC" in out
    assert "The log ends at 20 m" in out


def test_check_is_one_table_for_both_directions(cli):
    out = cli("check", EXAMPLE / "office-check.toml", *OWN, "--working", "--lang", "id").out
    assert "Kesimpulan: memenuhi" in out
    assert line_with("19,69 mm", out).endswith("x 2 Δ = 19,69 mm ≤ 55,38 mm memenuhi 7.12.1.1")
    assert "5,50 × 3,58/1,00 = 19,69 mm" in out


def test_drift_prints_each_direction_and_never_calls_a_wrong_unit_a_pass(cli):
    out = cli("drift", EXAMPLE / "office-check.toml", *OWN).out
    assert out.count("Every storey is within the allowed drift\n") == 2
    assert "NOT CONFIRMED" in cli("drift", CASES / "displacements-in-metres.toml", *OWN).out


@pytest.mark.parametrize("language", ["en", "id"])
@pytest.mark.parametrize("command", ["check", "shear", "drift"])
def test_the_output_fits_100_columns(cli, monkeypatch, command, language):
    monkeypatch.setenv("COLUMNS", "100")
    out = cli(command, EXAMPLE / "office-check.toml", *OWN, "--working", "--lang", language).out
    assert max(map(len, out.splitlines())) <= 100


def test_the_verdict_names_what_fails(cli):
    out = cli("check", EXAMPLE / "etabs.xlsx", "--system", "SRPMK", "--ss", 0.8, "--s1", 0.39).out
    assert "FAILS: Storey drift, direction x" in out


def test_systems(cli):
    assert line_with("SRBKB", cli("systems").out).split()[1:9] == [
        *("3.25", "2", "3.25", "NL", "NL", "10*", "10*", "NP*")
    ]
    assert [s["r"] for s in cli("systems", "srpmm", "--json").json["systems"]] == [5]


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        (["shear", "absent.toml", *OWN], 2, "absent.toml"),
        (["soil", "absent.csv"], 2, "absent.csv"),
        (["shear", BOREHOLE, *OWN], 2, "not valid TOML"),
        (["shear", OFFICE], 2, "No position"),
        (["shear", "--comapre", OFFICE, *OWN], 2, "No such option"),
        (["shear", OFFICE, *OWN, "--ss-2012", "1"], 2, "--compare"),
        (["shear", OFFICE, *OWN, "--soil-log", BOREHOLE], 2, "not both"),
        (["shear", OFFICE, "--ss", "1", "--s1", "0.4", "--site-class", "SF"], 1, "site-specific"),
        (["check", EXAMPLE / "etabs.xlsx", *OWN], 2, "--system SRPMK"),
        (["check", OFFICE, *OWN, "--case-x", "EX"], 2, "--case-x is for a workbook"),
        (["shear", OFFICE, *OWN, "--direction", "z"], 2, "For --direction, use x, y"),
        (["drift", OFFICE, "--zone", "3"], 1, "2012 and 2019"),
    ],
)
def test_failure_is_one_line(cli, arguments, code, words):
    run = cli(*arguments)
    assert (run.code, run.out, run.err.count("\n")) == (code, "", 1)
    assert words in run.err

"""The commands and routes, and the tables and plots that they show."""

import pytest
from matplotlib.text import Text

from hazard import lookup
from hazard.dynamics.displacement_design import displacement_design
from hazard.dynamics.history import response_history
from hazard.dynamics.matrix import performance_matrix
from hazard.dynamics.modal import modal_analysis
from hazard_maps.dynamics_plots import plot_dynamics
from scripts.benchmark_etabs import export, write
from tests.dynamics.frames import FRAME, PGA_TABLE, RECORD, frame, oscillator, steady_push
from tests.records.motions import noise

SITE = ("--ss", 0.8, "--s1", 0.4, "--site-class", "SD")
COMMANDS = [
    ("modal", FRAME, *SITE),
    ("history", FRAME, RECORD),
    ("history", FRAME, RECORD, "--linear", "--fit", "scale", *SITE),
    ("ddbd", FRAME, "--drift", "0,02", "--yield-drift", 0.01, *SITE),
]


@pytest.mark.parametrize("language", ["en", "id"])
@pytest.mark.parametrize("command", COMMANDS, ids=["modal", "history", "matrix", "ddbd"])
def test_every_output_asks_for_a_3d_model(cli, command, language):
    run = cli(*command, "--lang", language)
    assert (run.code, run.err) == (0, "")
    assert {"en": "asks for a 3D model", "id": "mensyaratkan model 3D"}[language] in " ".join(
        run.out.split()
    )


@pytest.mark.slow
def test_modal_writes_a_building_that_check_reads(cli, tmp_path):
    found = cli("modal", FRAME, "-6.2", "106.82", "-o", tmp_path, "--json").json
    assert (tmp_path / "modal.png").read_bytes().startswith(b"\x89PNG")
    check = cli("check", tmp_path / "building.json", "-6.2", "106.82", "--json").json
    [drift] = [row for row in check["checks"] if row["code"] == "drift"]
    governing = max(found["drift"]["storeys"], key=lambda storey: storey["ratio"])
    assert drift["value"]["value"] == governing["drift"]
    assert "would replace" in cli("modal", tmp_path / "building.json", *SITE, "-o", tmp_path).err


def test_a_workbook_from_etabs_gives_the_stiffnesses(cli, tmp_path):
    workbook = write(tmp_path / "model.xlsx", export())
    options = ("--system", "SRPMK", "--direction", "y", "--json")
    modal = cli("modal", workbook, *SITE, *options).json
    assert modal["periods"] == cli("history", workbook, RECORD, *options).json["periods"]
    for storey, given in zip(modal["storeys"], modal["building"]["storeys"], strict=True):
        stiffness = 1000 * storey["shear_cqc"] / storey["drift_cqc"]
        assert stiffness == pytest.approx(given["y"]["stiffness_kn_m"])


def test_a_collapse_is_printed_in_place_of_a_level(cli):
    run = cli("history", FRAME, RECORD, "--scale", 8, "--p-delta")
    assert run.code == 0
    assert "COLLAPSED: no level" in run.out
    assert not any(level in run.out for level in ("(IO)", "(LS)", "(SS)", "Prevention"))


def test_return_periods_may_have_a_thousands_mark(cli):
    years = ("--years", "2.500", "--years", 100, "--table", PGA_TABLE, "--fit", "scale")
    rows = cli("history", FRAME, RECORD, "--linear", *SITE, *years, "--json").json["rows"]
    assert [row["years"] for row in rows] == [100, 2500]


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        (("history", FRAME, RECORD, "--table", PGA_TABLE), "need a site"),
        (("history", FRAME, RECORD, *SITE, "--scale", 2), "Leave out --scale"),
        (("history", FRAME, RECORD, "--damping", 5), "--damping is a ratio"),
        (("modal", FRAME.with_name("office.toml"), *SITE), "stiffness_kn_m"),
        (("ddbd", FRAME, *SITE, "--drift", 0.02), "--beam-span with --beam-depth"),
    ],
)
def test_bad_input_is_one_line(cli, command, cause):
    run = cli(*command)
    assert (run.code, run.out, run.err.count("\n")) == (2, "", 1)
    assert cause in run.err


def words_in(result, language="en"):
    figure = plot_dynamics(result, language)
    return " ".join(text.get_text() for text in figure.findobj(Text))


@pytest.mark.slow
def test_plots_say_what_they_rest_on():
    site, named = lookup(-6.2, 106.82), frame(3, building={"name": "$\\x$"})
    results = [
        modal_analysis(named, site),
        performance_matrix(named, noise(1, 200), site, fit="scale"),
        displacement_design(named, site, drift=0.02, yield_drift=0.01),
    ]
    for result in results:
        words = words_in(result)
        assert all(part in words for part in ("3D model", "ESTIMATE", "$\\x$"))
    assert "one secondary source" in words


def test_a_plot_shows_a_collapse():
    found = response_history(oscillator(0.5, 0.1), [steady_push(0.3, 3), steady_push(0.02, 1)])
    words = words_in(found, "id")
    assert all(part in words for part in ("RUNTUH: 1 dari 2", "model 3D"))

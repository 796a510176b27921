import tomllib

import pytest

import hazard
from hazard_api.http.answers import answer as model_of
from tests.dynamics.frames import FRAME, PGA_TABLE, RECORD
from tests.http.checks import problem, unworded
from tests.http.test_building import answer

BUILDING = {"building": tomllib.loads(FRAME.read_text("utf-8"))}
MOTIONS = {"motions": [[{"name": RECORD.name, "text": RECORD.read_text("utf-8")}]]}
SITE = {"site": {"ss": 0.8, "s1": 0.4, "site_class": "SD"}}
FLAGS = ("--ss", 0.8, "--s1", 0.4, "--site-class", "SD")
TABLE = [{"years": 100, "pga": 0.10}, {"years": 250, "pga": 0.16}]


def nearly(value):
    """A worker runs BLAS on one thread, which moves the last digits of a matched record."""
    if isinstance(value, dict):
        return {key: nearly(inner) for key, inner in value.items()}
    if isinstance(value, list):
        return [nearly(inner) for inner in value]
    return pytest.approx(value, rel=1e-4, abs=1e-6) if isinstance(value, float) else value


@pytest.mark.slow
@pytest.mark.parametrize(
    ("route", "body", "model", "command"),
    [
        ("modal", SITE, model_of(hazard.ModalAnalysis), ("modal", FRAME, *FLAGS)),
        (
            "history",
            MOTIONS | {"p_delta": True, "scale": 8},
            model_of(hazard.ResponseHistory),
            ("history", FRAME, RECORD, "--p-delta", "--scale", 8),
        ),
        (
            "history/matrix",
            SITE | MOTIONS | {"linear": True, "years": [100], "table": TABLE},
            model_of(hazard.PerformanceMatrix),
            ("history", FRAME, RECORD, *FLAGS, "--linear", "--years", 100, "--table", PGA_TABLE),
        ),
        (
            "ddbd",
            SITE | {"drift": 0.02, "yield_drift": 0.01},
            model_of(hazard.DisplacementDesign),
            ("ddbd", FRAME, *FLAGS, "--drift", 0.02, "--yield-drift", 0.01),
        ),
    ],
    ids=["modal", "history", "matrix", "ddbd"],
)
def test_the_service_and_the_command_agree(client, cli, route, body, model, command):
    response = client.post(f"/v1/{route}?lang=id", json=BUILDING | body)
    printed = cli(*command, "--json", "--lang", "id").json
    assert unworded(answer(response, model)) == nearly(unworded(printed))


@pytest.mark.slow
def test_a_plot_comes_in_place_of_the_json(client):
    response = client.post("/v1/modal?format=svg", json=BUILDING | SITE)
    assert response.headers["content-type"] == "image/svg+xml"
    assert "asks for a 3D model" in response.text


def test_an_analysis_past_the_limit_is_refused(client):
    long = {"text": "0.1\n" * 100_000, "dt": 0.1, "unit": "g"}
    response = client.post("/v1/history", json=BUILDING | {"motions": [[long]]})
    assert "limit is 500,000" in problem(response, 413, "records")

"""No command and no route drops an option that is given twice."""

import re

import pytest
import typer

from hazard.errors import InvalidInputError
from hazard_api import cli as program
from hazard_api.cli.repeats import refuse_repeated_options
from tests.building.samples import BOREHOLE, EXAMPLE

TWICE = "is given twice"
SITE = {"ss": "0.8", "s1": "0.39"}


def commands(command, path=()):
    yield path, command
    for name, child in getattr(command, "commands", {}).items():
        yield from commands(child, (*path, name))


def test_every_option_of_every_command():
    root = typer.main.get_command(program._app_of(program._MODULE_OF.values()))
    single = [
        (path, option.opts)
        for path, command in commands(root)
        for option in command.params
        if option.param_type_name == "option" and not option.is_flag and not option.multiple
    ]
    assert len(single) > 200
    for path, (first, *others) in single:
        with pytest.raises(InvalidInputError, match=f"{first} {TWICE}"):
            refuse_repeated_options(root, [*path, f"{first}=1", [first, *others][-1], "2"])


@pytest.mark.parametrize(
    ("words", "code"),
    [
        ("lookup --ss 0.8 --s1 0.39 --ss 1.8", 2),
        ("lookup --ss 0.8 --s1 0.39 --ss 0.8 --json --json", 0),
        ("export --ss 0.8 --s1 0.39 -oa.csv --output b.csv", 2),
        ("soil log.csv --column n=N60 --column N=Nlap", 2),
    ],
)
def test_on_the_command_line(cli, words, code):
    run = cli(*words.split())
    assert (run.code, TWICE in run.err) == (code, bool(code))


def test_the_query_of_every_route(client):
    for route in client.app.state.routes:
        path = re.sub(r"\{.*?\}", "1", route.path_format)
        answer = client.request(
            min(route.methods).replace("HEAD", "GET"), f"{path}?lang=en&lang=id"
        )
        assert (answer.status_code, answer.json()["field"]) == (422, "lang"), path


def test_a_form_with_itself_and_with_the_query(client):
    model, log = ({"file": f.read_bytes()} for f in (EXAMPLE / "etabs.xlsx", BOREHOLE))
    answers = [
        client.post("/v1/check/file", files=model, data=SITE | {"system": ["SRPMK", "SRPMM"]}),
        client.post("/v1/check/file", files=model, data=SITE | {"ss": ["0.8", "1.8"]}),
        client.post("/v1/check/file", files=model, data=SITE | {"file": "other.xlsx"}),
        client.post("/v1/soil/file?edition=2012", files=log, data={"edition": "2019"}),
        client.post("/v1/soil/file", files=log, data={"column": ["n=N", "n=Vs"]}),
        client.post("/v1/soil/file?column=n=N&column=n=Vs", files=log),
    ]
    assert [(a.status_code, TWICE in a.json()["detail"]) for a in answers] == [(422, True)] * 6
    same = client.post("/v1/soil/file?edition=2012", files=log, data={"edition": ["2012"] * 2})
    assert same.json()["edition"] == "2012"


def test_a_key_of_a_json_body(client):
    body = '{"site": {"ss": 0.8, "s1": 0.39, "ss": 1.8}, "weight": 1, "z": 1, "h": 1}'
    answer = client.post(
        "/v1/component", content=body, headers={"content-type": "application/json"}
    )
    assert (answer.status_code, answer.json()["field"]) == (422, "ss")

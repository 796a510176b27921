"""What the worked example has in bold is what the command above it prints."""

import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs/worked-example.md").read_text("utf-8")
STEPS = [
    (command, bold)
    for command, text in re.findall(r"```sh\nsni-hazard (.*?)\n```(.*?)(?=```|\Z)", PAGE, re.S)
    if (bold := re.findall(r"\*\*(.+?)\*\*", text))
]


def test_every_bold_value_belongs_to_a_command():
    assert sum(len(bold) for _, bold in STEPS) == PAGE.count("**") / 2 > 30


@pytest.mark.parametrize(("command", "bold"), STEPS, ids=[step[0].split()[0] for step in STEPS])
def test_the_page_quotes_the_output(cli, monkeypatch, command, bold):
    monkeypatch.chdir(ROOT)
    printed = " ".join(cli(*shlex.split(command)).out.split())
    assert [b for b in bold if not re.search(rf"(?<![\w.]){re.escape(b)}(?!\w)", printed)] == []

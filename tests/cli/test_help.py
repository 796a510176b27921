import re

import pytest

from tests.released.surface import flags

COMMANDS = [line.split()[2:] for line in flags() if line.startswith("command ")]


@pytest.mark.parametrize("words", COMMANDS, ids=" ".join)
def test_help_shows_no_python_types(cli, words):
    run = cli(*words, "--help")
    assert run.code == 0
    assert re.findall(r"<\w[^>]*>|\[\[", run.out) == []

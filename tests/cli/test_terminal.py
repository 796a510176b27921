import os
import re
import subprocess
import sys

import pytest

from tests.released.surface import flags

COMMANDS = [line.split()[2:] for line in flags() if line.startswith("command ")]


@pytest.mark.parametrize("words", COMMANDS, ids=" ".join)
def test_help_shows_no_python_types(cli, words):
    run = cli(*words, "--help")
    assert run.code == 0
    assert re.findall(r"<\w[^>]*>|\[\[", run.out) == []


def test_redirected_output_keeps_its_symbols_under_a_windows_code_page():
    command = [sys.executable, "-m", "hazard_api.cli", "systems"]
    printed = subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert "Ω0" in printed.decode()

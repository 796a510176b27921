"""What was released keeps working. Lines are added to `surface.txt`, and never taken out."""

from pathlib import Path

import pytest

from tests.released.surface import surface

RELEASED = set(Path(__file__).with_name("surface.txt").read_text("utf-8").splitlines())


@pytest.fixture(scope="module")
def today():
    return surface()


def test_nothing_released_has_gone(today):
    assert sorted(line for line in RELEASED - today if not line.startswith("required ")) == []


def test_nothing_released_asks_for_more(today):
    known = {line.split()[1] for line in RELEASED if line.startswith("python ")}
    known |= {".".join(line.split()[1:]) for line in RELEASED if line.startswith("command ")}
    newly_required = [line for line in today - RELEASED if line.startswith("required ")]
    assert [line for line in newly_required if line.split()[1] in known] == []

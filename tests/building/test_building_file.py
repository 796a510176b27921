import json
import tomllib

import pytest

from hazard.building.building_file import read_building
from hazard.errors import InvalidInputError, LimitExceededError
from tests.building.samples import OFFICE

TOML = OFFICE.read_text(encoding="utf-8").replace("Six-storey office", "Café – 6")
STOREY = "[[storeys]]\nheight_m = 3\nweight_kn = 100\n"
SYSTEM = 'system = "SRPMK"\n'


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "building.txt").write_bytes(text.encode(encoding))
        return read_building(tmp_path / "building.txt")

    return read


@pytest.mark.parametrize("text", [TOML, json.dumps(tomllib.loads(TOML), ensure_ascii=False)])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_as_windows_saves_it(read, text, encoding):
    building = read(text.replace("\n", "\r\n"), encoding)
    assert building == read(TOML)
    assert (building.name, building.height, building.sni2002.r) == ("Café – 6", 22.5, 8.5)


def test_count_repeats_a_storey(read):
    building = read(SYSTEM + STOREY + STOREY + 'count = 2\nname = "Office"')
    assert building.elevations == [3, 6, 9]
    assert building.storey_names == ["1", "Office 1", "Office 2"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SYSTEM + "perod_s = 1\n" + STOREY, '"perod_s" is not a key here. Did you mean period_s'),
        (SYSTEM + STOREY + "[[storeys]]\nheight = 3", 'entry 2: "height" is not .* height_m'),
        (SYSTEM + STOREY + "rho = 1.3", '"rho" is not a key here. Move it to the top'),
        (SYSTEM + STOREY + "[sni2002]\nr = 8.5", "sni2002: i is missing"),
        (STOREY, "system is missing"),
        (SYSTEM, "storeys is missing"),
        (SYSTEM + "storeys = []", "no storeys"),
        (SYSTEM + "storeys = [3]", "entry 1: Keys with values"),
        (SYSTEM + "[storeys]\nheight_m = 3", r"write \[\[storeys\]\]"),
        (SYSTEM + STOREY.replace("= 3", "= 3,5"), "line 3.*decimal point"),
        ("system = “SRPMK”\n" + STOREY, "straight quotes"),
        *[
            (
                SYSTEM + STOREY.replace("= 3", f"= {bad}"),
                "height_m must be a number from 0.5 to 100",
            )
            for bad in ("3500", "-3", "nan", "inf", "true", '"3"', "[3]", "9" * 400)
        ],
        (SYSTEM + STOREY + "[[storeys]]\nheight_m = 3", "Storey 2 has no weight_kn"),
        (SYSTEM + STOREY + "count = 1.5", "whole number"),
        (SYSTEM + STOREY + "count = 2\ndisplacement_mm = 4", "cannot share a count"),
        (SYSTEM + "rho = 1.2\n" + STOREY, "rho must be 1.0 or 1.3"),
        (SYSTEM + 'risk = "V"\n' + STOREY, "not a risk category"),
        (SYSTEM + 'drift_limit = "low-rise"\n' + STOREY * 5, "up to 4 storeys"),
        (
            'system = {r = 5, omega0 = 2, cd = 4, framing = "x"}\n' + STOREY,
            "framing must be one of",
        ),
        ('{"system": "SRPMK", "system": "SRPMB"}', "given twice"),
        ('{"a":' * 50_000, "not valid JSON"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_fault_is_named_in_one_line(read, text, message):
    with pytest.raises(InvalidInputError, match=message) as raised:
        read(text)
    assert str(raised.value).startswith('"building.txt": ')
    assert "\n" not in str(raised.value)


@pytest.mark.parametrize(
    "text", [SYSTEM + (STOREY + "count = 150\n") * 2, "#" * 1_000_001], ids=len
)
def test_limits(read, text):
    with pytest.raises(LimitExceededError):
        read(text)

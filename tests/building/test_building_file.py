import json
import tomllib

import pytest

from hazard.building.building_file import building_document, parse_building
from hazard.building.reading import read_building
from hazard.errors import InvalidInputError, LimitExceededError
from tests.building.samples import CASES, OFFICE

TOML = OFFICE.read_text(encoding="utf-8").replace("Six-storey office", "Café – 6")
STOREY = "[[storeys]]\nheight_m = 3\nweight_kn = 100\n"
SYSTEM = 'system = "SRPMK"\n'
FLOOR = 'floor = {area_m2 = 9, use = "roof", layers_mm = '
MODE = "{period_s = 1, mass_ratio = 0.8}"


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
        (SYSTEM + "perod_s = 1\n" + STOREY, "perod_s is not a known key. Did you mean period_s"),
        (SYSTEM + STOREY + "[[storeys]]\nheight = 3", "entry 2: height is not .* height_m"),
        (SYSTEM + STOREY + "rho = 1.3", "rho is not a known key. Move it to the top"),
        (SYSTEM + STOREY + "[sni2002]\nr = 8.5", "sni2002: i is required"),
        (STOREY, "system is required"),
        (SYSTEM, "storeys is required"),
        ("", "empty"),
        (SYSTEM + "storeys = []", "no storeys"),
        (SYSTEM + "storeys = [3]", "entry 1 must hold keys"),
        (SYSTEM + "[storeys]\nheight_m = 3", r"write \[\[storeys\]\]"),
        (SYSTEM + STOREY.replace("= 3", "= 3,5"), "line 3.*decimal point"),
        ("system = “SRPMK”\n" + STOREY, "straight quotes"),
        *[
            (
                SYSTEM + STOREY.replace("= 3", f"= {bad}"),
                "height_m must be a number from 0.5 to 100",
            )
            for bad in ("3500", "-3", "nan", "inf", "true", "[3]", "9" * 400)
        ],
        (SYSTEM + STOREY + "[[storeys]]\nheight_m = 3", "Storey 2 has no weight_kn"),
        (SYSTEM + STOREY + FLOOR + "{timber = 20}}", "weight_kn or floor, not both"),
        (SYSTEM + "[[storeys]]\nheight_m = 3\n" + FLOOR + "{}}", "weight_kn must be a number"),
        (SYSTEM + STOREY + "max_drift_mm = 2\nmean_drift_mm = 3", "less than mean_drift_mm"),
        (f"{SYSTEM}modes = [{MODE}, {MODE}]\n{STOREY}", "not the running sum"),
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


def test_a_file_of_the_first_release_opens_whole():
    assert building_document(read_building(CASES / "first-release.toml")) == {
        "name": "2024",
        "system": {"name": "My system", "r": 5.5, "omega0": 2.5, "cd": 4}
        | {"framing": "steel-moment-frame"},
        "risk": "III",
        "rho": 1,
        "period_s": 1.12,
        "modal_base_shear_kn": 1240,
        "drift_limit": "low-rise",
        "yield_displacement_mm": 0,
        "sni2002": {"r": 8.5, "i": 1, "period_s": 0.9},
        "storeys": [
            {"name": "1", "height_m": 4, "weight_kn": 6.5, "displacement_mm": -8.4},
            {"height_m": 3.6, "weight_kn": 4700, "displacement_mm": 0},
        ],
    }


def test_typed_numbers_are_read_unless_they_can_mean_two_things(read):
    storey = read(SYSTEM + '[[storeys]]\nheight_m = "3,500"\nweight_kn = "6.500,5"').storeys[0]
    assert (storey.height_m, storey.weight_kn) == (3.5, 6500.5)
    with pytest.raises(InvalidInputError, match=r"weight_kn: .* can mean 6\.5 or 6500"):
        read(SYSTEM + STOREY.replace("100", '"6.500"'))


def test_a_direction_overrides_the_shared_keys(read):
    both = read(
        SYSTEM + 'period_s = 1\ny.period_s = 2\ny.system = "SRBE"\n'
        f"{STOREY}x.displacement_mm = 4\ny.displacement_mm = 6"
    )
    x, y = map(both.along, both.directions)
    assert (x.period_s, x.system.cd, x.each_storey("displacement_mm")) == (1, 5.5, [4])
    assert (y.period_s, y.system.cd, y.each_storey("displacement_mm")) == (2, 4, [6])
    assert parse_building(building_document(both)) == both
    with pytest.raises(InvalidInputError, match="two directions"):
        both.along()
    with pytest.raises(InvalidInputError, match="x: Storey 2 has no displacement_mm"):
        read(f"{SYSTEM}{STOREY}x.displacement_mm = 4\n{STOREY}")


def test_results_go_to_one_direction_only(read):
    both = read(f"{SYSTEM}x.period_s = 1\ny.period_s = 2\n{STOREY}x.stiffness_kn_m = 9")
    analysed = both.with_results("x", {"drift_mm": [3]}, modal_base_shear_kn=50)
    x, y = map(analysed.along, "xy")
    assert (x.period_s, x.modal_base_shear_kn, x.known("drift_mm")) == (1, 50, [3])
    assert (x.known("stiffness_kn_m"), y) == ([9], both.along("y"))


def test_a_comment_in_another_script_does_no_harm(read):
    assert read("# Здание в Москве\n" + SYSTEM + STOREY, "cp1251").height == 3

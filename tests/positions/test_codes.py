"""The codes of Kemendagri and of BPS. The names are those of each body's own list."""

import pytest

from hazard.errors import InvalidInputError
from hazard.positions.codes import CodeScheme, readings_of_code
from hazard.positions.places import search_places
from hazard.positions.regions import regions
from hazard.positions.resolving import AmbiguousPlaceError, resolve_position


def regencies():
    table = regions()
    return [table.place(row) for row in range(len(table.lat)) if len(table.code(row)) == 4]


@pytest.mark.parametrize(
    ("code", "scheme", "name"),
    [
        ("11.01", "bps", "Kab. Simeulue"),
        ("1301", "BPS", "Kab. Kepulauan Mentawai"),
        ("11.01", "kemendagri", "Kab. Aceh Selatan"),
        ("3201", None, "Kab. Bogor"),
        ("ID1101", None, "Kab. Simeulue"),
        ("1101010", None, "Kec. Teupah Selatan"),
        ("11.01.010.001", None, "Desa Latiung"),
        ("11.01.01", None, "Kec. Bakongan"),
        ("9401", "bps", "Kab. Merauke"),
        ("91.01", "kemendagri", "Kab. Merauke"),
        ("92.71", None, "Kota Sorong"),
        ("91.01.01", None, "Kec. Merauke"),
    ],
)
def test_a_code_names_its_place(code, scheme, name):
    assert resolve_position(code, code_scheme=scheme).place.name == name


def test_a_code_with_two_meanings_is_asked_about():
    with pytest.raises(AmbiguousPlaceError, match="`code_scheme") as caught:
        resolve_position("1101")
    meanings = ["Kab. Aceh Selatan", "Kab. Simeulue"]
    assert [place.name for place in caught.value.candidates] == meanings
    assert [place.name for place in search_places("11.01")] == meanings


def test_a_lone_dotted_code_stays_kemendagris_and_names_the_other_meaning():
    position = resolve_position("11.01")
    assert position.place.name == "Kab. Aceh Selatan"
    assert "As a code of BPS, it would be Kab. Simeulue" in position.note.en


def test_a_code_of_the_other_scheme_is_named_as_such():
    with pytest.raises(InvalidInputError, match=r"Teupah Selatan.*not a code of Kemendagri"):
        resolve_position("1101010", code_scheme="kemendagri")
    with pytest.raises(InvalidInputError, match="must be one of kemendagri, bps"):
        resolve_position("3201", code_scheme="pos")


def test_bps_has_one_code_for_each_regency():
    readings = (each for code in range(1100, 9500) for each in readings_of_code(str(code)))
    found = [each.place for each in readings if each.scheme is CodeScheme.BPS]
    assert sorted(place.code for place in found) == [place.code for place in regencies()]


def test_a_name_that_is_a_regencys_names_that_regency():
    for regency in regencies():
        bare = regency.name.partition(" ")[2]
        for typed in (bare, f"{bare}, {regency.province}".upper()):
            try:
                found = resolve_position(typed, suggest=False)
                said = regency.name if regency == found.regency else found.note.en
            except InvalidInputError as error:
                said = str(error)
            assert regency.name in said, typed

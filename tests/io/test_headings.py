import pytest

from hazard.errors import UnreadableFileError
from hazard.io.decoding import decode, read_text
from hazard.io.headings import Vocabulary, is_unit
from hazard.io.headings.layers import layer_of_field
from hazard.io.headings.positions import angle_part, says_south
from hazard.io.headings.sites import meaning_of
from hazard.units import LENGTH, VELOCITY

LOG = Vocabulary(
    {"depth": "depth|kedalaman", "top": "depth from|dari", "vs": "vs|shear wave velocity"},
    fillers="of layer",
    units={"depth": LENGTH, "top": LENGTH, "vs": VELOCITY},
)


@pytest.mark.parametrize(
    ("heading", "expected"),
    [
        ("Kedalaman (cm)", ("depth", "cm", ())),
        ("depth_from_m (2)", ("top", "m", ())),
        ("Shear wave velocity of layer, Vs (km/s)", ("vs", "km/s", ())),
        ("Water depth [ft]", ("depth", "ft", ("water",))),
        ("Vs (knots)", ("vs", None, ("knots",))),
        ("Elevation (m)", None),
    ],
)
def test_a_heading_gives_its_role_its_unit_and_what_else_it_says(heading, expected):
    assert LOG.read(heading) == expected
    assert (heading in LOG) == bool(expected and not expected[2])


def test_units_are_told_from_names():
    assert all(map(is_unit, ["(m)", "m/s2", "%g", "tahun", "kN-m", "kg/cm²", "blows/30 cm", "°"]))
    assert not any(map(is_unit, ["Nama", "Lintang", "N1", "12", ""]))


@pytest.mark.parametrize(
    ("heading", "role"),
    [
        ("Lintang Selatan", "lat"),
        ("LS Menit", "lat"),
        ("X (UTM 48S)", "x"),
        ("Koordinat (LS, BT)", "where"),
        ("Kategori Risiko (SNI 1726:2019)", "risk"),
        ("Risiko 2023", None),
        ("ss2012", "ss"),
    ],
)
def test_the_roles_in_a_site_list(heading, role):
    assert getattr(meaning_of(heading), "role", None) == role


def test_parts_of_angles_and_the_south():
    parts = ["Derajat Lintang", "Bujur (')", "Detik (2)", "Lintang (° ' \")", "Lintang"]
    assert list(map(angle_part, parts)) == ["deg", "min", "sec", None, None]
    assert all(map(says_south, ["LS", "Lat (°S)", "Lintang Selatan Der"]))
    assert not any(map(says_south, ["Lintang (LU/LS)", "Lat (D M S)", "Latitude"]))


def test_layers_of_a_map():
    fields = ["SA(1.0)-0.02", "SA(0.2)-0.02", "PGA-0.1", "SA(1.5)", "ss_low"]
    assert list(map(layer_of_field, fields)) == ["s1", "ss", "pga", None, None]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_whole_file_is_decoded_as_notepad_saves_it(encoding, tmp_path):
    (path := tmp_path / "a.toml").write_bytes('name = "Café"\r\nx = 1'.encode(encoding))
    assert read_text(path) == 'name = "Café"\nx = 1\n'


def test_text_that_cannot_be_read_says_why(tmp_path):
    with pytest.raises(UnreadableFileError, match="no such file"):
        read_text(tmp_path / "a.toml")
    with pytest.raises(UnreadableFileError, match=r'"a\.txt". Line 1 .* as UTF-8\.$'):
        decode("Москва".encode("cp1251"), "a.txt")

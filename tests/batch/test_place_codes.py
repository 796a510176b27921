"""Lists that give their places by code, or by names in unusual columns."""

import pytest

from hazard.errors import InvalidInputError
from tests.batch.running import run

SIMEULUE, ACEH_SELATAN = "Kab. Simeulue", "Kab. Aceh Selatan"


def places(rows):
    """What each row resolved to, or None where it did not."""
    return [row["warning"].partition("resolved to ")[2].partition(",")[0] or None for row in rows]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        # By the heading
        ("kode_bps\n1101\n1301", [SIMEULUE, "Kab. Kepulauan Mentawai"]),
        ("nama,KDBBPS\nA,11.01", [SIMEULUE]),
        ("ADM2_PCODE\nID1101", [SIMEULUE]),
        ("nama,kode kemendagri\nA,91.01\nB,92.71", ["Kab. Merauke", "Kota Sorong"]),
        # By a name
        ("kode kab,kabupaten\n1101,Simeulue\n1101,Aceh Selatan", [SIMEULUE, ACEH_SELATAN]),
        ("kode wilayah,nama wilayah\n1101,KABUPATEN SIMEULUE", [SIMEULUE]),
        ("kode,nama\n11.01,KAB. ACEH SELATAN", [ACEH_SELATAN]),
        ("kode wilayah,provinsi\n9101,Papua Barat", ["Kab. Fak Fak"]),
        # BPS has 9501 too, for Merauke, so it neither stands alone nor settles other codes.
        ("no,kode wilayah\n1,9501\n2,1101", [None, None]),
        ("kode wilayah,nama wilayah\n9501,Merauke\n9501,Jayawijaya", [None, "Kab. Jayawijaya"]),
        # By the other codes: a district has seven digits at BPS, and six at Kemendagri.
        ("no,kode wilayah\n1,1101\n2,3101010", [SIMEULUE, "Kec. Kepulauan Seribu Selatan"]),
        ("no,where\n1,11.01\n2,11.01.01", [ACEH_SELATAN, "Kec. Bakongan"]),
        (
            "no,kode wilayah\n1,1101\n2,1101010\n3,110101",
            [None, "Kec. Teupah Selatan", "Kec. Bakongan"],
        ),
        # Where the schemes agree, there is nothing to settle.
        ("Nama,Kode Kabupaten\nA,3501", ["Kab. Pacitan"]),
        (
            "kode_dagri,nama_dagri\n3404,KAB. SLEMAN\n1371,KOTA PADANG",
            ["Kab. Sleman", "Kota Padang"],
        ),
        # A code that our list of BPS's lacks, and codes that are somebody's own.
        ("kode_bps,kabupaten\n9501,Merauke", ["Kab. Merauke"]),
        ("id_kab,kabupaten\n17,Simeulue", [SIMEULUE]),
        (
            "bps_kode_kecamatan,bps_nama_kecamatan,kemendagri_kode_kecamatan,"
            "kemendagri_nama_kecamatan\n1101010,TEUPAH SELATAN,11.09.07,TEUPAH SELATAN",
            ["Kec. Teupah Selatan"],
        ),
        (
            "nama,kabupaten,kota,provinsi\nA,Kab. Sleman,,DI Yogyakarta\nB,,Kota Padang,Sumbar",
            ["Kab. Sleman", "Kota Padang"],
        ),
        ("kabupaten,kota\n,Sentani\n,Bogor\nBogor,", ["Sentani", "Kota Bogor", "Kab. Bogor"]),
        (
            "Provinsi,Kabupaten/Kota\nProv. D.K.I. Jakarta,Kota Jakarta Timur",
            ["Kota Jakarta Timur"],
        ),
    ],
)
def test_each_row_lands_at_its_place(content, expected, tmp_path):
    assert places(run(tmp_path, content)[0]) == expected


def test_a_column_for_both_titles_gives_none_to_its_names(tmp_path):
    with pytest.raises(InvalidInputError, match="could each be regency"):
        run(tmp_path, "Kab/Kota,Kota\nBanjar,\n")


def test_a_town_among_regencies_is_named_as_a_town(tmp_path):
    [row], _ = run(tmp_path, "no,kabupaten\n1,Sentani")
    assert "is a town" in row["message"]
    assert '{"where": "NAME"}' in row["message"]


def test_codes_that_fit_both_schemes_are_asked_about(tmp_path):
    [row], _ = run(tmp_path, "nama,kode wilayah\nGudang Simeulue,11.01")
    assert row["status"] == "invalid_position"
    assert all(words in row["message"] for words in (SIMEULUE, ACEH_SELATAN, "code_scheme"))


def test_a_name_is_held_against_the_heading(tmp_path):
    [row], _ = run(tmp_path, "kode_dagri,nama_dagri\n1101,KAB. SIMEULUE")
    assert "As a code of Kemendagri, it does not agree" in row["message"]


def test_four_digits_under_a_bare_heading_are_no_place(tmp_path):
    with pytest.raises(InvalidInputError, match="No latitude"):
        run(tmp_path, "kode,nilai\n3201,4\n3202,5")

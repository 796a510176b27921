import numpy as np
import pytest

from hazard.errors import InvalidPositionError
from hazard.positions.addresses import Address
from hazard.positions.places import all_places, nearest_village, places_named
from hazard.positions.regions import regions
from hazard.positions.resolving import AmbiguousPlaceError, resolve_address, resolve_position


@pytest.mark.parametrize(
    ("typed", "code"),
    [
        ("AGAM, SUMATERA BARAT", "13.06"),
        ("Jakarta Selatan", "31.74"),
        ("Kota Adm. Jakarta Selatan, DKI Jakarta, Indonesia", "31.74"),
        ("jaksel", "31.74"),
        ("Kab. Bandung", "32.04"),
        ("Kota Bandung", "32.73"),
        ("Kabupaten Kep. Seribu", "31.01"),
        ("Lima Puluh Kota", "13.07"),
        ("Gowa", "73.06"),
        ("Jayawijaya, Papua", "95.01"),
        ("IKN", "64.09.04"),
        ("Kec. Cibinong, Kab. Bogor", "32.01.01"),
        ("kecamatan cibinong kabupaten bogor jawa barat", "32.01.01"),
        ("Kec. 2 x 11 Kayu Tanam", "13.05.15"),
        ("Kel. Karadenan, Cibinong", "32.01.01.1002"),
        ("Desa Karadenan Kec. Cibinong", "32.01.01.1002"),
        ("Kec. Bojongpicung", "32.03.06"),  # misspelled in the source
        ("Kec. Ilir Barat I", "16.71.04"),
        ("ilir barat 1, Palembang", "16.71.04"),
        ("Kab. 50 Kota", "13.07"),
        ("Tj. Priok", "31.72.02"),
        ("Bogor, Kab.", "32.01"),
        ("Bogor (Kota)", "32.71"),
        ("Sleman Regency, D.I. Yogyakarta", "34.04"),
        ("Kel. Karadenan, Kec. Cibinong, Jawa Barat 16913, Indonesia", "32.01.01.1002"),
        ("Kel. Lubuk Pakam I,II, Kec. Lubuk Pakam", "12.07.28.1007"),
        ("KBB", "32.17"),
        ("32.01", "32.01"),
        ("320101", "32.01.01"),
        ("32.01.01.1002", "32.01.01.1002"),
        ("3201011002", "32.01.01.1002"),
    ],
)
def test_regions_resolve_to_their_kemendagri_code(typed, code):
    assert resolve_position(typed).place.code == code


@pytest.mark.slow
def test_a_label_resolves_to_its_own_region():
    rows = np.random.default_rng(0).integers(len(regions().lat), size=1500).tolist()
    regencies = [row for row in range(len(regions().lat)) if len(regions().code(row)) == 4]
    assert len(regencies) == 514
    for place in map(regions().place, rows + regencies):
        assert resolve_position(place.label).place == place


@pytest.mark.slow
def test_the_name_of_a_city_still_gives_that_city():
    for city in (town for town in all_places() if town.population > 300_000):
        assert places_named(city.name).places[0] == city


def test_namesakes_are_listed_and_a_parent_settles_them():
    with pytest.raises(AmbiguousPlaceError) as caught:
        resolve_position("Kec. Cibinong")
    assert [place.parents for place in caught.value.candidates] == [
        ("Kab. Bogor",),
        ("Kab. Cianjur",),
    ]
    assert resolve_position("Kec. Cibinong, Cianjur").lat < -7


def test_a_town_names_its_namesakes_and_a_hamlet_is_not_guessed():
    assert "Kec. Padang, Kab. Lumajang" in resolve_position("Padang").note.en
    with pytest.raises(
        AmbiguousPlaceError, match=r"Kec\. Bintang, Kab\. Aceh Tengah.*Bintang, Riau"
    ):
        resolve_position("Bintang")


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("Kab. Bogor, Banten", "could be Kab. Bogor, Jawa Barat"),  # Banten has a hamlet Bogor
        ("Pulau Enggano", 'Did you mean "[^"]*Enggano'),
        ("3299010", "not the code of a regency"),
    ],
)
def test_a_refusal_leads_to_what_was_meant(typed, said):
    with pytest.raises(InvalidPositionError, match=said):
        resolve_position(typed)


def test_a_village_far_from_its_district_takes_the_districts_position_and_says_so():
    village, district = resolve_position("81.01.01.2021"), resolve_position("81.01.01")
    assert (village.lat, village.lon) == (district.lat, district.lon)
    assert "not known" in village.note.en


@pytest.mark.parametrize(
    ("cells", "code"),
    [
        ({"regency": "KAB. BOGOR", "province": "JAWA BARAT"}, "32.01"),
        ({"district": "Cibinong", "regency": "Bogor", "village": " "}, "32.01.01"),
        ({"village": "Karadenan", "district": "Cibinong", "regency": None}, "32.01.01.1002"),
        ({"regency": "Kota Jakarta Timur", "province": "Prov. D.K.I. Jakarta"}, "31.75"),
        ({"regency": "KABUPATEN S I A K", "province": "RIAU"}, "14.08"),
        ({"regency": "Bogor", "city": ""}, "32.01"),
        ({"regency": "", "city": "Bogor"}, "32.71"),
        ({"regency": "Kota Bogor", "city": ""}, "32.71"),
        ({"regency": "Agam", "city": "Lubuk Basung"}, "13.06"),
        ({"district": "Depok", "regency": "Sleman", "city": "Yogyakarta"}, "34.04.07"),
        ({"code": "3201.0"}, "32.01"),
        ({"code": "3,201"}, "32.01"),
        ({"code": "3.201.210"}, "32.01.01"),
        ({"code": "32.1"}, "32.10"),
        ({"code": "320101", "district": "Cibinong", "province": "Jabar"}, "32.01.01"),
        ({"code": "32.01", "district": "Cibinong"}, "32.01.01"),
    ],
)
def test_levels_in_separate_cells(cells, code):
    assert resolve_address(Address(**cells)).place.code == code


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ({"regency": "Bogor"}, "could be Kab. Bogor.*Kota Bogor"),
        ({"district": "Cibinong", "regency": "Sleman"}, "No Indonesian place"),
        ({"province": "Bali"}, "province"),
        ({"code": "3299"}, "not the code of a regency"),
        ({"code": "1101", "regency": "Aceh Utara"}, "Aceh Selatan.*Simeulue.*does not agree"),
        ({"regency": "Sleman", "city": "Yogyakarta"}, "could be Kab. Sleman.*Kota Yogyakarta"),
        ({}, "Give a position"),
    ],
)
def test_cells_that_name_no_one_place(cells, cause):
    with pytest.raises(InvalidPositionError, match=cause):
        resolve_address(Address(**cells))


def test_the_nearest_village_is_the_nearest_by_great_circle():
    lats, lons = np.radians(regions().villages_within(""))
    for lat, lon in np.random.default_rng(0).uniform((-11, 95), (6, 141), (25, 2)):
        phi, lam = np.radians([lat, lon])
        half = (
            np.sin((lats - phi) / 2) ** 2
            + np.cos(phi) * np.cos(lats) * np.sin((lons - lam) / 2) ** 2
        )
        km = 2 * 6371 * np.arcsin(np.sqrt(half.min()))
        assert nearest_village(lat, lon).km == pytest.approx(km, rel=0.01, abs=0.06)

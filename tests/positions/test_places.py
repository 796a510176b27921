import pytest

from hazard.positions.places import all_places, places_named, search_places


def test_places_come_largest_first():
    populations = [place.population for place in all_places()]
    assert populations == sorted(populations, reverse=True)
    assert all_places()[0].name == "Jakarta"


def test_every_label_resolves_to_its_own_place():
    found = {place: places_named(place.label) for place in all_places()}
    assert [
        p.label for p, named in found.items() if not named.settled or named.places[0] != p
    ] == []


@pytest.mark.parametrize(
    ("query", "label"),
    [
        ("palem", "Palembang, Sumatera Selatan"),
        ("  PALÉMBANG ", "Palembang, Sumatera Selatan"),
        ("Palembnag", "Palembang, Sumatera Selatan"),
        ("surabya", "Surabaya, Jawa Timur"),
        ("Kota Bandu", "Bandung, Jawa Barat"),
        ("Kab. Sleman", "Kab. Sleman, DI Yogyakarta"),
        ("Ujung Pandang", "Makassar, Sulawesi Selatan"),
        ("pare-pare", "Parepare, Sulawesi Selatan"),
        ("Depok, yog", "Depok, DI Yogyakarta"),
        ("Batam", "Batam, Kepulauan Riau"),
        ("Jakarta Selatan", "Kota Jakarta Selatan, DKI Jakarta"),
        ("Bandungg", "Bandung, Jawa Barat"),
        ("Kec. Sukaraja, Tasik", "Kec. Sukaraja, Kab. Tasikmalaya, Jawa Barat"),
        ("Kec. Sukarajja, Sukabumi", "Kec. Sukaraja, Kab. Sukabumi, Jawa Barat"),
        ("32.01", "Kab. Bogor, Jawa Barat"),
        ("Jl. Bandung 12, Banda Aceh", "Banda Aceh, Aceh"),
        ("Serpong", "Serpong, Banten"),
        ("Bali", "Denpasar, Bali"),
    ],
)
def test_search_puts_the_meant_place_first(query, label):
    assert search_places(query)[0].label == label


@pytest.mark.parametrize("query", ["", " , ", ".*", "qqqxxxzzz", "東京", "a" * 10_000])
def test_search_may_find_nothing(query):
    assert search_places(query) == []


@pytest.mark.parametrize(("limit", "count"), [(3, 3), (0, 0), (-1, 0)])
def test_search_keeps_its_limit(limit, count):
    assert len(set(search_places("ban", limit))) == count

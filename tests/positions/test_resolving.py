import math
import pickle
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hazard.errors import InvalidPositionError
from hazard.positions.places import all_places
from hazard.positions.resolving import AmbiguousPlaceError, Position, resolve_position


def test_every_way_in_gives_the_same_position():
    expected = Position(-2.99, 104.76)
    assert resolve_position(lat=-2.99, lon="104,76 BT") == expected
    assert resolve_position("", lat="-2.99", lon="104.76", crs=" ") == expected
    assert resolve_position("-2.99, 104.76", lat="", lon="") == expected
    assert resolve_position("-2.99, 104.76", crs="EPSG:4326") == expected
    assert resolve_position("geo:-2.99,104.76") == expected


@pytest.mark.parametrize(
    "given",
    [
        {"lat": 10_000_000, "lon": 500_000},
        {"lat": "10.000.000,0", "lon": "500000 mE"},
        {"where": "500000 10000000"},
        {"where": "500000,10000000"},
        {"where": "500.000,00; 10.000.000,00"},
        {"where": "500000.00 m E, 10000000.00 m S"},
        {"where": "Y=10000000 X=500000"},
        {"where": "10000000 500000 mE"},
        {"where": "POINT(500000 10000000)"},
    ],
    ids=str,
)
def test_origin_of_a_utm_zone(given):
    position = resolve_position(**given, crs="UTM 48S")
    assert (position.lat, position.lon) == pytest.approx((0, 105), abs=1e-9)


@pytest.mark.parametrize(
    ("name", "label"),
    [
        ("palembang", "Palembang, Sumatera Selatan"),
        ("Kota Palembang, Sumsel, Indonesia", "Kota Palembang, Sumatera Selatan"),
        ("Kab. Bantul", "Kab. Bantul, DI Yogyakarta"),
        ("Palangka Raya", "Palangkaraya, Kalimantan Tengah"),
        ("Solo", "Surakarta, Jawa Tengah"),
        ("Jogja", "Yogyakarta, DI Yogyakarta"),
        ("DKI Jakarta", "Jakarta, DKI Jakarta"),
        ("Sukabumi", "Sukabumi, Jawa Barat"),
        ("Ranai", "Ranai Kota, Kepulauan Riau"),
        ("Jambi", "Jambi, Jambi"),
        ("Banda Aceh", "Banda Aceh, Aceh"),
        ("Depok", "Depok, Jawa Barat"),
        ("Depok, Sleman", "Depok, DI Yogyakarta"),
        ("Martapura Sumatera Selatan", "Martapura, Sumatera Selatan"),
    ],
)
def test_names_resolve_to_their_place(name, label):
    position = resolve_position(name)
    assert position.place.label == label
    assert (position.lat, position.lon) == (position.place.lat, position.place.lon)


def test_every_city_is_found_under_kota():
    cities = [place for place in all_places() if place.population > 250_000]
    assert max(resolve_position(f"Kota {c.name}").place.km_to(c) for c in cities) < 20


@pytest.mark.parametrize(("name", "lon"), [("Batang", 109.73), ("Banjar, Jawa Barat", 108.53)])
def test_a_town_is_not_mistaken_for_a_distant_village(name, lon):
    assert resolve_position(name).lon == pytest.approx(lon, abs=0.02)


def test_a_dominant_match_carries_its_namesakes():
    assert resolve_position("Depok").alternatives[0].label == "Depok, DI Yogyakarta"


@pytest.mark.parametrize("name", ["Banjar", "Sukamaju", "Kec. Depok", "Desa Sukamaju, Bogor"])
def test_an_ambiguous_name_lists_candidates_that_can_be_chosen(name):
    with pytest.raises(AmbiguousPlaceError) as caught:
        resolve_position(name)
    error = pickle.loads(pickle.dumps(caught.value))
    first = error.candidates[0]
    assert f"{first.label} at {first.lat:.3f}, {first.lon:.3f}" in str(error)
    assert all(resolve_position(place.label).place == place for place in error.candidates)


@pytest.mark.parametrize(
    ("given", "field", "cause"),
    [
        ({}, "where", "Give a position"),
        ({"lat": 0}, "lon", "needs a longitude"),
        ({"lon": 0}, "lat", "needs a latitude"),
        ({"where": "Palu", "lat": 0}, "where", "once"),
        ({"where": "Palembnag"}, "where", 'Did you mean "Palembang, Sumatera Selatan"'),
        ({"where": "Palemb"}, "where", "Did you mean"),
        ({"where": "Palembang, Bali"}, "where", "Did you mean"),
        ({"where": "Kuala Terengganu"}, "where", "No Indonesian place"),
        ({"where": "Jl. Sudirman No. 12 RT 3, Palembang"}, "where", "No Indonesian place"),
        ({"where": "Jawa"}, "where", "province or an island"),
        ({"where": "Jawa Barat"}, "where", "province or an island"),
        ({"where": "2.99 Lintang Selatan"}, "where", "one coordinate"),
        ({"where": "Palu", "crs": "UTM 50S"}, "crs", "applies to coordinates"),
        ({"where": "9669512 473321", "crs": "UTM 48S"}, "crs", "swapped"),
        ({"where": "-2.99, 104.76", "crs": "UTM 48S"}, "crs", "degrees"),
        ({"lat": "9.669.512", "lon": "473.321", "crs": "UTM 48S"}, "lon", "thousands"),
        ({"lat": "473321 mE", "lon": "9669512 mN", "crs": "UTM 48S"}, "crs", "swapped"),
        ({"where": "a" * 1_000_000}, "where", "too long"),
    ],
)
def test_refusals_name_the_cause(given, field, cause):
    with pytest.raises(InvalidPositionError, match=cause) as caught:
        resolve_position(**given)
    assert caught.value.field == field


PIECES = [*"0123456789.,;-+ °'\"NSEWdms()/:\n{}%", "LS", "lat", "geo:", "http://google.com/?q="]


@pytest.mark.slow
@settings(derandomize=True, deadline=None, max_examples=200)
@given(
    st.lists(st.sampled_from(PIECES)).map("".join) | st.text(),
    st.sampled_from([None, "UTM 48S"]),
)
def test_any_text_gives_a_position_or_one_line(where, crs):
    try:
        position = resolve_position(where, crs=crs)
    except InvalidPositionError as error:
        text = error.text
    else:
        assert math.isfinite(position.lat)
        assert math.isfinite(position.lon)
        return
    assert len(text.en.splitlines()) == len(text.id.splitlines()) == 1


def test_pyproj_stays_unloaded_without_a_crs():
    program = (
        "import sys; from hazard.positions.resolving import resolve_position as resolve;"
        "resolve('Palu'); resolve('1.5, 99.5'); sys.exit('pyproj' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0

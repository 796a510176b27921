import random

import pytest

from hazard.errors import InvalidPositionError
from hazard.positions.pairs import parse_pair

TYPED = [
    *("-2.99, 104.76", "-2.99,104.76", "-2.99 104.76", "-2.99\t104.76\n", "-2.99 / 104.76"),
    *("-2,99; 104,76", "-2,99 104,76", "-2,99, 104,76", "-2,99,104,76", "-2,990,104,760"),
    *("(−2.99, 104.76)", '"-2.99, 104.76"', "-2.99°, 104.76°", "-2.99 , 104.76,"),
    *("2.99S 104.76E", "2.99S104.76E", "S2.99 E104.76", "S2.99E104.76", "2.99 S 104.76"),
    *("104.76 E, 2.99 S", "104,76 BT 2,99 LS", "2.99 LS - 104.76 BT", "2,99° LS dan 104,76° BT"),
    *("2°59'24\"S 104°45'36\"E", "-2°59'24\" 104°45'36\"", "2° 59' 24\" LS, 104° 45' 36\" BT"),
    *("2 59 24 S 104 45 36 E", "S 2 59 24 E 104 45 36", "-2 59 24 104 45 36"),
    *("S02°59.400' E104°45.600'", "2d59m24sS 104d45m36sE", "-2°59'24\",104°45'36\""),
    *("lat: -2.99, lon: 104.76", "lng=104.76 lat=-2.99", '{"lng": 104.76, "lat": -2.99}'),
    *("Lat -2.99° Long 104.76°", "X=104.76; Y=-2.99"),
    *("POINT(104.76 -2.99)", "SRID=4326;Point Z (104.76 -2.99 12)"),
]
LINKS = [
    "http://maps.google.co.id/?q=-2.99,104.76",
    "maps.google.com/maps?q=loc:-2.99,+104.76&ll=-3,105",
    "https://www.google.com/maps/@-2.99,104.76,15z",
    "https://www.google.com/maps/place/X/@-3.1,104.1,9z/data=!3d-6.1!4d106.1!8m2!3d-2.99!4d104.76",
    "https://www.google.com/maps/place/2%C2%B059'24.0%22S+104%C2%B045'36.0%22E/@-3,105,17z",
    "https://www.google.com/maps/search/?api=1&query=-2.99%2C104.76",
    "https://www.google.com/maps/search/-2.99,+104.76?entry=tts",
    "https://www.google.com/maps/dir/?api=1&destination=-2.99,104.76",
    "Gedung A https://maps.google.com/?q=-2.99,104.76 (gerbang utara)",
    "https://www.openstreetmap.org/#map=15/-2.99/104.76&layers=N",
    "https://www.openstreetmap.org/?mlat=-2.99&mlon=104.76#map=9/-3/105",
    "https://maps.apple.com/?q=Gedung&ll=-2.99,104.76",
    "https://www.bing.com/maps?cp=-2.99~104.76&lvl=11",
    "https://waze.com/ul?ll=-2.99%2C104.76&navigate=yes",
    "https://example.org/view?lon=104.76&lat=-2.99",
    "geo:-2.99,104.76;u=35",
    "geo:0,0?q=-2.99,104.76(Gedung A)",
]


@pytest.mark.parametrize("typed", TYPED + LINKS)
def test_forms_of_one_position(typed):
    assert parse_pair(typed) == pytest.approx((-2.99, 104.76), abs=1e-12)


@pytest.mark.parametrize(
    ("typed", "pair"),
    [
        ("104.76, -2.99", (104.76, -2.99)),
        ("104,76 -2,99", (104.76, -2.99)),
        ("POINT(-2.99 104.76)", (104.76, -2.99)),
        ("-2990000, 104760000", (-2_990_000, 104_760_000)),
        ("-7, 110", (-7, 110)),
        ("-7 110", (-7, 110)),
        ("-7,110.4", (-7, 110.4)),
        ("-7.5,110", (-7.5, 110)),
        ("0,0", (0, 0)),
        ("geo:-7,110", (-7, 110)),
    ],
)
def test_numbers_are_never_swapped_or_mended(typed, pair):
    assert parse_pair(typed) == pair


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("", "missing"),
        ("-2.99", "one coordinate"),
        ("-2,99", "one coordinate"),
        ("2°59'24\" S", "one coordinate"),
        ("-2,99,104", "more than one way"),
        ("-2.99 - 104.76", "more than one way"),
        ("2.99 S 104.76 N", "same axis"),
        ("-2.99 N, 104.76 E", "contradicts"),
        ("2°61'24\"S 104°45'36\"E", "below 60"),
        ("2 61 24 S 104 45 36 E", "below 60"),
        ("-2.99, 104.76, 12.5", "Cannot read"),
        ("nan, nan", "Cannot read"),
        ("SRID=32748;POINT(473321 9669512)", "EPSG:32748"),
        ("https://maps.app.goo.gl/AbC123", "short link"),
        ("goo.gl/maps/AbC123", "short link"),
        ("https://osm.org/go/tQ1abc", "short link"),
        ("https://www.google.com/maps/search/Palembang", "no single position"),
        ("https://www.google.com/maps/dir/A/B/@-2.99,104.76,9z", "no single position"),
        ("https://www.google.com/maps/dir/A/B/data=!3d-2.99!4d104.76", "no single position"),
        ("https://yandex.com/maps/?ll=104.76,-2.99", "no single position"),
        ("geo:0,0?q=Palembang", "no single position"),
        ("http://[", "no single position"),
        ("1 " * 200, "too long"),
    ],
    ids=lambda value: value[:40],
)
def test_refusals_name_the_cause(typed, cause):
    with pytest.raises(InvalidPositionError, match=cause) as caught:
        parse_pair(typed)
    assert caught.value.field == "where"


def test_random_positions_in_random_styles():
    draw = random.Random(2)
    styles = [
        "{sign}{degrees:.7f}",
        "{degrees:.7f}{side}",
        "{side} {degrees:.7f}°",
        "{d}°{m:02}'{s:05.2f}\" {side}",
        "{sign}{d} {m} {s:.2f}",
        "{side}{d:03}:{m:02}:{s:.2f}",
        "{d}° {minutes:.5f}' {side}",
    ]

    def write(hundredths, sides, style, mark):
        size, south = abs(hundredths), hundredths < 0
        d, rest = divmod(size, 360_000)
        parts = {"d": d, "m": rest // 6000, "s": rest % 6000 / 100, "minutes": rest / 6000}
        text = style.format(sign="-" * south, side=sides[south], degrees=size / 360_000, **parts)
        return text.replace(".", mark)

    for _ in range(1000):
        lat, lon = draw.randint(-11 * 360_000, 6 * 360_000), draw.randint(34_200_000, 50_760_000)
        look = draw.choice(styles), draw.choice(".,")
        lat_sides, lon_sides = draw.choice([("NS", "EW"), (("LU", "LS"), ("BT", "BB"))])
        halves = write(lat, lat_sides, *look), write(lon, lon_sides, *look)
        typed = draw.choice([" ", ", ", ";", ",", " / "]).join(halves)
        assert parse_pair(typed) == pytest.approx((lat / 360_000, lon / 360_000), abs=1e-6), typed

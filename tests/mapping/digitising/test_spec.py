import json
import re
import tomllib
from pathlib import Path

import pytest

from hazard.errors import InvalidInputError, LimitExceededError
from hazard.mapping.digitising.spec import load_spec
from hazard.mapping.digitising.spec_templates import KINDS, write_starter
from tests.mapping.digitising.plain_map import HEAD, SPEC, bands, points, zone_spec

FROZEN = Path(__file__).parent / "cases" / "first-release.toml"


@pytest.fixture
def parse(tmp_path):
    def parse(text, encoding="utf-8"):
        (tmp_path / "spec.toml").write_bytes(text.encode(encoding))
        return load_spec(tmp_path / "spec.toml")

    return parse


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("edition = ", "not valid TOML"),
        (SPEC.replace("2019", "2020"), "edition must be"),
        (SPEC.replace('"ss"', '"zone"'), "layer must be"),
        ("exlude = []\n" + SPEC, "Did you mean exclude"),
        (SPEC + "frame = [0, 0, 9, 9]\n", "entry 5: frame is not a known key"),
        ("frame = [9, 0, 0, 9]\n" + SPEC, "left < right"),
        (HEAD + bands(["#ff0000"]), "two or more bands"),
        (HEAD + "[[band]]\nzone = 1\n[[band]]\nzone = 2\n", "bands of a zone map"),
        (SPEC.replace("lon = 111.0", "lon = 11.0"), "point, entry 1: lon must be at least 80"),
        (SPEC.replace("[199, 0]", "[199, nan]"), "point, entry 2, pixel"),
        (SPEC.replace("high = 0.4", "high = 0.5"), r"band 2 \(0.2-0.5\) and band 3 .* overlap"),
        (SPEC.replace("high = 0.2", "high = 0.1"), "entry 1: 0.1 to 0.1 is not an interval"),
        (SPEC.replace("low = 0.1", "low = true"), "entry 1, low: .* is not a number"),
        (SPEC.replace('"#c8e6fa"', '"pale blue"'), "entry 1: colour must be"),
        (SPEC.replace('"#c8e6fa"', "[0.7, 0.9, 1.0]"), "from 0 to 255"),
        (SPEC + "swatch = [1, 1]\n", "not both"),
        (SPEC + 'pattern = "dots"\n', "exact value"),
        (SPEC + '[[band]]\nlow = 150\ncolour = "#000000"\n', 'unit = "%g"'),
        (zone_spec((1, 2, 3, 4, 7)), "one of 1, 2, 3, 4, 5, 6"),
        (zone_spec((1, 2, 3, 4, 4)), "mean the same"),
    ],
    ids=lambda value: value if "\n" not in value else "",
)
def test_a_fault_is_named_in_one_line(parse, text, cause):
    with pytest.raises(InvalidInputError, match=cause) as raised:
        parse(text)
    assert "\n" not in str(raised.value)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_notepads_encodings_and_other_spellings_mean_the_same(parse, encoding):
    text = SPEC.replace('"2019"', "2019").replace("colour", "color").replace("\n", "\r\n")
    text = text.replace('"#c8e6fa"', "[200, 230, 250]").replace("111.0", '"111° BT"')
    typed, clean = parse(text, encoding), parse(SPEC)
    assert (typed.edition, typed.points, typed.bands) == (clean.edition, clean.points, clean.bands)


def test_percent_of_g_is_converted_when_named(parse):
    legend = '[[band]]\nlow = 60\ncolour = "#ff0000"\n[[band]]\nhigh = 60\ncolour = "#00ff00"\n'
    spec = parse('unit = "%g"\n' + HEAD + points() + legend)
    assert [(band.low, band.high) for band in spec.bands] == [(0, 0.6), (0.6, float("inf"))]


def test_a_huge_spec_is_refused(parse):
    with pytest.raises(LimitExceededError, match="100,000 bytes"):
        parse(SPEC + "#" * 100_000)


@pytest.mark.parametrize("kind", KINDS)
def test_a_starter_holds_no_position_or_colour_and_is_refused_until_filled(tmp_path, parse, kind):
    write_starter(kind, tmp_path / "starter.toml", None, None)
    text = (tmp_path / "starter.toml").read_text(encoding="utf-8")
    starter = tomllib.loads(text)
    assert all(p["pixel"] == ["?", "?"] and p["lon"] == p["lat"] == "?" for p in starter["point"])
    assert all(b["swatch"] == ["?", "?"] and "colour" not in b for b in starter["band"])
    with pytest.raises(InvalidInputError, match=r"starter\.toml is not filled in.*point 1 pixel"):
        load_spec(tmp_path / "starter.toml")

    for key, value in {"edition": '"2012"', "lon": "111", "lat": "0", "pattern": '"dots"'}.items():
        text = text.replace(f'{key} = "?"', f"{key} = {value}")
    with pytest.raises(InvalidInputError, match=f"in band {len(starter['band'])} swatch,"):
        parse(re.sub(r'\["\?", "\?"\](?=.*"\?")', "[1, 2]", text, flags=re.DOTALL))
    assert len(parse(text.replace('["?", "?"]', "[1, 2]")).bands) == len(starter["band"])


def test_a_spec_of_the_first_release_still_opens_whole():
    spec = load_spec(FROZEN)
    assert (spec.edition, spec.layer, spec.page, spec.dpi) == ("2019", "ss", 3, 150)
    assert (spec.name, spec.source, spec.licence) == ("1726", "Figure 15, scanned", "Own copy")
    assert (spec.mercator, spec.tolerance) == (True, 4)
    assert (spec.frame, spec.exclude) == ((0, 0.5, 199, 99), ((10, 10, 20, 20),))
    assert [(*p.pixel, p.lon, round(p.lat, 9)) for p in spec.points] == [
        (0, 0, 111, 0),
        (199, 0, 114.98, 0),
        (199, 99, 114.98, -1.98),
    ]
    assert [(b.low, b.high, b.colour, b.swatch, b.pattern) for b in spec.bands] == [
        (0, 0.5, (200, 230, 250.5), None, None),
        (0.5, 1, None, (60, 50), None),
        (1, 1, None, None, "dots"),
        (1, float("inf"), (0xD0, 0x28, 0x28), None, None),
    ]


def test_a_comment_in_another_code_page_does_no_harm(parse):
    assert parse("# карта опасности\n" + SPEC, "cp1251").bands == parse(SPEC).bands


def test_a_spec_comes_back_from_its_own_toml_and_json(parse):
    spec = load_spec(FROZEN)
    assert parse(spec.as_toml()).as_document() == spec.as_document()
    assert load_spec(json.loads(json.dumps(spec.as_document()))).as_toml() == spec.as_toml()


def test_any_part_may_be_left_out_and_zones_name_their_own_edition(parse):
    assert parse("") == load_spec(None)
    assert not parse("[[band]]\nswatch = [1, 1]\n[[band]]\nlow = 1\n").bands[0].has_meaning
    zoned = parse("[[band]]\nzone = 1\n[[band]]\nzone = 2\n")
    assert (zoned.edition, zoned.layer) == ("2002", "zone")


def test_an_edition_that_contradicts_the_spec_is_refused():
    assert load_spec(FROZEN, 2019, "SS").layer == "ss"
    with pytest.raises(InvalidInputError, match='says edition "2019", but `edition` says "2012"'):
        load_spec(FROZEN, "2012")

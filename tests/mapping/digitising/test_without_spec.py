"""Finding the position, the bands and their meaning. The script measures more styles."""

import json
import pickle
import tomllib
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from PIL import Image, ImageDraw

from hazard.errors import InvalidInputError
from hazard.mapping.digitising import Digitised, DigitisingError, Draft, digitise, digitise_all
from hazard.mapping.digitising.georeference import fit_points, residuals_of
from hazard.mapping.digitising.identifying import identify
from hazard.mapping.digitising.map_image import crop_to_map
from hazard.mapping.digitising.pictures import pages_with_fills
from hazard.mapping.digitising.placing import find_coast, outlines
from hazard.mapping.digitising.reference import references_of
from hazard.mapping.digitising.spec import load_spec
from scripts.printed_maps import SS_EDGES, PrintedMap, Style
from scripts.validate_digitiser import ZONE_MAPS, sample, score

pytestmark = pytest.mark.slow

WEST = (97, -9, 118, 5)
SS = Style(31, bounds=WEST, edition="2019", enlarged=0.8, line_width=0.5)
ZONES = replace(ZONE_MAPS["white-red"], enlarged=0.6)
ODD = replace(SS, edges=(0.1, 0.2, 0.35, 0.5, 0.75, 1.0, 1.25, 2.0), pattern=None, palette="turbo")
CAPES = np.array([(95.2, 5.6), (114.5, -8.7), (125.2, 1.7), (141.0, -9.1)])

printed = cache(PrintedMap)


def outline_map(size, to_pixel):
    """Only the coast, drawn twice as large and reduced."""
    picture = Image.new("RGB", (2 * size[0], 2 * size[1]), "white")
    for island in outlines(True):
        ring = 2 * to_pixel(np.array(island.exterior.coords)) + 0.5
        ImageDraw.Draw(picture).line(ring.round().ravel().tolist(), "black", 2)
    return picture.reduce(2)


@pytest.mark.parametrize(("degrees", "stretch"), [(0, 1), (2, 1), (-91, 1), (0, 1.1)])
def test_the_coastline_places_a_turned_or_stretched_picture(degrees, stretch):
    angle = np.radians(degrees)
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])

    def to_pixel(places):
        return (places - (118, -2)) * (14, -14 * stretch) @ turn + (400, 370)

    fit = find_coast(outline_map((800, 760), to_pixel))
    assert fit.is_good
    assert np.transpose(fit.georeference.pixel(*CAPES.T)) == pytest.approx(to_pixel(CAPES), abs=1)


def test_a_bent_page_is_not_a_good_fit():
    def to_pixel(places):
        x, y = ((places - (118, -2)) * (14, -14)).T
        return np.column_stack([x + 400, y + 160 + 7 * (x / 320) ** 2])

    assert not find_coast(outline_map((800, 340), to_pixel), quick=True).is_good


def identified(style, text="", **changes):
    """The draft, the question if there is one, and the true spec.

    The drawn map's own control points spare the search.
    """
    drawn = printed(style)
    true = load_spec(tomllib.loads(drawn.spec()))
    spec = replace(true, **{"layer": None, "bands": ()} | changes)
    draft = Draft(spec, drawn.picture.size, drawn.picture)
    try:
        identify(drawn.picture, crop_to_map(drawn.picture, fit_points(true)[0], spec), draft, text)
    except InvalidInputError as question:
        return draft, question, true
    return draft, None, true


def meanings(spec):
    return [(band.low, band.high) for band in spec.bands]


@pytest.mark.parametrize(
    "style",
    [
        replace(SS, layer="s1", edges=SS_EDGES[:14], legend="bar", pattern=None, sideways=True),
        replace(SS, edition="2012", sea=None),
        replace(SS, pattern="grey", palette="turbo"),
    ],
    ids=["2019-s1", "2012-ss", "grey-plateau"],
)
def test_the_usual_series_is_taken_where_the_known_values_fit_it(style):
    draft, question, true = identified(style)
    assert (question, draft.spec.layer, draft.limits_from) == (None, style.layer, "series")
    assert meanings(draft.spec) == meanings(true)


def test_other_limits_are_proposed_and_never_used():
    draft, question, _ = identified(ODD)
    assert question.field == "limits"
    assert not any(band.has_meaning for band in draft.spec.bands)
    assert "limits" not in draft.spec.as_toml()
    assert draft.proposal[:-1] == pytest.approx(ODD.edges[:-1], rel=0.35)
    assert draft.spec.bands[-1].is_doubtful, "hardly any known value can tell the last limit"
    assert ",".join(f"{limit:g}" for limit in draft.proposal) in str(question)


def test_without_a_legend_even_the_usual_series_is_only_proposed():
    draft, question, _ = identified(replace(SS, legend=None))
    assert (question.field, draft.proposal[:8]) == ("limits", SS_EDGES[:8])


def test_one_limit_that_differs_from_the_usual_series_is_noticed():
    edges = tuple(1.3 if edge == 1.2 else edge for edge in SS_EDGES)
    draft, question, _ = identified(replace(SS, edges=edges))
    assert (question.field, 1.3 in draft.proposal) == ("limits", True)


def test_given_limits_tell_the_layer_and_a_missing_plateau_is_reported():
    draft, question, true = identified(ODD, limits=ODD.edges)
    assert (question, draft.spec.layer, meanings(draft.spec)) == (None, "ss", meanings(true))
    assert "an area of exactly 1.5, but no hatching" in draft.warnings[-1].en


def test_too_few_limits_stop_the_work():
    _, question, _ = identified(ODD, limits=ODD.edges[1:])
    assert "call for 8 colours, but 9 were found" in str(question)


def test_a_limit_that_no_colour_stands_for_makes_a_wider_band():
    draft, _, true = identified(ODD, limits=tuple(sorted([*ODD.edges, 0.6])))
    assert meanings(draft.spec) == meanings(true)
    assert "more than one band of the legend: band 5 (0.5-0.75)" in draft.warnings[-1].en


def test_intervals_without_colours_are_given_the_legends_colours():
    *_, true = identified(SS)
    draft, *_ = identified(SS, bands=tuple(replace(band, swatch=None) for band in true.bands))
    assert draft.spec.layer == "ss"
    for band, wanted in zip(draft.spec.bands, true.bands, strict=True):
        assert band.pattern or band.swatch == pytest.approx(wanted.swatch, abs=3)


@pytest.mark.parametrize(
    ("style", "changes", "cause"),
    [
        (SS, {"layer": "s1"}, "looks like the Ss map of 2019"),
        (SS, {"edition": "2012"}, "looks like the Ss map of 2019"),
        (SS, {"layer": "tl"}, "Give the values of the bands"),
        (replace(SS, edition=None), {}, "No limits make it agree"),
    ],
)
def test_what_the_known_values_do_not_bear_out_is_refused(style, changes, cause):
    draft, question, _ = identified(style, **changes)
    assert cause in str(question)
    assert not any(band.has_meaning for band in draft.spec.bands)


def test_a_pdf_gives_its_own_limits(tmp_path):
    pdf, _ = PrintedMap(replace(ODD, pdf=True)).save(tmp_path)
    draft = digitise(pdf, {"dpi": 72}, edition=2019).draft
    assert (draft.limits_from, draft.spec.layer) == ("text", "ss")
    assert tuple(band.low for band in draft.spec.bands[1:]) == ODD.edges


def test_a_reading_that_is_worse_than_the_bundled_map_is_refused_by_band(tmp_path):
    picture, spec = printed(ODD).save(tmp_path)
    placed = tomllib.loads(spec.read_text()) | {"band": None}
    with pytest.raises(DigitisingError, match=r"worse than the bundled map in .*band 6 \(1-1.2"):
        digitise(picture, placed, limits=(*ODD.edges[:4], 1, 1.2, 1.5, 2.5))


def test_a_picture_alone_becomes_a_map_that_keeps_to_the_official_points(tmp_path):
    drawn, steps = printed(SS), []
    picture, spec = drawn.save(tmp_path)
    digitised = digitise(picture, edition=2019, progress=lambda share, step: steps.append(share))
    assert steps == sorted(steps)
    assert len(steps) > 2
    draft = pickle.loads(pickle.dumps(digitised)).draft
    assert max(r.pixels for r in residuals_of(load_spec(spec).points, draft.georeference)) < 1
    assert (digitised.name, meanings(draft.spec)) == ("ss", meanings(load_spec(spec)))
    assert digitised.agreement.is_good
    assert score(drawn, digitised.layer, *drawn.land_points(3000)).far_too_low < 0.005
    known = references_of("2019")["ss"]
    errors = sample(digitised.layer, known.lat, known.lon).value / known.values - 1
    assert np.nanmedian(np.abs(errors)) < 0.002

    assert {each.size for each in draft.pictures().values()} == {drawn.picture.size}
    again = digitise(picture, json.loads(json.dumps(draft.as_json()))["spec"])
    lat, lon = drawn.land_points(500)
    first, second = (sample(each.layer, lat, lon).value for each in (digitised, again))
    assert np.nanmedian(np.abs(second / first - 1)) < 0.002


def test_a_pdf_is_searched_for_its_map(tmp_path):
    drawn = printed(ZONES)
    text, chart = (Image.new("RGB", (600, 800), "white") for _ in range(2))
    for row in range(20, 780, 14):
        ImageDraw.Draw(text).text((20, row), "Tata cara perencanaan ketahanan gempa " * 3, "black")
    ImageDraw.Draw(chart).pieslice((100, 100, 500, 500), 0, 250, "orange")
    pdf = tmp_path / "standard.pdf"
    text.save(pdf, save_all=True, append_images=[drawn.picture, chart], resolution=200, quality=95)
    assert pages_with_fills(pdf) == [2, 3]
    (found,) = digitise_all(pdf, edition="2002")
    assert isinstance(found, Digitised)
    assert (found.draft.spec.page, found.agreement.share) == (2, 1)
    assert "for the zones of 2002" in found.agreement.text.en
    assert score(drawn, found.layer, *drawn.land_points(3000)).right > 0.95

    text.save(pdf, save_all=True, append_images=[text])
    with pytest.raises(InvalidInputError, match="No national map"):
        digitise(pdf, edition="2002")


def test_a_watermark_does_not_make_every_page_a_map(tmp_path):
    page = Image.new("RGB", (120, 160), "white")
    page.paste("#c0d0ff", (20, 60, 100, 100))
    pages = [page.copy() for _ in range(20)]
    pages[11].paste("red", (10, 10, 110, 50))
    page.save(tmp_path / "a.pdf", save_all=True, append_images=pages[1:])
    assert pages_with_fills(tmp_path / "a.pdf") == [12]


def test_a_refusal_keeps_its_draft_across_processes(tmp_path):
    Image.new("RGB", (90, 60), "teal").save(tmp_path / "a.png")
    with pytest.raises(DigitisingError, match="coastline of Indonesia was not found") as raised:
        digitise(tmp_path / "a.png", edition="2019")
    refusal = pickle.loads(pickle.dumps(raised.value))
    assert (refusal.text, list(refusal.draft.pictures())) == (raised.value.text, ["original"])

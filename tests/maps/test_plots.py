import io
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from xml.etree import ElementTree

import matplotlib
import pytest
from PIL import Image

import hazard
from hazard.standard.editions import EDITIONS
from hazard_maps.plots import picture, plot_classes, plot_editions
from tests.sites.synthetic import PALEMBANG, atlas_of, flat


def plateaus(figure):
    return {line.get_label().split(" (")[0]: max(line.get_ydata()) for line in figure.axes[0].lines}


def marks(figure):
    return [text.get_text() for text in figure.axes[0].texts]


def test_each_class_has_its_published_plateau():
    figure = plot_classes(hazard.lookup(ss=1.131, s1=0.509, edition=2012, site_class="SD"))
    bengkulu = {"SA": 0.603, "SB": 0.754, "SC": 0.754, "SD": 0.790, "SE": 0.679}
    assert plateaus(figure) == pytest.approx(bengkulu, abs=0.001)
    assert max(figure.axes[0].lines, key=lambda line: line.get_linewidth()).get_label()[:2] == "SD"
    assert marks(figure) == []


def test_2002_has_no_curve_for_rock():
    drawn = plateaus(plot_classes(hazard.lookup(zone=4)))
    assert drawn == pytest.approx({"SC": 0.60, "SD": 0.70, "SE": 0.85})


def test_the_other_classes_keep_the_sites_maps_values_and_caution(tmp_path):
    atlas = atlas_of(tmp_path, "2019", {"ss": flat(0.3, 0.2, 0.45), "s1": flat(0.9)})
    result = hazard.lookup(*PALEMBANG, s1=0.2, conservative=True, atlas=atlas)
    figure = plot_classes(result, "mcer", "id", atlas)
    assert plateaus(figure)["SA"] == pytest.approx(0.8 * 0.45)
    assert figure.axes[0].lines[0].get_ydata()[-1] == pytest.approx(0.8 * 0.2 / 10, rel=1e-4)
    assert marks(figure) == ["PERKIRAAN, bukan untuk desain akhir"]


def test_the_overlay_says_which_edition_is_estimated_and_which_is_missing(tmp_path):
    atlas = atlas_of(tmp_path, "2019", {"ss": flat(0.3), "s1": flat(0.25)})
    values = {"2012": {"ss": 0.264, "s1": 0.165}}
    figure = plot_editions(hazard.compare(*PALEMBANG, site_class="SD", values=values, atlas=atlas))
    assert list(plateaus(figure).values()) == pytest.approx([0.312, 0.280], abs=0.001)
    assert "No spectrum here: 2002" in figure.axes[0].get_title("left")
    mark = "2019: ESTIMATE, not for final design"
    assert marks(figure) == [mark]
    assert Image.open(io.BytesIO(picture(figure, "png"))).info["Description"] == mark
    assert mark in "".join(ElementTree.fromstring(picture(figure, "svg")).itertext())


def test_a_new_edition_gets_a_curve_of_its_own(monkeypatch):
    compared = hazard.compare(*PALEMBANG)
    monkeypatch.setitem(EDITIONS, "2031", replace(EDITIONS["2019"], year="2031"))
    results = {year: hazard.lookup(ss=0.9, s1=0.4, edition=year) for year in ("2019", "2012")}
    results["2031"] = replace(results["2019"], edition="2031")
    figure = plot_editions(replace(compared, results=results))
    assert len({line.get_color() for line in figure.axes[0].lines}) == 3


def test_an_overlay_without_any_spectrum_says_why():
    with pytest.raises(hazard.HazardError, match="outside Indonesia"):
        plot_editions(hazard.compare(3.14, 101.69))


def test_threads_draw_what_one_thread_draws_and_leave_no_trace():
    def draw(language):
        return picture(plot_classes(hazard.lookup(ss=0.9, s1=0.4), language=language), "png")

    settings = dict.copy(matplotlib.rcParams)
    alone = [draw("en"), draw("id")]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(draw, ["en", "id"] * 2)) == alone * 2
    assert dict.copy(matplotlib.rcParams) == settings

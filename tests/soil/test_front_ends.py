"""The soil command, the routes and the drawing."""

from pathlib import Path
from xml.etree import ElementTree

import pytest

from hazard.soil.classification import classify_soil
from hazard.soil.log import SoilLayer, SoilLog
from hazard_api.cli import main
from hazard_maps.soil_profile import soil_profile_svg

CASES = Path(__file__).parent / "cases"
TWO = CASES / "two-boreholes-by-thickness.csv"


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ([TWO], '"BH-02" is the softest and governs'),
        ([TWO, "--borehole", "BH-01"], "Site class SD"),
        ([CASES / "short.csv"], "Site class SE, soil not known"),
        ([CASES / "short.csv", "--continue-last-layer", "--lang", "id"], "Kelas situs SC"),
        ([CASES / "n-spt-lapangan.csv", "--column", "n=N60 hitung"], "N = 15.5"),
    ],
)
def test_the_command(capsys, words, said):
    assert main(["soil", *map(str, words)]) == 0
    assert said in " ".join(capsys.readouterr().out.split())


def test_the_command_draws_only_svg(tmp_path):
    assert main(["soil", str(TWO), "--plot", str(tmp_path / "log.png")]) == 2
    assert main(["soil", str(TWO), "--plot", str(tmp_path / "log.svg")]) == 0
    assert "BH-02" in (tmp_path / "log.svg").read_text(encoding="utf-8")


def test_the_drawing_is_to_scale_and_keeps_a_name_as_text():
    log = SoilLog([SoilLayer(0, 10, n=10), SoilLayer(10, 20, n=40)], name="<b>&")
    svg = ElementTree.fromstring(soil_profile_svg(classify_soil(log), "id"))
    assert {"<b>&: Kelas situs SD, tanah sedang", "N = 16,0 (SD)", "tanpa data"} <= set(
        svg.itertext()
    )
    lines = {
        each.get("stroke-width"): [
            list(map(float, p.split(","))) for p in each.get("points").split()
        ]
        for each in reversed(svg.findall("{*}polyline"))
    }
    (x10, surface), (_, y10), (x40, _), (_, y20) = lines["2"]
    (average, _), (_, y30) = lines["1.5"]
    assert (average - x10) / (x40 - x10) == pytest.approx(6 / 30, abs=0.002)
    assert [(y - surface) / (y30 - surface) for y in (y10, y20)] == pytest.approx([1 / 3, 2 / 3])


@pytest.mark.slow
def test_an_uploaded_file(client):

    def send(file, query="", **form):
        files = {"file": (file.name, file.read_bytes())}
        return client.post(f"/v1/soil/file{query}", files=files, data=form)

    both = send(TWO, "?lang=id").json()
    assert (both["site_class"], both["borehole"], both["name"]) == (
        "SE",
        "BH-02",
        "tanah lunak",
    )
    assert ["Kelas situs SD" in each["profile_svg"] for each in both["boreholes"]] == [
        True,
        False,
    ]
    assert send(TWO, borehole="BH-01").json()["layers"][1]["n"] == 35
    assert send(CASES / "spt.ags").json()["site_class"] == "SD"
    assert send(CASES / "spt-over-n1-n2-n3-n.xlsx", column="n3=N3").json()["site_class"] == "SE"
    assert send(CASES / "short.csv").json()["is_unknown"]
    short = send(CASES / "short.csv", "?continue_last_layer=true").json()
    again = client.post("/v1/soil", json={"layers": short["layers"], "continue_last_layer": True})
    assert short["site_class"] == again.json()["site_class"] == "SC"
    refused = send(CASES / "sondir.csv")
    assert (refused.status_code, "CPT" in refused.text) == (422, True)

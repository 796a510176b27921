import io

import docx
import pytest

OWN = {"ss": 0.3, "s1": 0.25, "site_class": "SD"}
BUILDING = {"system": "SRPMK", "storeys": [{"height_m": 3, "weight_kn": 1000, "count": 2}]}
LOG = {"layers": [{"top": 0, "bottom": 30, "vs": 250, "n": 25}]}


@pytest.mark.parametrize(
    ("format", "name", "start"),
    [
        ("csv", "sni2019-SD-design.csv", b"period_s,"),
        ("xlsx", "sni2019-SD-design.xlsx", b"PK"),
        ("sap2000", "sni2019-SD-design-sap2000.txt", b"$ "),
        ("staad", "sni2019-SD-design-staad.txt", b"* "),
        ("png", "sni2019-SD-design.png", b"\x89PNG"),
        ("svg", "sni2019-SD-design.svg", b"<?xml"),
    ],
)
def test_each_format_is_a_named_download(client, format, name, start):
    response = client.get(f"/v1/export/{format}", params=OWN)
    assert response.content.startswith(start)
    assert response.headers["content-disposition"] == f'attachment; filename="{name}"'


def test_the_api_and_the_command_line_write_the_same_file(client, cli, tmp_path):
    query = {"lat": -2.99, "lon": 104.76, "spectrum": "vertical", "lang": "id"}
    cli("export", *(f"--{name}={value}" for name, value in query.items()), "-o", tmp_path / "a.txt")
    response = client.get("/v1/export/etabs", params=query)
    assert response.content == (tmp_path / "a.txt").read_bytes()
    assert "ESTIMATE" in response.headers["content-disposition"]


def test_the_overlay_takes_values_for_one_edition_and_a_zone_for_2002(client):
    svg = client.get("/v1/export/svg", params=OWN | {"zone": 2, "plot": "editions"}).text
    assert "Ss 0.300 g, S1 0.250 g (user)" in svg
    assert "Zone 2 (user)" in svg


@pytest.mark.parametrize(
    ("path", "query", "code", "field"),
    [
        ("export/pdf", OWN, "invalid_input", "format"),
        ("export/csv", OWN | {"plot": "editions"}, "invalid_input", "plot"),
        ("export/png", {"zone": 3, "spectrum": "mcer"}, "no_result", "spectrum"),
        ("export/csv", {"lat": 3.14, "lon": 101.69}, "no_result", None),
        ("report", OWN | {"site_class": "SF"}, "no_result", None),
        ("report", OWN | {"project": "x" * 201}, "invalid_input", "project"),
    ],
)
def test_refusals_name_their_cause(client, path, query, code, field):
    problem = client.get(f"/v1/{path}", params=query).json()
    assert (problem["status"], problem["code"], problem["field"]) == (422, code, field)


def test_the_report_follows_the_browsers_language(client):
    query = OWN | {"project": "Ruko <A>"}
    response = client.get("/v1/report", params=query, headers={"Accept-Language": "id-ID"})
    assert response.headers["content-type"] == "text/html; charset=utf-8"
    assert "Proyek: <b>Ruko &lt;A&gt;</b>" in response.text


def test_a_posted_log_sets_the_class_and_a_building_the_risk(client):
    body = {"site": {"ss": 0.3, "s1": 0.25}, "soil_log": LOG, "building": BUILDING | {"risk": "IV"}}
    page = client.post("/v1/report", json=body).text
    assert "<h2>Site class from the soil log" in page
    assert "V = 117.0 kN" in page  # 0.312 × 1.5 / 8 × 2000


def test_a_posted_report_for_2002_has_its_base_shear(client):
    building = BUILDING | {"sni2002": {"r": 8.5, "i": 1.0, "period_s": 0.3}}
    body = {"site": {"zone": 3, "site_class": "SD"}, "building": building}
    assert "V = 129.4 kN" in client.post("/v1/report", json=body).text  # 0.55 / 8.5 × 2000


def test_a_building_with_displacements_alone_gets_its_drift(client):
    building = {"system": "SRPMK", "storeys": [{"height_m": 3, "displacement_mm": 5}]}
    page = client.post("/v1/report", json={"site": OWN, "building": building}).text
    assert "<h2>Drift" in page
    assert "<h2>Equivalent lateral force" not in page


def test_the_report_comes_as_a_word_file_too(client):
    estimate = client.get("/v1/report", params={"where": "Palembang", "format": "docx"})
    assert "sni2019-report-ESTIMATE.docx" in estimate.headers["content-disposition"]
    body = {"site": OWN, "building": BUILDING, "project": "Ruko"}
    posted = client.post("/v1/report?format=docx", json=body)
    assert posted.headers["content-type"].endswith("wordprocessingml.document")
    assert docx.Document(io.BytesIO(posted.content)).paragraphs[0].text.endswith(": Ruko")

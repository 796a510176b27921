import io
from zipfile import ZipFile

import pytest

import hazard
from hazard.records.reading import parse_record
from hazard_api.http.answers import answer as model_of
from tests.records.motions import EL_CENTRO

RECORD = {"name": "../el centro.csv", "text": EL_CENTRO.read_text()}
SITE = {"ss": 0.75, "s1": 0.3, "pga": 0.4, "site_class": "SD"}


def test_the_spectrum_is_the_command_lines(client, cli):
    answer = client.post("/v1/records/spectrum", json={"records": [RECORD], "periods": [1]})
    assert answer.json() == cli("records", "spectrum", EL_CENTRO, "--period", "1", "--json").json


def test_scaled_records_come_as_a_zip_with_plain_names(client):
    question = {"site": SITE, "motions": [[RECORD]], "to": "pgam"}
    assert client.post("/v1/records/scale", json=question).json()["motions"][0]["pga"] == [0.48]
    archive = ZipFile(
        io.BytesIO(client.post("/v1/records/scale?format=zip", json=question).content)
    )
    assert archive.namelist() == ["01_el_centro.txt", "spectra.png", "scaling.json"]
    assert parse_record(archive.read("01_el_centro.txt").decode(), "r").pga == pytest.approx(0.48)


@pytest.mark.slow
def test_matched_records_come_as_json_or_as_a_zip(client):
    table = [{"years": 100, "pga": 0.1}, {"years": 2500, "pga": 0.5}]
    question = {"site": SITE, "motions": [[RECORD]], "period": 1, "analysis": "linear"}
    question |= {"years": 1600, "table": table}
    answer = model_of(hazard.MatchedSuite)(**client.post("/v1/records/match", json=question).json())
    assert (answer.is_matched, answer.target_factor) == (True, pytest.approx(2))
    packed = client.post("/v1/records/match?format=zip", json=question).content
    names = ZipFile(io.BytesIO(packed)).namelist()
    assert sorted(names) == ["el centro.csv", "el centro.png", "matching.json", "spectra.png"]


def test_a_bad_record_names_its_line(client):
    answer = client.post("/v1/records/spectrum", json={"records": [{"text": "0 0\n0.02 x"}]})
    assert (answer.status_code, answer.json()["field"]) == (422, "records")
    assert "line 2" in answer.json()["detail"]


def test_return_periods(client):
    assert round(client.get("/v1/return-period?probability=0.1").json()["years"]) == 475
    table = [{"years": 100, "pga": 0.1}, {"years": 2500, "pga": 0.5}]
    answer = client.post("/v1/return-period", json={"site": SITE, "table": table})
    assert answer.json()["years"] == pytest.approx(400)

import io
import json
import tempfile
import zipfile

import pytest
from fastapi.testclient import TestClient

from hazard.atlas.atlas import Atlas
from hazard.batch import FORMATS
from hazard.errors import LimitExceededError
from hazard_api.http.answers import answer as model_of
from hazard_api.http.app import create_app
from hazard_api.http.batches.query import BatchQuery
from hazard_api.http.routes import batch
from hazard_api.http.routes.batch import Batch
from hazard_api.http.settings import Settings
from hazard_api.http.workers.bodies import Upload
from tests.http.checks import problem

POINTS = [
    {"id": 1, "name": "Kantor", "lat": -2.99, "lon": 104.76, "site_class": "SD"},
    {"id": 2, "name": "=1+1", "lat": "6°12' LS", "lon": "106,8", "site_class": "tanah lunak"},
    {"id": 3, "name": "Kuala Lumpur", "lat": 3.14, "lon": 101.69},
    {"id": 4, "name": None, "lat": "utara", "lon": 104.76},
]
STATUSES = ["ok", "ok", "outside_indonesia", "invalid_position"]
AS_SAVED = "No;Nama;Lintang;Bujur\r\n1;Café;-2,99;104,76\r\n2;Laut;;\r\n".encode("cp1252")


def upload(client, content, query="", name="sites.csv", **fields):
    return client.post(f"/v1/batch?{query}", files={"file": (name, content)}, data=fields)


def rows_of(response):
    assert response.status_code == 200, response.text
    return response.json()["rows"]


@pytest.fixture(scope="module")
def strict():
    with TestClient(create_app(Settings(max_rows=3, max_unpacked_mb=0.1))) as client:
        yield client


@pytest.mark.slow
def test_points_keep_their_order_and_fields_and_agree_with_lookup(client):
    response = client.post("/v1/batch?risk=IV", json={"points": POINTS})
    rows = rows_of(response)
    assert [(row["id"], row["name"]) for row in rows] == [(p["id"], p["name"]) for p in POINTS]
    assert [row["status"] for row in rows] == STATUSES
    for point, row in zip(POINTS[:2], rows, strict=False):
        question = {name: point[name] for name in ("lat", "lon", "site_class")}
        design = client.get("/v1/lookup", params={**question, "risk": "IV"}).json()["design"]
        assert [row[k] for k in ("sds", "sd1", "sdc")] == [design[k] for k in ("sds", "sd1", "sdc")]
    assert rows[2]["sds"] is None
    assert response.json()["summary"]["rows"] == 4
    assert (
        model_of(Batch)(**response.json()).model_dump(mode="json", exclude_unset=True)
        == response.json()
    )


def test_reasons_are_in_the_language_asked_for(client):
    by_query = client.post("/v1/batch?lang=id", json=POINTS)
    by_header = client.post("/v1/batch", json=POINTS, headers={"Accept-Language": "id"})
    assert "di luar Indonesia" in rows_of(by_query)[2]["message"]
    assert by_header.json() == by_query.json()


def test_an_upload_gives_the_file_that_the_command_writes(client, cli, tmp_path):
    (tmp_path / "in.csv").write_bytes(AS_SAVED)
    cli("batch", tmp_path / "in.csv", "-o", tmp_path / "out.csv", "--edition", "2012")
    response = upload(client, AS_SAVED, "format=csv&edition=2012", "Data Sekolah.csv")
    assert response.content == (tmp_path / "out.csv").read_bytes()
    assert "Data%20Sekolah-hazard.csv" in response.headers["content-disposition"]


@pytest.mark.parametrize("kind", [kind for kind in FORMATS if kind != "json"])
def test_every_format_is_answered_and_can_be_sent_back(client, kind):
    written = client.post(f"/v1/batch?format={kind}", json=POINTS[:1])
    assert written.headers["content-type"].startswith(FORMATS[kind])
    [row] = rows_of(upload(client, written.content, name=f"again.{kind}"))
    assert (row["name"], float(row["lat_wgs84"]), row["status"]) == ("Kantor", -2.99, "ok")


def test_options_are_the_same_in_the_query_the_form_and_the_json(client):
    table = b"lat,lon\n-2.99,104.76\n"
    options = {"edition": "2012", "site_class": "SC"}
    answers = [
        upload(client, table, "edition=2012&site_class=SC"),
        upload(client, table, **options),
        client.post("/v1/batch", json={"points": [{"lat": -2.99, "lon": 104.76}], **options}),
        client.post(
            "/v1/batch", params=options, content=table, headers={"Content-Type": "text/csv"}
        ),
    ]
    used = {(row["edition"], row["site_class_used"], row["sds"]) for [row] in map(rows_of, answers)}
    assert [chosen[:2] for chosen in used] == [("2012", "SC")]


def test_geojson_may_be_posted_as_json(client):
    point = {"type": "Point", "coordinates": [104.76, -2.99]}
    feature = {"type": "Feature", "geometry": point, "properties": {"name": "Kantor"}}
    [row] = rows_of(
        client.post("/v1/batch", json={"type": "FeatureCollection", "features": [feature]})
    )
    assert (row["name"], row["lon_wgs84"], row["status"]) == ("Kantor", 104.76, "ok")


def test_columns_can_be_named_or_left_out(client):
    table = b'"a, b",c,kelas situs\n-2.99,104.76,SC\n'
    in_form = upload(client, table, column=["lat=a, b", "lon=c"], ignore_column="kelas situs")
    in_query = upload(client, table, "column=lat=a, b&column=lon=c&ignore_column=kelas situs")
    assert [(row["status"], row["site_class_used"]) for row in rows_of(in_form)] == [("ok", "SE")]
    assert in_query.json() == in_form.json()


def test_odd_cells_spoil_only_their_own_row(client):
    odd = [{"lat": True, "lon": [1]}, {"lat": {"a": 1}, "lon": 2**63}, {}]
    rows = rows_of(client.post("/v1/batch", json=[POINTS[0], *odd]))
    assert [row["status"] == "ok" for row in rows] == [True, False, False, False]


@pytest.mark.parametrize(
    ("query", "body", "field"),
    [
        ("", b"{", "body"),
        ("", b'[{"lat": NaN}]', "body"),
        ("", b"{}", "points"),
        ("", b"[]", "points"),
        ("", b'[{"lat": 1, "lon": 99}, [1, 99]]', "points[1]"),
        ("", b'{"points": [{"where": "Padang"}], "year": 2012}', "year"),
        ("edition=2019", b'{"points": [{"where": "Padang"}], "edition": 2012}', "edition"),
        ("edition=1999", b'[{"where": "Padang"}]', "edition"),
        ("site_class=SX", b'[{"where": "Padang"}]', "site_class"),
        ("format=../x", b'[{"where": "Padang"}]', "format"),
        ("fromat=csv", b'[{"where": "Padang"}]', "fromat"),
        ("column=lat", b'[{"where": "Padang"}]', "column"),
    ],
)
def test_a_bad_request_names_its_field(client, query, body, field):
    headers = {"Content-Type": "application/json"}
    problem(client.post(f"/v1/batch?{query}", content=body, headers=headers), 422, field)


def test_a_request_without_a_file_says_how_to_send_one(client):
    assert '"file"' in problem(client.post("/v1/batch"), 415)
    problem(client.post("/v1/batch", files={"sites": ("a.csv", AS_SAVED)}), 422, "file")
    broken = {"Content-Type": "multipart/form-data; boundary=x"}
    problem(client.post("/v1/batch", content=b"no form", headers=broken), 400)


@pytest.mark.parametrize(
    "content", [b"", b"%PDF-1.7", b"PK\x03\x04broken", b"PAR1", b"colour,size\nred,big\n"]
)
def test_an_unusable_file_is_refused_without_naming_a_folder(client, content):
    assert tempfile.gettempdir() not in problem(upload(client, content), 422)


@pytest.mark.parametrize(
    "name", ["../../up.csv", "C:\\a\\b.csv", "..", "é" * 300, "a.zip!b[0]*.csv"]
)
def test_the_uploads_name_does_not_matter(client, name):
    assert rows_of(upload(client, AS_SAVED, name=name))[0]["Nama"] == "Café"


def zipped(name, content):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr(name, content)
    return archive.getvalue()


def test_an_upload_cannot_bring_in_a_file_of_the_server(client, tmp_path):
    point = {"type": "Point", "coordinates": [104.76, -2.99]}
    other = tmp_path / "other.geojson"
    other.write_text(
        json.dumps({"type": "Feature", "geometry": point, "properties": {"n": "PRIVATE"}})
    )
    pointer = (
        f'<OGRVRTDataSource><OGRVRTLayer name="other"><SrcDataSource>{other}</SrcDataSource>'
        "</OGRVRTLayer></OGRVRTDataSource>"
    ).encode()
    for name, content in {
        "a.vrt": pointer,
        "a.geojson": pointer,
        "a.zip": zipped("a.shp", pointer),
        "a.kmz": zipped("doc.kml", pointer),
    }.items():
        assert "PRIVATE" not in problem(upload(client, content, name=name), 422)


@pytest.mark.slow
def test_rows_are_limited(strict):
    def table(rows):
        return b"lat,lon\n" + b"-2.99,104.76\n" * rows

    assert len(rows_of(upload(strict, table(3)))) == 3
    assert "limit of 3" in problem(upload(strict, table(4)), 413, code="limit_exceeded")
    assert "limit of 3" in problem(strict.post("/v1/batch", json=POINTS), 413)


def test_a_row_too_many_is_found_before_any_row_is_evaluated(tmp_path, monkeypatch):
    monkeypatch.setattr(batch, "evaluate_file", lambda *_, **__: pytest.fail("evaluated"))
    (tmp_path / "sites").write_bytes(b"lat,lon\n" + b"-2.99,104.76\n" * 200_001)
    sent, settings = Upload({"file": [tmp_path / "sites"]}), Settings(max_rows=200_000)
    with pytest.raises(LimitExceededError):
        batch.batch.job.route(sent, BatchQuery(), Atlas([]), settings, "en", tmp_path, print)


def test_the_unpacked_size_is_limited(strict):
    packed = zipped("doc.kml", "<kml>" + " " * 200_000 + "</kml>")
    assert len(packed) < 1000
    assert "0.1 MB" in problem(upload(strict, packed, name="a.kmz"), 413)


@pytest.mark.slow
def test_nothing_stays_on_disk_and_a_lost_folder_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with TestClient(create_app()) as client:
        assert upload(client, AS_SAVED, "format=xlsx").status_code == 200
        assert upload(client, b"%PDF").status_code == 422
        tmp_path.rmdir()  # only an empty folder can be removed
        assert "temporary folder" in problem(upload(client, AS_SAVED), 507, code="no_storage")

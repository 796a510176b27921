"""The routes of the viewer's Maps tab, and who may use them."""

import io
import json
import re
import shutil
import tempfile
import tomllib
from base64 import b64decode
from types import SimpleNamespace

import h5py
import pytest
from fastapi import Request
from fastapi.testclient import TestClient
from PIL import Image

import hazard
from hazard.atlas.atlas import bundled_packs
from hazard.errors import InvalidInputError
from hazard_api.cli import serve
from hazard_api.http import map_watch
from hazard_api.http.app import create_app
from hazard_api.http.install_guard import open_on_loopback, why_locked
from hazard_api.http.settings import Settings
from hazard_maps.map_review import reviewed
from tests.io.test_isolation import netcdf, stored_outside
from tests.mapping.digitising import plain_map
from tests.mapping.importing.fields import PLANE, geotiff
from tests.mapping.importing.test_tabval import nodes  # noqa: F401

OURS = "http://127.0.0.1:8000"
BORNEO = {"lat": -1.0, "lon": 113.0, "site_class": "SD"}  # in the middle stripe of the plain map
CHANGES = [
    ("POST", "/viewer/maps/check"),
    ("POST", "/viewer/maps/import"),
    ("POST", "/viewer/maps/digitised"),
    ("DELETE", "/viewer/maps/2002-zones"),
]
FAULT = {
    "type": "Feature",
    "properties": {"name": "Made up"},
    "geometry": {"type": "LineString", "coordinates": [[112.9, -1.0], [113.1, -1.0]]},
}


def grid(value, heading="ss"):
    rows = (f"{lon},{lat},{value}" for lon in (112.5, 113, 113.5) for lat in (-1.5, -1, -0.5))
    return "\n".join([f"lon,lat,{heading}", *rows]).encode()


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """One server for all, as its workers take seconds to start. They inherit its home."""
    home, scratch = tmp_path_factory.mktemp("home"), tmp_path_factory.mktemp("scratch")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SNI_HAZARD_HOME", str(home))
        patch.setenv("TMPDIR", str(scratch))
        patch.setattr(tempfile, "tempdir", str(scratch))
        settings = Settings(install_origins=(OURS, "https://maps.example"), cors_origins=("*",))
        with TestClient(create_app(settings), OURS, headers={"Origin": OURS}) as client:
            client.home, client.scratch = home, scratch
            yield client


@pytest.fixture
def tab(server):
    yield server
    for name in own(server):
        assert server.delete(f"/viewer/maps/{name}").status_code == 200


def own(client):
    return [each["id"] for each in client.get("/viewer/maps").json()["maps"] if not each["bundled"]]


def send(client, route, files, lang="en", **fields):
    files = [("file", each) for each in files.items()]
    query = {"wording": "viewer", "lang": lang}
    return client.post(f"/viewer/maps/{route}", params=query, files=files, data=fields)


def check_stripes(client, tmp_path, spec=plain_map.SPEC, **fields):
    picture, _ = plain_map.save(tmp_path)
    files = {"Gambar 15.png": picture.read_bytes()}
    return send(client, "check", files, spec=json.dumps(tomllib.loads(spec)), **fields)


def ss_quality(client):
    result = client.get("/v1/lookup", params=BORNEO).json()["hazard"]["ss"]
    return "estimate" if result["quality"] in ("estimated", "extrapolated") else result["quality"]


def test_an_upload_cannot_name_another_file(tab, tmp_path):
    with h5py.File(path := netcdf(tmp_path / "ss.nc"), "r+") as file:
        del file["ss"]
        stored_outside(file, tmp_path)
    refusal = send(tab, "import", {"ss.nc": path.read_bytes()}, edition="2019")
    assert "data in another file" in refusal.json()["detail"]

    files = {"ss.shp": geotiff(tmp_path / "ss.tif", PLANE).read_bytes(), "ss.shp.msk": b"<VRT"}
    notices = send(tab, "check", files, edition="2019").json()["file"]["notices"]
    assert "mask_not_read" in [notice["code"] for notice in notices]


# Who may change the maps


@pytest.mark.parametrize(("method", "path"), CHANGES)
def test_an_app_that_another_server_runs_is_locked(client, method, path):
    refusal = client.request(method, OURS + path, headers={"Origin": OURS})
    assert (refusal.status_code, refusal.json()["code"]) == (403, "forbidden")
    assert "SNI_HAZARD_INSTALL_ORIGINS" in refusal.json()["detail"]


@pytest.mark.parametrize(("method", "path"), CHANGES)
@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://other.example"},
        {"Origin": "http://127.0.0.1:3000"},
        {"Origin": "https://maps.example"},
        {"Origin": "null"},
        {"Origin": ""},
        {"Host": "rebound.example:8000", "Origin": "http://rebound.example:8000"},
        {"Host": "rebound.example:8000"},
        {"X-Forwarded-For": "203.0.113.7"},
    ],
    ids=str,
)
def test_only_the_viewer_itself_may_change_the_maps(server, method, path, headers):
    answering = server.app.state.pool
    assert server.request(method, path, headers=headers).status_code == 403
    assert server.app.state.pool is answering, "a refused request reloaded the maps"


@pytest.mark.slow
def test_the_tab_is_told_why_it_is_locked(server):
    def locked(**headers):
        return server.get("/viewer/maps?lang=id", headers=headers).json()["locked"]

    assert locked() is None
    assert locked(host="maps.example", via="1.1 proxy") is None
    assert "dari alamat ini" in locked(host="rebound.example:8000")
    assert "semua pengguna" in locked(via="1.1 proxy")


@pytest.mark.parametrize(("version", "is_locked"), [("1.1", False), ("1.0", True)])
def test_a_proxy_that_adds_no_header_shows_by_its_protocol(server, version, is_locked):
    scope = {"type": "http", "app": server.app, "headers": [(b"host", b"127.0.0.1:8000")]}
    assert bool(why_locked(Request(scope | {"http_version": version}))) is is_locked


@pytest.mark.parametrize(
    ("address", "origins"),
    [
        (("127.0.0.1", 8000), (OURS, "http://localhost:8000")),
        (("::1", 80, 0, 0), ("http://[::1]", "http://localhost")),
        (("0.0.0.0", 8000), None),
        (("::", 8000, 0, 0), None),
        (("192.0.2.5", 8000), None),
    ],
)
def test_only_a_loopback_listener_opens_the_tab(address, origins):
    listener = SimpleNamespace(getsockname=lambda: address)
    assert open_on_loopback(Settings(), listener).install_origins == origins


@pytest.mark.parametrize("setting", ["", "none", "https://Maps.example/"])
def test_serve_allows_its_own_address_unless_the_operator_has_chosen(cli, monkeypatch, setting):
    served = []
    monkeypatch.setenv("SNI_HAZARD_INSTALL_ORIGINS", setting)
    monkeypatch.setattr(
        serve, "run_server", lambda app, at, _: served.extend([app, at.getsockname()])
    )
    assert cli("serve", "--port", 0).code == 0
    app, (host, port) = served
    local = (f"http://{host}:{port}", f"http://localhost:{port}")
    expected = {"": local, "none": ()}.get(setting, ("https://maps.example",))
    assert app.state.settings.install_origins == expected


def test_the_setting_takes_no_wildcard(monkeypatch):
    monkeypatch.setenv("SNI_HAZARD_INSTALL_ORIGINS", "*")
    with pytest.raises(InvalidInputError, match="SNI_HAZARD_INSTALL_ORIGINS"):
        Settings.from_environment()


# Pictures


@pytest.mark.slow
def test_a_picture_is_checked_installed_and_removed_and_nothing_of_it_is_kept(tab, tmp_path):
    answer = check_stripes(tab, tmp_path)
    [review] = answer.json()["pictures"]
    assert answer.headers["cache-control"] == "no-store"
    assert review["refusal"] is None
    assert set(review["pictures"]) == {"original", "coastline", "read", "result"}
    assert (own(tab), ss_quality(tab)) == ([], "estimate")
    assert [*tab.home.rglob("*.*"), *tab.scratch.iterdir()] == []

    files = {name: b64decode(content) for name, content in review["pack"].items()}
    name = send(tab, "digitised", files).json()["id"]
    assert (own(tab), ss_quality(tab)) == ([name], "digitised")
    kept = {path.name: path for path in tab.home.rglob("*") if path.is_file()}
    assert set(kept) == {"manifest.json", "ss.tif", "spec.toml"}
    assert "Gambar 15.png" in kept["manifest.json"].read_text("utf-8")
    assert list(tab.scratch.iterdir()) == []
    as_from_python = plain_map.read(tmp_path).install().folder
    assert kept["ss.tif"].read_bytes() == (as_from_python / "ss.tif").read_bytes()

    hazard.remove_map(as_from_python.name)
    assert tab.delete(f"/viewer/maps/{name}").status_code == 200
    assert (own(tab), ss_quality(tab)) == ([], "estimate")


@pytest.mark.slow
def test_a_refused_picture_comes_back_with_its_cause_and_no_pack(tab, tmp_path):
    [review] = check_stripes(tab, tmp_path, plain_map.HEAD, lang="id").json()["pictures"]
    assert "Garis pantai Indonesia tidak ditemukan" in review["refusal"]["message"]
    assert not re.search("`|--", review["refusal"]["message"])
    assert (review["pack"], list(review["pictures"])) == (None, ["original"])


@pytest.mark.slow
@pytest.mark.parametrize("turn", [90, 180, 270])
def test_a_sideways_page_is_shown_upright(tmp_path, turn):
    right, bottom = plain_map.WIDTH - 1, plain_map.HEIGHT - 1
    moved = {
        90: [(y, right - x) for x, y in plain_map.CORNERS],
        180: [(right - x, bottom - y) for x, y in plain_map.CORNERS],
        270: [(bottom - y, x) for x, y in plain_map.CORNERS],
    }
    upright = plain_map.stripes()
    spec = plain_map.HEAD + plain_map.points(typed=moved[turn]) + plain_map.bands()
    review = reviewed(plain_map.read(tmp_path, upright.rotate(turn, expand=True), spec), "en")
    shown = Image.open(io.BytesIO(b64decode(review["pictures"]["original"].partition(",")[2])))
    assert (shown.size, shown.tobytes()) == (upright.size, upright.tobytes())


@pytest.mark.slow
def test_swapped_colours_can_be_forced(tab, tmp_path):
    swapped = [plain_map.COLOURS[index] for index in (0, 3, 2, 1, 4)]
    spec = plain_map.HEAD + plain_map.points() + plain_map.bands(swapped)
    [refused] = check_stripes(tab, tmp_path, spec).json()["pictures"]
    assert refused["refusal"]["can_force"]
    [forced] = check_stripes(tab, tmp_path, spec, force=True).json()["pictures"]
    assert forced["pack"]
    assert any("swapped" in warning for warning in forced["warnings"])


@pytest.mark.slow
def test_only_an_unaltered_digitised_pack_is_taken(tab, tmp_path):
    [review] = check_stripes(tab, tmp_path).json()["pictures"]
    files = {name: b64decode(content) for name, content in review["pack"].items()}
    official = files["manifest.json"].replace(b'"digitised"', b'"official"')
    bundled = {path.name: path.read_bytes() for path in bundled_packs()[-1].folder.iterdir()}
    for sent in (files | {"manifest.json": official}, files | {"ss.tif": b"II*\0"}, bundled):
        refusal = send(tab, "digitised", sent)
        assert (refusal.status_code, refusal.json()["field"]) == (422, "file")
    assert own(tab) == []


# Other files


@pytest.mark.slow
def test_a_file_is_tried_before_it_is_installed(tab):
    files = {"kalteng.csv": grid(0.06)}
    tried = send(tab, "check", files, edition="2019").json()["file"]
    assert tried["layers"]["ss"]["bounds"] == [112.5, -1.5, 113.5, -0.5]
    assert (own(tab), ss_quality(tab)) == ([], "estimate")
    assert send(tab, "import", files, edition="2019").json() == {"id": "2019-kalteng"}
    assert ss_quality(tab) == "imported"


@pytest.mark.slow
def test_tabval_shows_its_agreement_first(tab, nodes):  # noqa: F811
    files = {"TABVAL.BIN": nodes.astype("<f8").tobytes()}
    assert send(tab, "check", files, edition="2002").json()["field"] == "edition"
    tried = send(tab, "check", files, edition="2019").json()["file"]
    assert [each["agrees"] for each in tried["agreement"]] == [True] * 3
    assert ss_quality(tab) == "estimate"
    assert send(tab, "import", files, edition="2019").is_success
    assert ss_quality(tab) == "official"


@pytest.mark.slow
def test_a_check_that_may_be_overridden_names_force_but_no_flag(tab):
    files = {"kalteng.csv": grid(0.06, "ss_475y")}
    refusal = send(tab, "check", files, edition="2019").json()
    assert refusal["field"] == "force"
    assert not re.search("`|--", refusal["detail"])
    assert send(tab, "check", files, edition="2019", force=True).json()["file"]["notices"]


@pytest.mark.slow
def test_faults_are_installed_for_every_edition(tab):
    collection = json.dumps({"type": "FeatureCollection", "features": [FAULT]}).encode()
    assert send(
        tab, "import", {"sesar.geojson": collection}, edition="2019", layer="faults"
    ).is_success
    assert [each["id"] for each in tab.get("/v1/maps").json()["faults"]] == ["faults-sesar"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("files", "fields", "cause"),
    [
        ({"a.csv": grid(0.06), "b.csv": grid(0.06)}, {}, "one file at a time"),
        ({"map.webp": b"RIFF....WEBP"}, {}, "not a PNG, JPEG or PDF"),
        ({"TABVAL.BIN": bytes(100)}, {}, "4,640,688"),
        ({"map.png": b""}, {"spec": '"/etc/spec.toml"'}, "spec"),
        ({"a.csv": grid(0.06)}, {"folder": "/somewhere"}, "folder"),
    ],
)
def test_a_bad_upload_is_refused_with_its_cause(tab, files, fields, cause):
    refusal = send(tab, "check", files, edition="2019", **fields)
    assert refusal.status_code == 422
    assert cause in refusal.json()["detail"]


@pytest.mark.slow
def test_a_damaged_map_is_listed_and_can_be_removed(tab, tmp_path):
    (tmp_path / "own.csv").write_bytes(grid(0.06))
    folder = hazard.import_map(tmp_path / "own.csv", 2019).pack.folder
    (folder / "ss.tif").write_bytes(b"")
    assert "checksum" in tab.get("/viewer/maps").json()["maps"][0]["damage"]
    assert str(folder) not in tab.get("/viewer/maps", headers={"Host": "other.example"}).text
    assert tab.delete(f"/viewer/maps/{folder.name}").status_code == 200
    assert tab.delete(f"/viewer/maps/{bundled_packs()[0].folder.name}").status_code == 422


# Changes that another process makes


@pytest.mark.slow
def test_every_server_and_its_workers_follow_an_import_and_a_removal(tab, tmp_path):
    other = TestClient(create_app())

    def answers():
        tile = tab.get("/v1/maps/2019/ss/tiles/7/104/64.png")
        in_worker = tab.get("/v1/compare", params=BORNEO).json()["editions"]["2019"]["hazard"]
        return ss_quality(tab), ss_quality(other), in_worker["ss"]["quality"], tile.headers["etag"]

    before = answers()
    (tmp_path / "own.csv").write_bytes(grid(0.3))
    name = hazard.import_map(tmp_path / "own.csv", 2019).pack.folder.name
    *qualities, tile = answers()
    assert qualities == ["imported"] * 3
    assert tile != before[-1]
    hazard.remove_map(name)
    assert answers() == before


@pytest.mark.slow
@pytest.mark.parametrize("file", ["notes.txt", "manifest.json"], ids=["stray", "damaged"])
def test_another_folder_does_not_fail_an_install_or_a_removal(tab, file):
    (tab.home / "packs" / "other").mkdir(parents=True)
    (tab.home / "packs" / "other" / file).write_text("hello")
    installed = send(tab, "import", {"own.csv": grid(0.06)}, edition="2019")
    assert installed.status_code == 200
    if file == "notes.txt":
        assert ss_quality(tab) == "imported"
    else:
        refusal = tab.get("/v1/lookup", params=BORNEO)
        assert (refusal.status_code, tab.get("/healthz").status_code) == (500, 500)
        assert "is damaged" in refusal.text
        assert str(tab.home) not in refusal.text
    assert tab.delete(f"/viewer/maps/{installed.json()['id']}").status_code == 200
    assert tab.delete("/viewer/maps/other").status_code == 200
    assert ss_quality(tab) == "estimate"


def test_a_pack_that_is_copied_in_is_used_once_it_is_whole(home, monkeypatch):
    monkeypatch.setattr(map_watch, "monotonic", lambda: now)
    now, pack = 0, bundled_packs()[0]
    client, copy = TestClient(create_app()), home / "packs" / "copy"
    copy.mkdir(parents=True)
    shutil.copy(pack.folder / "manifest.json", copy)
    assert client.get("/v1/maps").status_code == 500
    shutil.copytree(pack.folder, copy, dirs_exist_ok=True)
    now = 2
    assert client.get("/v1/maps").json()["maps"][0]["id"] == "copy"

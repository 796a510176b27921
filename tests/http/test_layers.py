import io

import pytest
from fastapi.testclient import TestClient
from PIL import Image

import hazard
from hazard_api.http.answers import answer as model_of
from hazard_api.http.app import create_app
from hazard_api.http.routes.layers import FaultsOut
from tests.sites.synthetic import fault, with_faults

TILE = "/v1/maps/2019/ss/tiles/5/25/16.png"


def test_a_tile_uses_only_the_legends_colours(client):
    tile = client.get(TILE)
    assert tile.headers["content-type"] == "image/png"
    image = Image.open(io.BytesIO(tile.content)).convert("RGBA")
    assert image.size == (256, 256)
    drawn = {"#" + bytes(rgba[:3]).hex() for _, rgba in image.getcolors() if rgba[3]}
    legend = client.get("/v1/maps/2019/ss/legend?lang=id").json()
    assert len(drawn) > 5
    assert drawn <= {band["colour"] for band in legend["bands"]}
    assert (legend["is_estimate"], legend["note"][:9]) == (True, "PERKIRAAN")


@pytest.mark.parametrize("path", [TILE, "/v1/maps/2012/s1/contours"])
def test_what_the_client_already_has_is_not_sent_again(client, path):
    tag = client.get(path).headers["etag"]
    for held in (tag, f'"other", W/{tag}', "*"):
        again = client.get(path, headers={"If-None-Match": held})
        assert (again.status_code, again.content, again.headers["etag"]) == (304, b"", tag)
    other = client.get("/v1/maps/2012/ss/tiles/5/25/16.png", headers={"If-None-Match": tag})
    assert other.status_code == 200


@pytest.mark.slow
def test_faults_are_served_as_geojson_and_checked_in_a_lookup(client, tmp_path):
    assert client.get("/v1/faults").json() == {"type": "FeatureCollection", "features": []}
    atlas = with_faults(tmp_path, fault(8, 6.5, 2.0))
    with TestClient(create_app(atlas=atlas)) as own:
        [feature] = FaultsOut.model_validate(own.get("/v1/faults").json()).features
        site = model_of(hazard.SiteResult).model_validate(
            own.get("/v1/lookup?lat=-2.99&lon=104.76").json()
        )
        assert len(own.get("/v1/maps").json()["faults"]) == 1
    assert (feature.properties.name, feature.properties.near_km) == ("Test", 10)
    assert (site.faults.near_fault, site.faults.nearest.distance_km) == (True, 8)


def test_contours_say_what_they_are(client):
    response = client.get("/v1/maps/2012/pga/contours")
    assert response.headers["content-type"] == "application/geo+json"
    about = {"level": 0.3, "unit": "g", "layer": "pga", "edition": "2012", "quality": "digitised"}
    assert about in [feature["properties"] for feature in response.json()["features"]]


@pytest.mark.parametrize(
    ("path", "status", "field"),
    [
        ("2002/ss/legend", 404, "layer"),
        ("2019/zone/contours", 404, "layer"),
        ("1983/ss/tiles/0/0/0.png", 404, "edition"),
        ("2019/ss/tiles/2/4/0.png", 404, "z"),
        ("2019/ss/tiles/999999999/0/0.png", 422, "z"),
        ("2019/ss/tiles/2/0/-1.png", 422, "y"),
    ],
)
def test_what_does_not_exist_is_a_problem(client, path, status, field):
    response = client.get(f"/v1/maps/{path}")
    assert (response.status_code, response.json()["field"]) == (status, field)

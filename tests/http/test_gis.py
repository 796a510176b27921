"""The tiles as a GIS finds them, through two real clients."""

import io

import numpy as np
import rasterio
from owslib.wmts import WebMapTileService
from PIL import Image
from rasterio.warp import transform

import hazard

CAPABILITIES = "/v1/wmts/WMTSCapabilities.xml"


def test_owslib_finds_each_layer_with_its_mark_legend_and_tiles(live_url, client):
    service = WebMapTileService(live_url + CAPABILITIES)
    assert {"ss_2019", "zone_2002", "sdc_2012_SC_II", "sd1_change_2019_SE"} <= set(service.contents)
    assert "ESTIMATE" in service["sds_2019_SD"].title
    assert "ESTIMATE" not in service["sds_2012_SD"].title
    tile = service.gettile(layer="sds_2019_SD", tilematrix="5", row=16, column=25).read()
    assert tile == client.get("/v1/maps/2019/sds/tiles/5/25/16.png?site_class=SD").content
    legend = service["sds_2019_SD"].styles["default"]["legend"].removeprefix(live_url)
    assert Image.open(io.BytesIO(client.get(legend).content)).height > 200


def test_gdal_puts_each_colour_where_a_lookup_has_that_value(live_url, client):
    bands = client.get("/v1/maps/2019/sds/legend").json()["bands"]
    address = f"WMTS:{live_url}{CAPABILITIES}?site_class=SC,layer=sds_2019_SC"
    with rasterio.Env(GDAL_ENABLE_WMS_CACHE="NO"), rasterio.open(address) as raster:
        for lat, lon in [(-2.99, 104.76), (-0.95, 100.35), (-5.15, 119.43)]:
            [rgba] = raster.sample(np.transpose(transform("EPSG:4326", raster.crs, [lon], [lat])))
            [band] = [each for each in bands if each["colour"] == "#" + bytes(rgba[:3]).hex()]
            assert band["low"] <= hazard.lookup(lat, lon, site_class="SC").design.sds < band["high"]


def test_tilejson_leads_to_the_same_tiles(client):
    described = client.get("/v1/maps/2019/sdc/tilejson.json?site_class=SD&risk=IV&lang=id").json()
    assert "PERKIRAAN" in described["name"]
    tile = client.get(described["tiles"][0].format(z=5, x=25, y=16))
    same = "/v1/maps/2019/sdc/tiles/5/25/16.png?site_class=SD&risk="
    assert client.get(same + "IV").content == tile.content != client.get(same + "II").content


def test_a_misspelt_site_class_is_not_drawn_as_unknown_soil(client):
    for query in ("siteclass=SD", "site_class=SX"):
        assert client.get(f"/v1/maps/2019/sds/tiles/5/25/16.png?{query}").status_code == 422
    assert client.get("/v1/maps/2002/sds/legend").status_code == 404

import pytest

from hazard.errors import InvalidInputError
from hazard.io.headings.layers import layer_of_field
from hazard.mapping.importing.importer import import_map
from tests.mapping.importing.fields import (
    LONS,
    PLANE,
    assert_is_the_plane,
    geotiff,
    installed,
    plane,
    qualities,
    sample,
)

pytestmark = pytest.mark.usefixtures("home")


@pytest.mark.parametrize(
    ("layer", "names"),
    [
        ("ss", ["Ss", "SS_2019", "Ss (g)", "nilai_ss", "petaSS", "ss2019", "S_S", "SA(0.2)"]),
        ("s1", ["S1", "s_1", "S1 [g]", "S1_2019", "SA(1.0)", "sa1"]),
        ("pga", ["PGA", "PGA (m/s2)", "MCEG"]),
        ("tl", ["TL", "T_L (s)"]),
        ("cr1", ["CR1", "c_r1"]),
        ("zone", ["Zona", "WILAYAH"]),
        (None, ["sds", "sd1", "sm1", "class", "ss_low", "PGA_M", "F_PGA", "s10", "Ss/S1", "sa1.5"]),
    ],
)
def test_names_of_fields(layer, names):
    assert {name: layer_of_field(name) for name in names} == dict.fromkeys(names, layer)


@pytest.mark.parametrize(
    ("file", "descriptions", "layer"),
    [
        ("map.tif", ["S1", "Ss"], None),
        ("ss.tif", ["S1", "Ss"], None),
        ("s1_ss.tif", [None, None], None),
        ("map.tif", [None, None], "s1,ss"),
        ("map.tif", [None, None], ["ss=2", "s1=1"]),
        ("map.tif", ["long", "short"], "ss=short,s1=long"),
    ],
)
def test_bands_find_their_layers(tmp_path, file, descriptions, layer):
    import_map(
        geotiff(tmp_path / file, PLANE / 2, PLANE, descriptions=descriptions), 2019, layer=layer
    )
    assert_is_the_plane("ss")
    assert_is_the_plane("s1", 0.5)


@pytest.mark.parametrize(
    ("file", "descriptions", "layer", "cause"),
    [
        ("map.tif", [None], None, "`layer` as one of ss, s1, pga, tl"),
        ("ss.tif", [None, None], None, "ss=FIELD"),
        ("map.tif", ["ss_a", "ss_b"], None, "ss=FIELD"),
        ("map.tif", ["ss"], "s1", "s1=FIELD"),
        ("map.tif", ["ss"], "ss=other", "no field"),
        ("map.tif", ["crs"], None, "does not map"),
        ("map.tif", ["ss"], "zone", "no layer"),
    ],
)
def test_a_layer_is_never_guessed(tmp_path, file, descriptions, layer, cause):
    path = geotiff(tmp_path / file, *[PLANE] * len(descriptions), descriptions=descriptions)
    with pytest.raises(InvalidInputError, match=cause):
        import_map(path, 2019, layer=layer)


@pytest.mark.parametrize(("unit", "per_g"), [("%g", 100), ("gal", 980.665)])
def test_other_units_are_recognised_but_converted_only_when_named(tmp_path, unit, per_g):
    path = geotiff(tmp_path / "ss.tif", PLANE * per_g)
    for force in (False, True):
        with pytest.raises(InvalidInputError, match=f'unit="{unit}"'):
            import_map(path, 2019, force=force)
    assert installed() == []
    import_map(path, 2019, unit=unit)
    assert_is_the_plane()


@pytest.mark.parametrize(
    ("about", "per_g"),
    [
        ({"units": ["m/s2"]}, 9.80665),
        ({"units": ["pctg"]}, 100),
        ({"descriptions": ["Ss (gal)"]}, 980.665),
    ],
)
def test_a_stated_unit_is_converted(tmp_path, about, per_g):
    path = geotiff(tmp_path / "ss.tif", PLANE * per_g, **about)
    with pytest.raises(InvalidInputError, match="not in mg"):
        import_map(path, 2019, unit="mg")
    assert "Converted from" in import_map(path, 2019).method.en
    assert_is_the_plane()


@pytest.mark.parametrize(
    ("file", "about", "cause"),
    [("pga_gal.tif", {}, 'give `unit="gal"`'), ("pga.tif", {"units": ["cm/s"]}, "a velocity")],
)
def test_a_unit_in_the_files_name_or_of_another_kind_is_not_converted(tmp_path, file, about, cause):
    with pytest.raises(InvalidInputError, match=cause):
        import_map(geotiff(tmp_path / file, PLANE, **about), 2019)


@pytest.mark.parametrize("unit", ["%g", "gal"])
def test_values_in_g_are_not_shrunk_by_a_wrong_unit(tmp_path, unit):
    with pytest.raises(InvalidInputError, match=unit):
        import_map(geotiff(tmp_path / "ss.tif", PLANE), 2019, unit=unit)


def test_the_unit_leaves_periods_alone(tmp_path):
    path = geotiff(tmp_path / "map.tif", PLANE * 100, PLANE * 0 + 20, descriptions=["ss", "tl"])
    import_map(path, 2019, unit="%g")
    assert sample("tl", 107, -7).value == 20


def test_imports_add_up_and_the_newer_wins_only_where_it_has_data(tmp_path):
    first = import_map(geotiff(tmp_path / "ss.tif", PLANE), 2019)
    assert any("S1 still comes from the bundled map" in note for note in first.notes)
    import_map(geotiff(tmp_path / "s1.tif", PLANE / 2), 2019)
    import_map(geotiff(tmp_path / "ss.tif", PLANE[:, LONS <= 107] * 0 + 1.5), 2019)
    assert installed() == ["2019-s1", "2019-ss", "2019-ss-2"]
    assert_is_the_plane("s1", 0.5)
    assert sample("ss", [106.5, 108], [-7, -7]).value == pytest.approx([1.5, plane(108, -7)])
    assert qualities("ss", 107, -7, "2012") == {"digitised"}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\x89PNG\r\n", "digitise"),
        (bytes(range(256)), "not TABVAL.BIN, GeoTIFF"),
        (b'<VRTDataset rasterXSize="2"><VRTRasterBand/></VRTDataset>', "not TABVAL.BIN"),
        (b"Dear colleague,\nthe map follows.\n", "lon and lat"),
        (b'{"type": "FeatureCollection", "features": []}', "no features"),
    ],
)
def test_other_files_are_refused_by_content(tmp_path, content, cause):
    (tmp_path / "ss.tif").write_bytes(content)
    with pytest.raises(InvalidInputError, match=cause):
        import_map(tmp_path / "ss.tif", 2019)

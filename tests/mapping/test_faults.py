import json

import geopandas
import numpy as np
import pytest
import shapely

from hazard.errors import UnreadableFileError
from hazard.mapping.faults import read_faults

LINE = {"type": "LineString", "coordinates": [[107.4, -6.8], [107.8, -6.83]]}


def saved(folder, *features):
    path = folder / "faults.geojson"
    listed = [
        {"type": "Feature", "properties": about, "geometry": shape} for about, shape in features
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": listed}))
    return path


@pytest.mark.parametrize(
    ("about", "expected"),
    [
        (
            {"name": "A", "segment": "North", "mmax": 7.2, "slip_mm_yr": "4.5"},
            ("A, North", 7.2, 4.5),
        ),
        ({"NAMA SESAR": "A", "Magnitudo": "6,8", "Laju geser (mm/tahun)": "0,5"}, ("A", 6.8, 0.5)),
        ({"Name": "A", "Mw": "6.5-7.1", "SlipRate": "0.5 - 2"}, ("A", 7.1, 2)),
        ({"name": "A", "net_slip_rate": "(0.8,0.5,1.5)"}, ("A", None, 1.5)),
        ({"name": "A", "slip rate (cm/yr)": 0.3}, ("A", None, 3)),
        ({"name": "A", "slip": "0.8 ± 0.4"}, ("A", None, 1.2)),
        ({"name": "A", "slip": "0.2 cm/yr"}, ("A", None, 2)),
        ({"name": "A", "slip": "> 0.5"}, ("A", None, None)),
        ({"name": "A", "mmax": 0, "slip_rate": -999}, ("A", None, None)),
        ({"name": "A", "slip_type": "45", "min mag": 5.0}, ("A", None, None)),
        ({"name": "A", "mw": "Mw 6.8 +/- 0.3", "slip": "0.8+-0.4"}, ("A", 7.1, 1.2)),
        ({"name": "A", "mw": "Mw >6.5", "slip": "lebih dari 0,5"}, ("A", None, None)),
        ({"name": "A", "mw": "6.5+", "slip": "0.4 in/yr"}, ("A", None, None)),
        ({"name": "A", "mw": "M6.5", "slip": "0,5 s/d 2mm/th"}, ("A", 6.5, 2)),
        ({"name": "A", "slip_m": 0.5}, ("A", None, None)),
        ({"name": "A", "slip_m_yr": 0.004}, ("A", None, 4)),
        ({"nama_patah": "A", "Mmax_d": 6.5, "Sliprate_1": "0.4"}, ("A", 6.5, 0.4)),
        ({"Fault_Name": "A", "nama_segme": "B", "Max_Magnit": 7, "laju_perge": 2}, ("A, B", 7, 2)),
        ({"Name_1": "A", "magnitud_1": 7, "Slip_Rat_1": 0.4, "SlipRate2": 3}, ("A", 7, 3)),
        ({"name": "A", "min_magnit": 5, "slip_sense": 1, "sliprate_c": 0.4}, ("A", None, None)),
        ({}, ("#1", None, None)),
    ],
)
def test_attributes_as_files_give_them(tmp_path, about, expected):
    [fault] = read_faults(saved(tmp_path, (about, LINE))).layer.faults
    assert (fault.name, fault.magnitude, fault.slip_rate) == expected


def test_all_that_is_not_used_is_reported(tmp_path):
    point = {"type": "Point", "coordinates": [107, -7]}
    japan = {"type": "LineString", "coordinates": [[139, 35], [140, 36]]}
    path = saved(tmp_path, ({"mmax": "big", "dip": 45}, LINE), ({}, point), ({}, None), ({}, japan))
    notes = " ".join(note.en for note in read_faults(path).notes)
    for said in (
        'not used: "dip"',
        'not known: "big"',
        "not lines: 2",
        "from Indonesia: 1",
    ):
        assert said in notes


def test_a_projected_shapefile_comes_back_in_degrees(tmp_path):
    frame = geopandas.GeoDataFrame(
        {"name": ["A"]}, geometry=[shapely.geometry.shape(LINE)], crs=4326
    )
    frame.to_crs(32748).to_file(tmp_path / "faults.shp")
    [fault] = read_faults(tmp_path / "faults.shp").layer.faults
    np.testing.assert_allclose(fault.traces[0], LINE["coordinates"], atol=1e-6)


@pytest.mark.parametrize(
    ("features", "cause"),
    [
        ([({}, {"type": "Point", "coordinates": [107, -7]})], "no lines"),
        ([({}, {"type": "LineString", "coordinates": [[-6, 107], [-7, 108]]})], "before latitude"),
        ([({"slip": 0.004}, LINE)] * 10, "every fault would be ignored"),
    ],
)
def test_refusals(tmp_path, features, cause):
    with pytest.raises(UnreadableFileError, match=cause):
        read_faults(saved(tmp_path, *features))

import geopandas
import numpy as np
import pandas as pd
import polars as pl
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from hazard import compare, lookup
from hazard.batch import evaluate_table
from hazard.batch.names import input_columns, result_column
from hazard.errors import InvalidInputError

PALEMBANG = {"lat": -2.99, "lon": 104.76}

POSITIONS = st.one_of(
    st.tuples(st.floats(-8, -6.5), st.floats(106, 112)),
    st.tuples(st.floats(-12, 8), st.floats(94, 142)),
    st.sampled_from(
        [(-3.79, 102.25), (104.76, -2.99), (0.0, 0.0), (-299e4, 10476e4), (None, None)]
    ),
)
ROWS = st.fixed_dictionaries(
    {
        "position": POSITIONS,
        "site_class": st.sampled_from([None, "SA", "SB", "c", "tanah sedang", "SE", "SF", "SZ"]),
        "risk": st.sampled_from(["I", "II", "3", "IV", "II", "V"]),
        "vs30": st.sampled_from([None, None, None, 150.0, 350.0, 1200.0, 0.3]),
        "ss": st.none() | st.floats(0.05, 2.5),
        "s1": st.none() | st.floats(0.02, 1.0),
        "pga": st.sampled_from([None, None, None, 0.4, 40.0]),
        "zone": st.sampled_from([None, 1, 6, 7]),
    }
)


def as_lookup_gives(result, language):
    document = result.to_dict(language)
    expected = {name: document[name] for name in ("status", "message", "quality", "is_estimate")}
    expected |= {"site_class_used": result.site_class, "risk_used": result.risk}
    expected["notices"] = " ".join(notice.code for notice in result.notices) or None
    for name, reading in result.hazard.items():
        expected[name] = reading and reading.value
        if name in ("ss", "s1", "pga"):
            expected |= {
                f"{name}_{end}": reading and getattr(reading, end) for end in ("low", "high")
            }
    design = document["design"] or {}
    used = {f"{name}_used": design.get(name) for name in ("ss", "s1", "pga")}
    return design | expected | (used if result.conservative else {})


@pytest.mark.slow
@given(
    st.lists(ROWS, min_size=1, max_size=8),
    st.sampled_from(["2019", "2012", "2002"]),
    st.fixed_dictionaries(
        {"method": st.sampled_from(["bilinear", "nearest"]), "conservative": st.booleans()}
    ),
    st.sampled_from(["en", "id"]),
    st.booleans(),
)
def test_a_row_equals_lookup(rows, edition, options, language, as_text):
    unused = ("position", "ss", "s1", "pga") if edition == "2002" else ("position", "zone")
    sites = [
        dict(zip(("lat", "lon"), row["position"], strict=True))
        | {name: value for name, value in row.items() if name not in unused}
        for row in rows
    ]
    table = pl.DataFrame(sites)
    table = table.cast(pl.String) if as_text else table
    results = evaluate_table(table, edition=edition, language=language, **options)
    ours = results[:, table.width :].rename(lambda name: name.removeprefix("sni_"))
    assert results[:, : table.width].equals(table)
    for site, row in zip(sites, ours.iter_rows(named=True), strict=True):
        try:
            expected = as_lookup_gives(lookup(**site, edition=edition, **options), language)
        except InvalidInputError as error:
            assert row["status"] in ("invalid_input", "invalid_position", "missing_position")
            expected = {"message": error.text.say(language), "quality": None}
        assert {n: row[n] for n in expected if n in row} == {
            n: value for n, value in expected.items() if n in row
        }


def test_a_rows_own_class_vs30_and_risk_win_over_the_options():
    table = pl.DataFrame(
        {
            "kelas situs": ["SE", None, "-"],
            "Vs30 (m/s)": [None, 400, None],
            "risk": ["IV", "", None],
        }
    ).with_columns(**PALEMBANG)
    results = evaluate_table(table, site_class="SD", risk="III")
    assert results["site_class_used"].to_list() == ["SE", "SC", "SD"]
    assert results["risk_used"].to_list() == ["IV", "III", "III"]


def test_own_values_need_no_position_and_give_the_published_figures():
    table = pl.DataFrame({"Ss (g)": ["0,3", "0.3 g", "#N/A"], "S1": ["0,25", "0.25", "0.25"]})
    results = evaluate_table(table, site_class="SD")
    assert results["sds"].to_list() == [0.312, 0.312, None]
    assert results["sd1"].to_list() == [0.35, 0.35, None]
    assert results["status"].to_list() == ["ok", "ok", "invalid_input"]
    assert results["warning"].null_count() == 3


def test_own_values_go_to_their_own_edition():
    table = pl.DataFrame([{"Ss 2019": 0.3, "S1 2019": 0.25, "ss2012": 0.264, "s1_2012": 0.165}])
    [row] = evaluate_table(table, edition=[2012, 2019], site_class="SD").iter_rows(named=True)
    # Palembang, as published: 1.12 and 1.49.
    assert row["sds_ratio_2019_2012"] == pytest.approx(1.12, abs=0.01)
    assert row["sd1_ratio_2019_2012"] == pytest.approx(1.49, abs=0.01)

    table = pl.DataFrame([PALEMBANG | {"ss": 2.0}])
    both = evaluate_table(table, edition="2019,2012", columns={"ss_2012": "ss"})
    assert (both["ss_2012"][0], both["ss_2019"][0]) == (2.0, lookup(**PALEMBANG).design.ss)
    other = evaluate_table(table.rename({"ss": "ss_2012"}), edition=2019)
    assert other["ss"][0] == both["ss_2019"][0]


def test_ratios_are_those_of_compare():
    table = pl.DataFrame([PALEMBANG | {"status": "built"}])
    results = evaluate_table(table, edition="all", zone=2)
    ratios = compare(**PALEMBANG, zone=2).ratios
    names = [name for name in results.columns if "_ratio_" in name]
    assert len(names) == 11
    for name in names:
        measure, years = name.split("_ratio_")
        assert results[name][0] == pytest.approx(ratios[years.replace("_", "/")][measure], abs=1e-6)
    assert input_columns(results.columns) == table.columns
    assert result_column(results.columns, "status") == "status_2019"


def test_a_system_and_a_height_give_the_period_and_cs():
    table = pl.DataFrame(
        {
            "sistem struktur": ["SRPMK", "SRPMB", None, "bamboo", "SRPMK"],
            "tinggi (m)": ["75,55", "10", "10", "10", "tall"],
        }
    ).with_columns(ss=0.3, s1=0.25)
    results = evaluate_table(table, site_class="SD")
    period = 0.0466 * 75.55**0.9
    assert results["period"][0] == pytest.approx(period)
    assert results["cs"].to_list()[:2] == pytest.approx([0.35 / (period * 8), 0.312 / 3])
    assert results["system_permitted"].to_list() == [True, False, None, None, None]
    assert results["status"].to_list() == ["ok"] * 5
    assert results["warning"][2] is None
    assert "not a structural system" in results["warning"][3]
    assert "height must be a number" in results["warning"][4]


def test_half_a_position_is_a_fault_even_with_own_values():
    table = pl.DataFrame({"lat": ["-2.99", "north"], "lon": [None, "104.76"], "Ss": 0.3, "S1": 0.2})
    results = evaluate_table(table)
    assert results["status"].to_list() == ["missing_position", "invalid_position"]
    assert results["message"][0] == "The longitude is missing."
    assert results["sds"].null_count() == 2


def test_pandas_keeps_its_index_and_its_columns():
    table = pd.DataFrame(
        {"lat": [-2.99, "2°59'24\" LS", None], "lon": 104.76, 7: [[1], {}, np.nan], "status": "x"},
        index=["b", "a", "a"],
    )
    before = table.copy()
    results = evaluate_table(table)
    assert type(results) is pd.DataFrame
    pd.testing.assert_frame_equal(results.iloc[:, :4], before)
    pd.testing.assert_frame_equal(table, before)
    assert results["sni_status"].tolist() == ["ok", "ok", "missing_position"]
    assert results["sds"].iloc[0] == results["sds"].iloc[1] == lookup(**PALEMBANG).design.sds


def test_a_footprint_counts_as_a_point_inside_it():
    courtyard = shapely.box(473000, 9669000, 473100, 9669100).difference(
        shapely.box(473010, 9669010, 473090, 9669090)
    )
    table = geopandas.GeoDataFrame(geometry=[courtyard, None, shapely.Point()], crs=32748)
    results = evaluate_table(table)
    assert type(results) is geopandas.GeoDataFrame
    assert results.geometry.equals(table.geometry)
    assert results["status"].tolist() == ["ok", "missing_position", "missing_position"]
    point = shapely.Point(results["lon_wgs84"][0], results["lat_wgs84"][0])
    assert table.to_crs(4326).geometry[0].contains(point)


def test_the_types_of_the_results_do_not_depend_on_the_rows():
    table = pl.DataFrame({"lat": [-3.79, None], "lon": 102.25, "system": "SRPMK", "height": 9})
    parts = (table[:0], table[:1], table[1:])
    polars = [evaluate_table(part, edition="all").schema for part in parts]
    pandas = [dict(evaluate_table(part.to_pandas(), edition="all").dtypes) for part in parts]
    assert polars[0] == polars[1] == polars[2]
    assert pandas[0] == pandas[1] == pandas[2]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ([PALEMBANG], "not a builtins.list"),
        (pl.DataFrame({"lat": [[1]], "lon": 1}), "neither text"),
    ],
)
def test_what_is_no_table_of_sites_is_refused(table, cause):
    with pytest.raises(InvalidInputError, match=cause):
        evaluate_table(table)


def test_a_conservative_row_without_a_spectrum_keeps_its_ranges():
    table = pl.DataFrame([PALEMBANG])
    results = evaluate_table(table, site_class="SF", conservative=True)
    assert results["s1_high"][0] == lookup(**PALEMBANG).hazard["s1"].high

from pathlib import Path

import openpyxl
import pytest

from hazard.errors import InvalidInputError, LimitExceededError
from hazard.soil.classification import classify_soil
from hazard.soil.log import SoilLayer
from hazard.soil.reading import read_boreholes, read_soil_log
from tests.sites.synthetic import codes

CASES = Path(__file__).parent / "cases"
LAYERS = (SoilLayer(0, 2.5, vs=150, n=4), SoilLayer(2.5, 30, vs=310.5, n=25))


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", **options):
        (tmp_path / "log.csv").write_bytes(text.encode(encoding))
        return read_soil_log(tmp_path / "log.csv", **options)

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        "top,bottom,vs,n\n0,2.5,150,4\n2.5,30,310.5,25\n",
        "top_m,bottom_m,vs_mps,n_spt\n2.5,30,310.5,25\n0,2.5,150,4\n",
        "Thickness (m)\tShear wave velocity, Vs (m/s)\tSPT N\n2.5\t150\t4\n27.5\t310.5\t25\n",
        "depth,Vs,N (blows/30 cm)\n0,,0\n2.5 m,150 m/s,4\n30 m,310.5 m/s,25\n",
        "Depth (cm),Thickness (cm),Vs (km/s),N\n250,250,0.15,4\n3000,2750,0.3105,25\n",
        "Bor BH-1\r\n\r\nNo;Dari (m);Sampai (m);Vs (m/dt);N-SPT\r\n"
        "1;0;2,5;150;4\r\n2;2,5;30;310,5;25\r\n",
        "Kedalaman (m);Vs;Nilai N-SPT\n0 - 2,5;150;4\n2,5 s/d 30;310,5;25\nCatatan: MAT 2 m;;\n",
        "Kedalaman;;Vs;NSPT\nDari;Sampai;m/s;\n0;2,5;150;4\n2,5;30;310,5;25\n",
        "top (m),bottom (m),Vs (m/s),N\nm,m,-,-\n0,2.5,150,4\n2.5,30,310.5,25\n",
        "top,Vs,N\n0,150,4\n2.5,310.5,25\n",
        "z,Vs,N\n0,150,4\n2.5,150,4\n2.5,310.5,25\n30,310.5,25\n",
        "Depth,Thickness,Vs,N\n1.25,2.5,150,4\n16.25,27.5,310.5,25\n",
        "Kedalaman,Vs,N\n0.00 - -2.50,150,4\n-2.50 - -30.00,310.5,25\n",
        "Kedalaman,Vs,N\n0 - 2.5,150,1/2/2\n> 2.5,310.5,8/12/13\n",
        "h,Vs,N\n2.5,150,4\n27.5,310.5,25\nVs30,285.1,\n",
        "Dari,Sampai,Kedalaman uji,Vs,N\n0,30,2.5,150,4\n,,30,310.5,25\n",
        "Tebal,Vs,SPT per 15 cm,,\n,,I,II,III\n2.5,150,1,2,2\n27.5,310.5,9,12,13\n",
        "N,Tebal,Vs,SPT\n1,2.5,150,4\n2,27.5,310.5,25\n",
        "N°,Tebal,Vs,N\n,m,m/s,blows\n1,2.5,150,4\n2,27.5,310.5,25\nTotal,30,,\n",
    ],
)
def test_one_log_in_many_forms(read, text, encoding):
    log = read(text, encoding)
    assert log.layers == LAYERS
    assert codes(log) <= {
        "table_read",
        "half_space",
        "namesake_column",
        "columns_unused",
        "n_from_increments",
    }


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Laporan penyelidikan tanah"])
    sheet = book.create_sheet("BH-1")
    for row in (
        ["Borlog"],
        [],
        ["Dari", "Sampai", "Vs", "N"],
        [0, 2.5, 150, 4],
        [2.5, 30, 310.5, 25],
    ):
        sheet.append(row)
    book.save(tmp_path / "log.xlsx")
    assert read_soil_log(tmp_path / "log.xlsx").layers == LAYERS

    book.copy_worksheet(sheet)["D4"] = 9
    book.save(tmp_path / "two.xlsx")
    with pytest.raises(InvalidInputError, match="BH-1 Copy"):
        read_soil_log(tmp_path / "two.xlsx")
    assert read_soil_log(tmp_path / "two.xlsx", sheet="BH-1 Copy").layers[0].n == 9


@pytest.mark.parametrize(
    ("heading", "typed", "kpa"),
    [
        ("su (kg/cm²)", 0.5, 49.03325),
        ("Cu t/m2", 5, 49.03325),
        ("su [MPa]", 0.05, 50),
        ("su (kPa)", 4, 4),
        ("su\nm,kg/cm2", 0.5, 49.03325),
        ("su\nm,t/m2", 5, 49.03325),
        ("su\nm,MPa", 0.05, 50),
    ],
)
def test_su_in_other_units(read, heading, typed, kpa):
    assert read(f"depth,{heading}\n30,{typed}\n").layers[0].su == pytest.approx(kpa)


def test_refusals_and_non_plastic_soil(read):
    log = read("depth,N,PI\n10,>50,NP\n20,60/12 cm,non-plastis\n30,-,25%\n")
    assert [(layer.n, layer.pi) for layer in log.layers] == [(50, 0), (60, 0), (None, 25)]
    assert codes(log) == {"spt_refusal"}


def test_special_soil_needs_its_own_column(read):
    marked = read("depth,N,khusus,liquefiable\n4,2,Gambut,no\n8,5,,ya\n9,2,peat,x\n30,20,-,\n")
    assert [x.special for x in marked.layers] == ["peat", "liquefiable", "liquefiable", None]
    described = read("depth,N,soil\n4,2,non-liquefiable sand\n30,20,clay\n")
    assert [layer.special for layer in described.layers] == [None, None]
    assert codes(described) == {"special_soil_mentioned"}
    assert not read("depth,N,soil\n30,20,inorganic clay\n").notices


def test_numbers_that_go_unused_are_named(read):
    [notice] = read("depth,N1,N2,N,Vss,soil\n30,9,11,20,150,clay\n").notices
    assert 'not used: "N1", "N2", "Vss".' in notice.message


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("top,bottom,N\n0,4,5\n5,30,9\n", "gap from 4 to 5 m"),
        ("top,bottom,N\n0,6,5\n5,30,9\n", "overlap from 5 to 6 m"),
        ("depth,N\n10,5\n8,9\n", "row 3: The depth 8 m is not below"),
        ("depth,N\n0,5\n8,9\n", "row 2: A depth alone"),
        ("depth,N\n10,5\n,9\n30,4\n", "row 3: The layer's depth is missing"),
        ("top,bottom,thickness,N\n0,4,5,9\n", "row 2: The thickness, 5 m"),
        ("depth,N\n10,5\n30,many\n", 'row 3, column "N", "many" is not a number'),
        ("depth,N\n30,-4\n", "row 2: n must be a number from 0"),
        ("depth,Vs\n30,0.25\n", "row 2: vs must be a number from 10"),
        ("top,N\n0,5\n", "no bottom.*continue_last_layer"),
        ("level,N\n0,5\n", "needs the columns top and bottom"),
        ("depth,N\n2,5\n-1,9\n", "like elevations"),
        ("depth,N1,N2,N3,N\n30,4,5,6,15\n", r"N is 15, but N2 \+ N3 is 11"),
        ("depth,N1,N2,N3,N4\n30,4,5,6,7\n", "needs a column Vs, N or su"),
        ("depth,Vs,e,n\n30,400,0.9,38\n", "may be N-SPT or porosity"),
        ("depth,N,Cu\n30,20,8\n", "may be su or the uniformity"),
        ("Site,tebal,N\nA,10,20\nA,20,35\nB,15,3\nB,15,8\n", '"Site" may name several'),
        ("depth,N,Cu,Cc\n30,20,8,1.1\n", "may be su or the uniformity"),
        ("tebal,N\n2,4\n8,8\n10,40\n20,52\n", "row 5: This may be a layer, or the total"),
        ("tebal,N\n10,20\n20,35\ntebal,N\n15,3\n15,8\n", "Row 5 may continue"),
        ("tebal,N\n10,20\n20,35\n\n15,3\n15,8\n", "Row 5 may continue"),
        ("depth,N\n1-1.45,4\n3-3.45,9\n2-2.45,30\n", "row 4: The depth 2.45 m is not below"),
        ("Depth,Cone resistance (MPa),fs\n1,2,0.1\n", "cone penetration test"),
        ('"**PROJ"\n"*PROJ_ID"\n"P1"\n', "AGS 3"),
        ('"GROUP","SCPT"\n"HEADING","LOCA_ID"\n"DATA","S1"\n', "cone penetration test"),
        ('"GROUP","ISPT"\n"HEADING","LOCA_ID"\n"DATA","A","2"\n', "Line 3"),
        ("depth,PI\n30,5\n", "needs a column Vs, N or su"),
        ("depth,N,N\n30,5,6\n", "both give n"),
        ("depth,N,su (psi)\n30,5,6\n", "unit of column"),
        ("depth (m),N\ncm,blows\n30,5\n", "given two ways"),
        ("depth,su\n30,0.6\n", "too small for kPa"),
        ("depth,N,w\n30,5,0.45\n", "fractions"),
        ("depth,N,special\n30,5,mud\n", '"mud" is not one of peat'),
        ("depth,N,liquefiable\n30,5,maybe\n", "takes yes or no"),
        ("depth,N\n", "no layers"),
    ],
)
def test_a_fault_is_named(read, text, message):
    with pytest.raises(InvalidInputError, match=message) as raised:
        read(text)
    assert str(raised.value).count("log.csv") == 1


def test_a_site_list_sized_file_is_refused(read):
    with pytest.raises(LimitExceededError):
        read("thickness,N\n" + "0.1,9\n" * 5001)


def test_a_unit_in_a_heading_that_spans_from_and_to(tmp_path):
    (tmp_path / "log.csv").write_text("Depth (ft),,Vs (m/s)\nFrom,To,\n0,10,150\n10,100,300\n")
    layers = read_soil_log(tmp_path / "log.csv").layers
    assert [layer.bottom for layer in layers] == [3.048, 30.48]


def averages(found):
    return {key: round(average.quantity.value, 1) for key, average in found.averages.items()}


@pytest.mark.parametrize(
    ("file", "site_class", "expected"),
    [
        ("cu-is-uniformity.csv", "SD", {"n": 33.6}),
        ("n-is-porosity.csv", "SC", {"vs": 461.5}),
        ("uds-between-spt.csv", "SE", {"n": 11.7}),
        ("sigma-row.csv", "SE", {"n": 11.4}),
        ("two-boreholes-by-thickness.csv", "SE", {"n": 4.4}),
        ("jumlah-and-mean-rows.csv", "SD", {"n": 16.7}),
        ("drive-intervals.csv", "SE", {"n": 12.8}),
        ("ranges-with-tenth-gaps.csv", "SE", {"n": 12.8}),
        ("increments-only.csv", "SE", {"n": 12.8}),
        ("spt-over-n1-n2-n3-n.xlsx", "SE", {"n": 12.8}),
        ("negative-depths.csv", "SE", {"n": 12.8}),
        ("kuat-geser-cu.csv", "SE", {"n": 17.5, "su": 44.4}),
        ("n-spt-lapangan.csv", "SD", {"n": 16.7}),
        ("half-space.csv", "SD", {"vs": 233.5}),
        ("depth-is-top.csv", "SD", {"vs": 253.3}),
        ("spt.ags", "SD", {"n": 17.6}),
    ],
)
def test_logs_as_laboratories_deliver_them(file, site_class, expected):
    found = classify_soil(CASES / file)
    assert (found.site_class, averages(found)) == (site_class, expected)
    assert ("log_short" in codes(found)) == (file == "sigma-row.csv")


@pytest.mark.parametrize(
    "heading",
    [
        *("Measured N", "N60", "N2+N3", "Jumlah Pukulan", "N-SPT (pukulan/30 cm)", "SPT N-value"),
        *("N (blows/ft)", "Nilai N SPT Lapangan", "Hasil akhir N-SPT", "N-SPT terkoreksi"),
    ],
)
def test_names_for_the_blow_count(read, heading):
    assert read(f"Kedalaman Uji,{heading}\n30,12\n").layers[0].n == 12


@pytest.mark.parametrize(
    "heading",
    ["d/N", "t/N-SPT", "(N1)60", "No. SPT", "N-SPT rata-rata", "Qu (ton)", "su remoulded (kPa)",
     "Vs30 (m/s)", "Vp (m/s)", "Depth to water (m)", "Elevasi (m)", "n (%)"],
)  # fmt: skip
def test_a_column_that_only_looks_like_ours_is_reported(read, heading):
    log = read(f"depth,N lapangan,{heading}\n30,12,77\n")
    assert log.layers == (SoilLayer(0, 30, n=12),)
    assert "columns_unused" in codes(log)


def test_the_user_names_a_column_or_leaves_it_out(read):
    text = "Dalamnya,N,N60,Kekuatan (kg/cm2),Vs\n30,12,9,0.5,200\n"
    chosen = {"depth": "dalamnya", "n": "N60", "su": "Kekuatan (kg/cm2)", "vs": ""}
    assert read(text, columns=chosen).layers == (SoilLayer(0, 30, n=9, su=49.03325),)
    disputed = "depth,N1,N2,N3,N\n30,4,5,6,15\n"
    assert read(disputed, columns={"n": "N"}).layers[0].n == 15
    assert read(disputed, columns={"n3": "N3"}).layers[0].n == 11
    for chosen, message in (({"qc": "N"}, "no role"), ({"n": "M"}, "no column")):
        with pytest.raises(InvalidInputError, match=message):
            read(text, columns=chosen)


def test_increments_that_end_in_a_refusal(read):
    log = read("depth,N1,N2,N3\n10,WOH,WOH,1\n15,12,20,30/10\n20,25,50/8,\n30,50/5,,\n")
    assert [layer.n for layer in log.layers] == [1, 50, 50, 50]


def test_what_only_looks_like_a_blow_count(read):
    assert [x.n for x in read("depth,type,N\n1.5,UDS,0\n2,SPT,20\n4,SPT,0\n").layers] == [20, 20, 0]
    assert read("depth,Vs,e,N\n30,400,0.61,38\n").layers[0].n is None


def test_samples_between_tests_add_up_to_soft_clay(read):
    rows = "".join(f"{z - 1.5},UDS,20,35,60\n{z},9,,,\n" for z in (2, 4, 6))
    found = classify_soil(read(f"depth,N,su,PI,w\n{rows}30,45,,,\n"))
    assert "soft_clay" in found.governed_by


@pytest.mark.parametrize(
    "text",
    [
        "Kode,Tebal,N\nBH-1,10,20\n,20,35\nBH-2,15,3\n,15,8\n",
        "Titik,Kedalaman,N\nBH-1,10,20\nBH-2,15,3\nBH-1,30,35\nBH-2,30,8\n",
        "Borlog BH-1\nTebal,N\n10,20\n20,35\nJumlah,55\nBH-2,\nTebal,N\n15,3\n15,8\n",
        "Kedalaman,N-SPT BH-1,N-SPT BH-2\n10,20,\n15,,3\n30,35,8\n",
        "Kedalaman,N-SPT,\n,BH-1,BH-2\n10,20,3\n15,35,3\n30,35,8\n",
        "No,Tebal,N\n1,10,20\n2,20,35\n1,15,3\n2,15,8\n",
        "Kedalaman,N\n10,20\n30,35\nKedalaman,N\n15,3\n30,8\n",
    ],
)
def test_each_of_several_boreholes_is_classed(tmp_path, text):
    (path := tmp_path / "log.csv").write_text(text)
    found = classify_soil(path)
    assert [averages(each) for each in found.boreholes] == [{"n": 28.0}, {"n": 4.4}]
    assert (found.site_class, found.log.name) == ("SE", "BH-2" if "BH" in text else "2")
    picked = read_soil_log(path, borehole="bh 01" if "BH" in text else "1")
    assert classify_soil(picked).site_class == "SD"
    with pytest.raises(InvalidInputError, match="Pick one with `borehole`"):
        read_soil_log(path)
    with pytest.raises(InvalidInputError, match='no borehole "BH-7"'):
        read_boreholes(path, borehole="BH-7")


def test_a_sheet_for_each_borehole_beside_a_cone_test(tmp_path):
    book = openpyxl.Workbook()
    for name, heading, value in (("Utara", "N", 30), ("S-1", "qc", 9), ("Selatan", "N", 5)):
        sheet = book.create_sheet(name)
        sheet.append(["Kedalaman", heading])
        sheet.append([30, value])
    book.save(tmp_path / "log.xlsx")
    found = classify_soil(tmp_path / "log.xlsx")
    assert [each.log.name for each in found.boreholes] == ["Utara", "Selatan"]
    assert (found.site_class, "sheet_left_out" in codes(found)) == ("SE", True)


@pytest.mark.parametrize("depths", [[None] * 3, [5, 10, 30]])
def test_a_thickness_merged_over_two_tests_counts_once(tmp_path, depths):
    book = openpyxl.Workbook()
    book.active.append(["Tebal", "N", "Kedalaman uji"])
    for row in zip([10, None, 20], [4, 8, 30], depths, strict=True):
        book.active.append(row)
    book.active.merge_cells("A2:A3")
    book.save(tmp_path / "log.xlsx")
    layers = read_soil_log(tmp_path / "log.xlsx").layers
    assert [(x.bottom, x.n) for x in layers] == [(5, 4), (10, 8), (30, 30)]


def test_ags_with_laboratory_tests_and_two_holes(tmp_path):
    groups = {
        "ISPT": [
            "LOCA_ID,ISPT_TOP,ISPT_NVAL,ISPT_REP",
            ",m,,",
            "A,30,,N=50/120",
            "A,4,6,",
            "B,30,9,",
        ],
        "TRIT": ["LOCA_ID,SAMP_TOP,TRIT_CU", ",m,MPa", "A,2,0.03"],
        "LLPL": ["LOCA_ID,SAMP_TOP,LLPL_PI", ",m,%", "A,2,35", "TP1,1,NP"],
        "GEOL": ["LOCA_ID,GEOL_DESC", ",", "B,Soft PEAT"],
        "WSTG": ["LOCA_ID", "", "A"],
    }
    lines = [
        line
        for name, (headings, units, *rows) in groups.items()
        for line in (
            f"GROUP,{name}",
            f"HEADING,{headings}",
            f"UNIT,{units}",
            *(f"DATA,{r}" for r in rows),
        )
    ]
    (tmp_path / "site.ags").write_text(
        "\r\n".join('"' + x.replace(",", '","') + '"' for x in lines)
    )
    a, b = read_boreholes(tmp_path / "site.ags")
    assert a.layers == (
        SoilLayer(0, 2, n=6, su=30, pi=35),
        SoilLayer(2, 4, n=6),
        SoilLayer(4, 30, n=50),
    )
    assert {"special_soil_mentioned", "columns_unused", "boreholes_left_out"} <= codes(b)

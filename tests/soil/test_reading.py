import openpyxl
import pytest

from hazard.errors import InvalidInputError, LimitExceededError
from hazard.soil.log import SoilLayer
from hazard.soil.reading import read_soil_log
from tests.sites.synthetic import codes

LAYERS = (SoilLayer(0, 2.5, vs=150, n=4), SoilLayer(2.5, 30, vs=310.5, n=25))


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "log.csv").write_bytes(text.encode(encoding))
        return read_soil_log(tmp_path / "log.csv")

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
        "N°,Tebal,Vs,N\n,m,m/s,blows\n1,2.5,150,4\n2,27.5,310.5,25\nTotal,30,,\n",
    ],
)
def test_one_log_in_many_forms(read, text, encoding):
    log = read(text, encoding)
    assert (log.layers, log.notices) == (LAYERS, ())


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
    assert notice.message == 'These columns are not used: "N1", "N2", "Vss".'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("top,bottom,N\n0,4,5\n5,30,9\n", "gap from 4 to 5 m"),
        ("top,bottom,N\n0,6,5\n5,30,9\n", "overlap from 5 to 6 m"),
        ("depth,N\n10,5\n8,9\n", "row 3: A layer's bottom"),
        ("depth,N\n0,5\n8,9\n", "row 2: A depth alone"),
        ("depth,N\n10,5\n,9\n30,4\n", "row 3: The layer's depth is missing"),
        ("top,bottom,thickness,N\n0,4,5,9\n", "row 2: The thickness, 5 m"),
        ("depth,N\n10,5\n30,many\n", 'row 3, column "N", "many" is not a number'),
        ("depth,N\n30,-4\n", "row 2: n must be a number from 0"),
        ("depth,Vs\n30,0.25\n", "row 2: vs must be a number from 10"),
        ("top,N\n0,5\n", "needs the columns top and bottom"),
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

"""Rows without a test, drives that were stopped short, deep profiles and large files."""

from pathlib import Path

import pytest

from hazard.errors import InvalidInputError, LimitExceededError
from hazard.soil.classification import classify_soil
from hazard.soil.reading import read_soil_log

CASES = Path(__file__).parent / "cases"
DISTURBED = (CASES / "disturbed-rows.csv").read_text()


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "log.csv").write_text(text, encoding="utf-8")
        return read_soil_log(tmp_path / "log.csv", **options)

    return read


def ags(headings, *rows):
    lines = ["GROUP|ISPT", f"HEADING|LOCA_ID|ISPT_TOP|{headings}", *(f"DATA|{r}" for r in rows)]
    return "".join('"' + line.replace("|", '","') + '"\n' for line in lines)


@pytest.mark.parametrize(
    ("file", "site_class", "measure", "mean"),
    [
        ("disturbed-rows.csv", "SE", "n", 30 / (6 / 6 + 6 / 8 + 18 / 32)),
        ("partial-drive.csv", "SD", "n", 30 / (5 / 13 + 10 / 26 + 15 / 60)),
        ("deep-vs.csv", "SD", "vs", 30 / (6 / 160 + 14 / 280 + 10 / 600)),
        ("ags-refusals.ags", "SD", "n", 30 / (10 / 20 + 20 / 50)),
    ],
)
def test_the_reported_files(file, site_class, measure, mean):
    found = classify_soil(CASES / file)
    assert found.site_class == site_class
    assert found.averages[measure].quantity.value == pytest.approx(mean)


@pytest.mark.parametrize("cells", ["Terganggu,", "Wash boring,-", ",", "B-1,", ",Disturbed"])
def test_a_row_without_a_test_is_a_sample_whatever_it_is_called(read, cells):
    as_uds = read(DISTURBED.replace("Disturbed", "UDS"))
    assert read(DISTURBED.replace("Disturbed,", cells)).layers == as_uds.layers


@pytest.mark.parametrize(("heading", "value"), [("w (%)", 45), ("su (kPa)", 30)])
def test_a_laboratory_result_does_not_make_a_sample_a_layer(read, heading, value):
    log = read(f"Dari,Sampai,Uji,N,{heading}\n0,4,Osterberg,,{value}\n4,6,SPT,6,\n6,30,SPT,30,\n")
    assert [layer.n for layer in log.layers] == [6, 6, 30]


def test_clay_with_its_su_takes_no_blows_from_the_sand_below(read):
    assert [x.n for x in read("top,bottom,N,su\n0,8,,30\n8,30,25,\n").layers] == [None, 25]


def test_a_disturbed_sample_may_come_from_a_test_of_no_blows(read):
    assert read("depth,type,N\n2,Disturbed,0\n30,Disturbed,20\n").layers[0].n == 0


def test_one_test_does_not_stand_for_most_of_the_profile(read):
    assert classify_soil(read("top,bottom,N\n0,20,\n20,30,40\n")).is_unknown


@pytest.mark.parametrize(
    ("rows", "blows"),
    [
        ("0,2,8\n2,14,\n14,30,45", [8, 8, 45]),
        ("0,8,\n8,10,4\n10,30,45", [4, 4, 45]),
        ("0,14,\n14,16,55", [None, 55]),
    ],
)
def test_a_thick_stratum_without_a_test_never_takes_a_stiff_one(read, rows, blows):
    assert [layer.n for layer in read(f"top,bottom,N\n{rows}\n").layers] == blows


@pytest.mark.parametrize(("first", "n"), [("WOH", 0), ("1/45", 1), ("1", 1)])
def test_a_sampler_that_sank_in_its_first_increment_was_a_test(read, first, n):
    assert read(f"Depth;N1;N2;N3\n5;{first};;\n30;9;20;30\n").layers[0].n == n


def test_the_zero_of_a_formula_that_adds_increments_is_no_count(read):
    log = read("Depth;Uji;N1;N2;N3;N\n2;Terganggu;;;;0\n4;SPT;2;3;3;6\n30;SPT;50/10;;;0\n")
    assert [layer.n for layer in log.layers] == [6, 6, 50]


def test_half_a_test_is_not_doubled_in_silence(read):
    assert "spt_refusal" in [notice.code for notice in read("Depth;N\n30;25/15\n").notices]


def test_a_class_that_rests_on_untested_rows_is_pointed_out(read):
    found = classify_soil(read("top,bottom,N\n0,3,2.3\n3,9,\n9,30,50\n"))
    [warning] = (notice for notice in found.notices if notice.code == "softer_where_measured")
    assert found.site_class == "SD"
    assert f"N is {24 / (3 / 2.3 + 21 / 50):.1f}, which points to SE" in warning.message


@pytest.mark.parametrize(
    ("cells", "n"),
    [
        ("28;38;4/8;", 50),  # 42 blows in 23 cm
        ("12;20;10/10 cm;", 36),  # 30 blows in 25 cm
        ("25/4;;;", 50),
        ("30;25 (50 mm);;", 50),
        ("4/15;6/15;7/15;13", 13),
        ("20;25;12/5;>50", 50),
        ("20;25;12;>50", 50),
        ("2;3;1/10;", 4),
        ("10;12;R;", 50),
        (";;;30/10", 50),
        (";;;27/30", 27),
        (";;;1/45", 1),
        (";;;12-20-30/10", 50),
        (";;;Refusal", 50),
    ],
)
def test_a_drive_that_was_stopped_short(read, cells, n):
    assert read(f"Depth;N1;N2;N3;N\n10;1;2;2;4\n30;{cells}\n").layers[1].n == n


def test_whole_increments_with_their_length_must_still_add_up(read):
    with pytest.raises(InvalidInputError, match=r"N is 17, but N2 \+ N3 is 13"):
        read("Depth;N1;N2;N3;N\n30;4/15;6/15;7/15;17\n")


@pytest.mark.parametrize(
    ("headings", "cells", "n"),
    [
        ("ISPT_SEAT|ISPT_MAIN|ISPT_NPEN|ISPT_NVAL", "25|0|40|0", 50),
        ("ISPT_SEAT|ISPT_MAIN|ISPT_NPEN|ISPT_NVAL", "25|50|200|300", 300),
        ("ISPT_SEAT|ISPT_MAIN|ISPT_NPEN|ISPT_NVAL", "10|30|350|", 45),
        ("ISPT_SEAT|ISPT_MAIN|ISPT_NPEN|ISPT_NVAL", "10|20|300|", 20),
        ("ISPT_SEAT|ISPT_MAIN|ISPT_NPEN|ISPT_NVAL", "8|20|0.45|", 20),
        ("ISPT_SEAT|ISPT_MAIN|ISPT_NPEN|ISPT_NVAL", "8|20|0|20", 20),
        ("ISPT_SEAT|ISPT_MAIN|ISPT_NPEN|ISPT_NVAL", "8|20|305|20", 20),
        ("ISPT_NVAL|ISPT_REP", "|SWP", 0),
        ("ISPT_NVAL|ISPT_REP", "|0 for 450mm", 0),
        ("ISPT_NVAL|ISPT_REP", "|2,3/3,4,4,5", 16),
        ("ISPT_SEAT|ISPT_MAIN|ISPT_NPEN|ISPT_NVAL", "0|0|450|0", 0),
        ("ISPT_SEAT|ISPT_MAIN|ISPT_NPEN|ISPT_NVAL", "1|0|200|0", 0),
        ("ISPT_REP", "25 for 40mm", 50),
        ("ISPT_REP", "4,6/20,30 for 50mm", 50),
        ("ISPT_REP", "3,3/5,5,5,5 N=20", 20),
        ("ISPT_INC1|ISPT_INC2|ISPT_INC3|ISPT_INC4|ISPT_INC5|ISPT_INC6", "1|1|2|3|3|4", 12),
    ],
)
def test_blows_in_an_ags_file(read, headings, cells, n):
    assert read(ags(headings, f"A|30|{cells}")).layers[0].n == n


def test_an_ags_test_without_blows_is_reported(read):
    log = read(ags("ISPT_NVAL|ISPT_REP", "A|10||abandoned", "A|30|9|"))
    assert any("no blows, and are left out: 3" in notice.message for notice in log.notices)


@pytest.mark.parametrize("text", ["depth,Vs\n250,150\n3000,310\n", "depth,N\n20,4\n3000,25\n"])
def test_depths_in_centimetres_do_not_pass_for_a_deep_profile(read, text):
    with pytest.raises(InvalidInputError, match=r"Depth \(cm\)"):
        read(text)


def test_one_borehole_from_a_large_file(read):
    rows = [(f"BH-{hole}", z, 10 + z) for hole in range(1, 801) for z in range(1, 31)]
    table = "Borehole,Depth,N\n" + "".join(f"{a},{b},{c}\n" for a, b, c in rows) + "X,1,oops\n"
    for text in (table, ags("ISPT_NVAL", *(f"{a}|{b}|{c}" for a, b, c in rows))):
        log = read(text, borehole="bh 0700")
        assert (log.name, [layer.n for layer in log.layers]) == ("BH-700", list(range(11, 41)))
        with pytest.raises(LimitExceededError, match="Pick one borehole"):
            read(text)
        with pytest.raises(InvalidInputError, match='Its boreholes are "BH-1"'):
            read(text, borehole="BH-900")

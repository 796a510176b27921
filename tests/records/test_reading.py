import numpy as np
import pytest

from hazard.errors import InvalidInputError, LimitExceededError
from hazard.records.reading import parse_record, read_record
from hazard.records.record import Layout
from hazard.records.writing import as_text
from tests.records.motions import EL_CENTRO, PEER_PAIRS, noise

CLEAN = "time,acc (g)\n0,0\n0.02,0.125\n0.04,-0.25\n0.06,0.5\n"
AT2_TITLE = "PEER\nQuake, 1/1/2000, Town, 90\nACCELERATION TIME SERIES IN UNITS OF G\n"


def test_el_centro_has_its_published_peak():
    record = read_record(EL_CENTRO)
    assert (record.dt, record.pga) == (0.02, pytest.approx(0.319, abs=0.0005))


@pytest.mark.parametrize("path", PEER_PAIRS, ids=lambda path: path.stem)
def test_peer_files(path):
    values = [float(word) for line in path.read_text().splitlines()[4:] for word in line.split()]
    assert read_record(path).acceleration.tolist() == values


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        f"兵庫県南部地震\n{CLEAN}".encode("shift_jis"),
        b"t;a (g)\n0;0\n0,02;0.125\n0,04;-0.25\n0,06;0.5\n",
        b"acc (g),time\n0,0\n0.125,0.02\n-0.25,0.04\n0.5,0.06\n",
        CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        CLEAN.replace(",", ";").replace(".", ",").encode(),
        CLEAN.replace(",", "  ").replace(".", ",").replace("-", "−").encode(),
        b'"t","a (g)"\n"0","0"\n"0,02","0,125"\n"0,04","-0,25"\n"0,06","0,5"\n',
        b"Gempa 2006\n\nt (s);a (cm/s\xb2)\n"
        b"1;0\n1,02;122,583125\n;\n1,04;-245,16625\n1,06;490,3325\n",
        b"# m/sec^2\n0 0\n.02 1.22583125\n.04 -2.4516625\n.06 4.903325D+00\n\n",
        (AT2_TITLE + "NPTS=  4, DT= .0200 SEC\n.0E+00 .125E+00-.25E+00\n.5E+00 .0 .0\n").encode(),
        (AT2_TITLE + "   4  0.0200  NPTS, DT\n0 .125 -.25 .5\n").encode(),
    ],
)
def test_files_as_people_save_them(tmp_path, content):
    (tmp_path / "record").write_bytes(content)
    record = read_record(tmp_path / "record")
    assert (record.dt, record.unit_assumed) == (0.02, False)
    assert record.acceleration == pytest.approx([0, 0.125, -0.25, 0.5])


@pytest.mark.parametrize("text", ["0\n0.1\n-0.2\n0.1\n", "0\n0,1\n-0,2\n0,1\n", "0 .1 -.2\n.1\n"])
def test_values_without_times_take_a_time_step(text):
    record = parse_record(text, "r", dt=0.01)
    assert (record.acceleration.tolist(), record.unit_assumed) == ([0, 0.1, -0.2, 0.1], True)


@pytest.mark.parametrize(
    "layout",
    [
        Layout("at2"),
        Layout(),
        Layout("columns", "gal", ";", ","),
        Layout("columns", "m/s2", ","),
        Layout("values", "mg", " ", ","),
        Layout("esm", "gal"),
    ],
)
def test_written_records_read_back(layout):
    record = noise(1, dt=0.005)
    again = parse_record(as_text(record, "scaled by 2", layout), "r")
    assert (again.dt, again.layout) == (record.dt, layout)
    assert again.acceleration == pytest.approx(record.acceleration, rel=1e-7)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "neither"),
        ("0.1\n0.2\n", "`dt`"),
        ("0 0\n0.02 310.5\n", "`unit`"),
        ("t a (g)\n0 0\n0.02 310.5\n", "Check the unit"),
        ("0 0\n0.02 0.1\n0.04 oops\n", "line 3"),
        ("0 0\n0.02 nan\n0.04 0.1\n", "line 2"),
        ("0 0\n0.02 0.1\n0.04 0.1\n0.08 0\n", "line 4"),
        ("0 0 0\n0.02 0.1 0.2\n0.04 0 0\n", "2 components"),
        ("0 0\n0.02 0\n", "not all zero"),
        ("0 0\n20 0.1\n", "time step"),
        (AT2_TITLE + "NPTS= 5, DT= .02\n.1 .2\n", "promises 5"),
        (AT2_TITLE.replace("ACCELERATION", "VELOCITY") + "NPTS= 2, DT= .02\n.1 .2\n", "velocity"),
    ],
)
def test_refusals_name_the_cause(text, cause):
    with pytest.raises(InvalidInputError, match=cause):
        parse_record(text, "r")


def test_a_named_unit_converts():
    assert parse_record("0 0\n0.02 980.665\n", "r", unit="gal").pga == pytest.approx(1)


@pytest.mark.slow
def test_too_many_samples():
    with pytest.raises(LimitExceededError, match="200,000"):
        parse_record("\n".join(map(str, np.ones(200_001))), "r", dt=0.01)


OBSPY = "TIMESERIES IA_JAGI__HNE_D, 4 samples, 50 sps, 2018-08-05T23:59:59.960000, TSPAIR, {}\n"
MOMENTS = ["05T23:59:59.96", "05T23:59:59.98", "06T00:00:00.00", "06T00:00:00.02"]


def test_times_of_day_give_the_step():
    rows = [
        f"2018-08-{at}  {g * 9.80665}"
        for at, g in zip(MOMENTS, (0, 0.125, -0.25, 0.5), strict=True)
    ]
    record = parse_record(OBSPY.format("FLOAT, M/S**2") + "\n".join(rows), "a.txt")
    assert (record.dt, record.acceleration.tolist()) == (
        0.02,
        pytest.approx([0, 0.125, -0.25, 0.5]),
    )


def test_no_unit_turns_counts_into_accelerations():
    rows = [f"2018-08-{at}  {count}" for count, at in enumerate(MOMENTS)]
    with pytest.raises(InvalidInputError, match="raw counts"):
        parse_record(OBSPY.format("INTEGER, Counts") + "\n".join(rows), "a.txt", unit="gal")

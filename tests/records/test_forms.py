"""Files in the forms that networks and programs write. The right spectra are from eqsig."""

import random
from itertools import count
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from hazard.errors import InvalidInputError
from hazard.records.reading import parse_record, read_record
from hazard.records.record import Record
from hazard.records.response import response_spectrum
from tests.records.motions import EL_CENTRO

CASES = Path(__file__).with_name("cases")
SHAKING = read_record(EL_CENTRO).acceleration
NS, EW, UD = (SHAKING[start : start + 120].round(5) for start in (60, 200, 500))
PER_G = {
    "g": 1,
    "%g": 100,
    "mg": 1000,
    "gal": 980.665,
    "cm/s^2": 980.665,
    "CM/SEC/SEC": 980.665,
    "m s-2": 9.80665,
    "M/S**2": 9.80665,
    "m/det²": 9.80665,
    "mm/s2": 9806.65,
    "in/sec2": 386.0886,
}


def wrapped(values, form, per_line):
    fields = [format(value, form) for value in values]
    return "".join(
        "".join(fields[i : i + per_line]) + "\n" for i in range(0, len(fields), per_line)
    )


def columns(*series, separator=" "):
    return "".join(
        separator.join(f"{x:.6f}" for x in row) + "\n" for row in zip(*series, strict=True)
    )


def csmip(values, channel="CHAN  1:  90 DEG", kind="ACCEL", unit="CM/SEC/SEC"):
    line = f"{len(values):5d} POINTS OF {kind} DATA EQUALLY SPACED AT  .020 SEC.  (UNITS: {unit})\n"
    header = f"CORRECTED ACCELEROGRAM   {channel}\n    1    0    0\n"
    return header + line + wrapped(values, "10.3f", 8) + "/&  END OF DATA FOR CHANNEL\n"


def cosmos(values, kind="acceleration", unit="cm/sec2 (04)", step_ms=20):
    reals = np.full(100, -999.0)
    reals[[33, 61]] = 0.005, step_ms  # the step as recorded, and the step of this file
    return (
        "Corrected acceleration    (Format v01.20 with 13 text lines)\n"
        "Sta Chan   3: 360 deg (Rcrdr Chan  3) Location:Ground\n"
        " 100 Integer-header values follow on  10 lines, Format= (10I8)\n"
        + wrapped([-999] * 100, "8d", 10)
        + " 100 Real-header values follow on  17 lines, Format= (6F13.6)\n"
        + wrapped(reals, "13.6f", 6)
        + '   1 Comment line(s) follow, each starting with a "|":\n| Scale factor 2\n'
        + f"{len(values):8d} {kind} pts, approx   2 secs, units={unit}, Format=(8F10.5)\n"
        + wrapped(values, "10.5f", 8)
        + "End-of-data for Chan  3 acceleration\n"
    )


def esm(values, kind="ACCELERATION", unit="cm/s^2", stream="HNE", per_line=1):
    return (
        f"EVENT_NAME: X\nEVENT_DEPTH_KM: 8.1\nSTATION_ELEVATION_M: 3\nVS30_M/S: 400\n"
        f"STREAM: {stream}\n"
        f"SAMPLING_INTERVAL_S: 0.020000\nNDATA: {len(values)}\nUNITS: {unit}\n"
        "INSTRUMENTAL_FREQUENCY_HZ: 200\nFULL_SCALE_G: 2\nN_BIT_DIGITAL_CONVERTER: 24\n"
        f"PGA_CM/S^2: 9\nLOW_CUT_FREQUENCY_HZ: 0.1\nDATA_TYPE: {kind}\nUSER5: \n"
    ) + wrapped(values, "13.6E", per_line)


def with_remarks(heading, separator, remarks):
    rows = columns(TIMES, NS, separator=separator).splitlines()
    return "\n".join(
        [heading, *(row + separator + remarks.get(at, "") for at, row in enumerate(rows))]
    )


def time_pairs(times, tenths_of_g):
    return (
        "UNCORRECTED ACCELEROGRAM DATA\n" + "x\n" * 5 + "CHAN  1:  90 DEG\n" + "x\n" * 3
        + f"NO. OF POINTS = {len(times)}\nUNITS OF UNCOR ACCEL ARE SEC AND G/10.\nRMS\n"
        + wrapped([0] * 100, "5d", 16)
        + wrapped([0] * 50, "10.3f", 8)
        + wrapped(np.c_[times, tenths_of_g].ravel(), "7.3f", 10)
        + "/&  END OF DATA\n"
    )  # fmt: skip


TIMES = 0.02 * np.arange(len(NS))
GAL = NS * 980.665
PAIRS = (CASES / "time-pairs.v1").read_text()
KNET = (CASES / "knet-counts.EW").read_text()


@pytest.mark.parametrize(
    ("file", "options", "sa"),
    [
        ("three-components-no-time.txt", {"component": "N-S"}, (0.2960, 0.0732)),
        ("three-components-no-time.txt", {"component": "ew", "dt": 0.01}, (0.5622, 0.1357)),
        ("step-line-above-two-columns.txt", {}, (0.3496, 0.2691)),
        ("step-line-above-two-columns.txt", {"dt": 0.01}, (0.3496, 0.2691)),
        ("time-acc-vel-disp.csv", {}, (0.3496, 0.2691)),
        ("knet-counts.EW", {"dt": 0.01}, (0.0159, 0.0004)),
        ("unit-with-underscores.csv", {}, (0.4924, 0.0176)),
        ("count-and-step-line.txt", {}, (0.4184, 0.3248)),
        ("esm-states-its-step.ASC", {}, (0.2330, 0.0746)),
        ("csmip.V2", {}, (0.7974, 0.1984)),
    ],
)
def test_the_reported_files(file, options, sa):
    found = response_spectrum(read_record(CASES / file, **options), [0.2, 1])
    assert found.sa == pytest.approx(sa, rel=0.01, abs=0.00005)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (esm(GAL), {}),
        (esm(GAL, per_line=5), {"unit": "g"}),
        (cosmos(GAL), {"component": "360"}),
        (
            csmip(GAL) + csmip(EW, "CHAN  2: 360 DEG") + csmip(UD, "CHAN  3: UP"),
            {"component": "90"},
        ),
        (csmip(EW) + csmip(GAL, "CHAN  2: 360 DEG"), {"component": "2"}),
        (
            "Time Increment (s) : 0.02\nNumber of Data : 120\nPGA (m/s/s) : 3.1\n"
            "Accelaration time series in m/s/s\n" + wrapped(GAL / 100, "14.7E", 5),
            {},
        ),
        ("Sampling rate: 50 Hz\nSatuan: gal\n" + columns(GAL), {}),
        ("time step (ms) = 20\n" + columns(NS), {}),
        ("PGA = 312.7 cm/s2, dt = 0.02 s\n" + columns(GAL), {}),
        ("120\n0.02\n" + columns(NS), {}),
        ("Acceleration at station X in m/s2\n" + columns(TIMES, GAL / 100), {}),
        ("Instrument-corrected, in m/s2, max = 9\n" + columns(TIMES, GAL / 100), {}),
        ("Magnitude (M) 7.6, Ms 7.5, delta 35 km\nCount: 120\n" + columns(TIMES, NS), {}),
        ("ch1 ch2 ch3\n" + columns(EW, NS, UD), {"dt": 0.02, "component": "ch2"}),
        (
            "PEER\nQUAKE, TOWN, 90 (USGS STATION 1)\nACCELERATION TIME HISTORY IN UNITS OF G. "
            "FILTER POINTS: HP=0.1 Hz LP=40.0 Hz\nNPTS= 120, DT= .02 SEC\n"
            + wrapped(NS, "15.6E", 5),
            {},
        ),
        ("0.02\n120\n" + columns(NS), {}),
        ("0.02,120\n" + columns(NS), {}),
        ("0.02\n" + columns(NS), {"dt": 0.02}),
        ("0.02 120\n" + wrapped(NS, "9.5f", 7), {}),
        ("120 0.02\ntime acc(g)\n" + columns(TIMES, NS), {}),
        ("120,0.02\n" + columns(TIMES, NS, separator=","), {}),
        ("NPTS= 120, DT= .02\n" + columns(TIMES, NS), {}),
        (wrapped(np.c_[TIMES, NS].ravel(), "10.5f", 6), {}),
        (wrapped(NS + 0.0, "11.4E", 5).replace(" ", ""), {"dt": 0.02}),
        (wrapped(NS, "9.5f", 3), {"dt": 0.02, "component": "all"}),
        (columns(EW, NS, UD), {"dt": 0.02, "component": "2"}),
        (columns(np.arange(120) + 1, NS), {"dt": 0.02}),
        (
            "No;Waktu (ms);Percepatan (gal)\n"
            + columns(range(120), 1000 * TIMES, GAL, separator=";"),
            {},
        ),
        (
            "Time\tNS\tEW\ns\tgal\tg\n" + columns(TIMES, GAL, EW, separator="\t"),
            {"component": "N-S"},
        ),
        ("time,vel,acc (gal)\n" + columns(TIMES, GAL, separator=",,"), {}),
        ("1940 ElCentro\n" + columns(TIMES, NS), {}),
        ("t a v\n" + columns(TIMES, NS, EW), {}),
        ("El Centro acceleration in g\n" + wrapped(NS, "9.5f", 5), {"dt": 0.02}),
        (columns(TIMES, NS) + "End of record\n", {}),
        (with_remarks("t;a (g);catatan", ";", {0: "awal", 90: '"a; b"', 119: "total"}), {}),
        (with_remarks("time\tacc\tnote", "\t", {50: "7", 80: "S wave"}), {}),
        (with_remarks("time acc note", " ", {0: "start", 90: "the S wave"}), {}),
        (with_remarks("", ",", dict.fromkeys(range(120), "ok")), {}),
        (
            "sta,time,acc\n"
            + "".join(f"JAGI,{t:.2f},{a}\n" for t, a in zip(TIMES, NS, strict=True)),
            {},
        ),
        (" ".join(map(str, NS)), {"dt": 0.02}),
        (columns(TIMES, NS, separator="\t").replace("\t-", "\t\t-"), {}),
        ("time,acc (m/s)\n" + columns(TIMES, GAL / 100, separator=","), {"unit": "m/s2"}),
        ("Acceleration\nunits: cm/s\n" + columns(TIMES, GAL), {"unit": "gal"}),
        ("Percepatan (cm)\ndt = 0.02\n" + columns(GAL), {"unit": "gal"}),
        ("Scale factor: 1.5\n" + columns(TIMES, NS), {}),
        (cosmos(GAL).replace("3: 360 deg", "?:360 Deg"), {"component": "1"}),
    ],
    ids=count(),
)
def test_other_files_of_the_same_kinds(text, options):
    record = parse_record(text, "r", **options)
    assert record.dt == pytest.approx(0.02)
    assert record.acceleration == pytest.approx(NS, abs=2e-6)


@pytest.mark.parametrize(
    ("file", "options", "notice"),
    [
        ("time-pairs.v1", {"component": "90"}, "uncorrected"),
        ("remarks.csv", {}, 'not used: "Keterangan"'),
        ("wrong-unit-label.txt", {"unit": "gal"}, "read as gal"),
    ],
)
def test_one_record_in_further_reported_files(file, options, notice):
    record = read_record(CASES / file, **options)
    assert [record.pga, *response_spectrum(record, [0.5]).sa] == pytest.approx(
        [0.2914, 1.369], 0.01
    )
    assert notice in record.notices[0].message


def test_uneven_times_of_an_old_record_are_joined_by_straight_lines():
    record = parse_record(time_pairs([100, 100.01, 100.04, 100.05], [0, 3, -3, 0]), "r")
    assert (record.dt, "resampled" in record.notices[1].message) == (0.005, True)
    assert record.acceleration == pytest.approx(
        np.array([0, 1.5, 3, 2, 1, 0, -1, -2, -3, -1.5, 0]) / 10, abs=1e-9
    )


def test_channels_without_numbers_are_chosen_by_direction():
    for typed, name in (("90", "90"), ("360", "360"), ("vertical", "UP"), ("2", "360")):
        assert read_record(CASES / "unnumbered-channels.V2c", component=typed).component == name


def test_a_scale_factor_in_a_title_is_reported_and_not_applied():
    record = parse_record("El Centro, scale factor 150 applied\n" + columns(TIMES, NS), "r")
    assert record.acceleration == pytest.approx(NS)
    assert "scale factor of 150" in record.notices[0].message


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["Gempa Padang"],
        ["Waktu", "Percepatan", "Ket"],
        ["s", "gal"],
        *zip(TIMES, GAL, strict=True),
    ):
        book.active.append(row)
    book.save(tmp_path / "r.xlsx")
    record = read_record(tmp_path / "r.xlsx")
    assert (record.dt, record.acceleration.tolist()) == (0.02, pytest.approx(NS))


@pytest.mark.parametrize(("code", "vertical"), [("BNZ", True), ("HNZ", True), ("HN1", False)])
def test_a_channel_code_tells_the_vertical_component(code, vertical):
    plain, stream = columns(TIMES, NS), f"|<SCNL>1037.{code}.NP.01"
    files = [
        (cosmos(GAL).replace("| Scale factor 2", stream), "r"),
        (cosmos(GAL).replace("360 deg", code), "r"),
        (f"TIMESERIES IA_JAGI__{code}_D, 120 samples, 50 sps\n{plain}", "r"),
        (f"# IA.JAGI.00.{code}\n{plain}", "r"),
        (f"Channel code: {code}\n{plain}", "r"),
        (plain, f"IA.JAGI..{code}.txt"),
    ]
    assert [parse_record(*file).is_vertical for file in files] == [vertical] * len(files)


def test_positive_numbers_that_fill_their_fields():
    values = [1000.25, 1200.5, -300.125, 2.5]
    for text in (cosmos(values), "unit: gal\n" + wrapped(values, "10.5f", 4)):
        assert parse_record(text, "r", dt=0.02).acceleration * 980.665 == pytest.approx(values)


def test_velocity_and_displacement_without_headings_are_known_as_integrals():
    velocity = np.cumsum(np.r_[0, NS[1:] + NS[:-1]]) * 0.098
    displacement = np.cumsum(np.r_[0, velocity[1:] + velocity[:-1]]) * 0.01
    text = columns(TIMES, displacement, velocity, NS)
    assert parse_record(text, "r").acceleration == pytest.approx(NS)
    with pytest.raises(InvalidInputError, match="holds velocity"):
        parse_record(text, "r", component="3")


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ((CASES / "three-components-no-time.txt").read_text(), {"dt": 0.01}, '"N-S", "E-W", "U-D"'),
        ((CASES / "velocity-history.txt").read_text(), {"unit": "g"}, "holds velocity"),
        ((CASES / "time-acc-vel-disp.csv").read_text(), {"component": "vel"}, "exactly one"),
        (
            (CASES / "time-acc-vel-disp.csv").read_text(),
            {"component": "velocity"},
            "holds velocity",
        ),
        (esm(NS, "VELOCITY", "cm/s"), {}, "holds velocity"),
        (esm(NS, "DISPLACEMENT", "cm"), {}, "holds displacement"),
        (esm(NS, "ACCELERATION RESPONSE SPECTRUM"), {}, "a spectrum"),
        (esm(NS)[:-28], {}, "promises 120"),
        (csmip(NS, kind="VELOC", unit="CM/SEC"), {}, "holds velocity"),
        (csmip(NS).replace("  120 P", "  128 P"), {}, "promises 128"),
        (csmip(NS).replace("  120 P", "  112 P"), {}, "promises 112"),
        (csmip(NS) + csmip(EW, "CHAN  2: UP"), {}, '"90", "UP"'),
        (cosmos(NS, "raw accel.", "counts (50)"), {"unit": "gal"}, "raw counts"),
        (cosmos(NS, step_ms=-999), {}, "COSMOS"),
        (KNET[:-1500], {}, "promises 400"),
        (KNET.replace("3920(gal)", "7840(gal)"), {}, "states a peak of 4"),
        (KNET.replace("3920(gal)/6170000", ""), {}, "K-NET"),
        ("Displacement (cm)\n" + columns(TIMES, NS), {}, "holds displacement"),
        ("waktu;kecepatan\n" + columns(TIMES, NS, separator=";"), {}, "holds velocity"),
        ("time,north (cm/s)\n" + columns(TIMES, NS, separator=","), {}, "holds velocity"),
        ("Period (s),Sa (g)\n" + columns(TIMES, NS, separator=","), {}, "a spectrum"),
        ("Velocity at station X (cm/s), peak 0.3\n" + columns(TIMES, NS), {}, "holds velocity"),
        ("PGA 9 m/s2\n" + columns(TIMES, NS / 9), {}, "`unit`"),
        ("units: counts\n" + columns(TIMES, NS), {}, "raw counts"),
        ("Scale factor: 0.001\nunit: gal\n" + columns(TIMES, NS), {}, "scale factor"),
        ("in units of g/10\n" + columns(TIMES, NS), {}, "convert the file"),
        ("time,acc (0.1 gal)\n" + columns(TIMES, NS, separator=","), {}, "convert the file"),
        ("time,acc (dm/s2)\n" + columns(TIMES, NS, separator=","), {}, "convert the file"),
        ("PGA: 0.32 g\n" + columns(TIMES, GAL / 100), {}, "names no unit"),
        ("in gal\nin m/s2\n" + columns(TIMES, NS), {}, "both gal and m/s2"),
        ("dt = 0.01\n" + columns(TIMES, NS), {}, "times rise by 0.02"),
        ("dt = 0.01\n" + columns(NS), {"dt": 0.02}, "Leave out `dt`"),
        ("200 0.02\n" + columns(TIMES, NS), {}, "promises 200"),
        ("200\n" + columns(NS), {"dt": 0.02, "unit": "gal"}, "promises 200"),
        (columns(NS, EW), {"dt": 0.02}, "`component"),
        (columns(NS, EW, UD, -NS, -EW, -UD), {"dt": 0.02}, "`component"),
        (columns(NS, EW, UD)[:-10], {"dt": 0.02}, "line 120|`component"),
        (columns(NS) + "#N/A\n" + columns(NS), {"dt": 0.02}, "line 121"),
        (columns(NS) + "Second component\n" + columns(EW), {"dt": 0.02}, "line 121"),
        (columns(NS) + "# Second component\n" + columns(EW), {"dt": 0.02}, "line 121"),
        (columns(TIMES, NS), {"component": "NS"}, "no name"),
        (columns(TIMES.round(1), NS), {"dt": 0.02}, "time step changes"),
        (columns(TIMES[::-1], NS), {"dt": 0.02}, "time step changes"),
        ("t,acc (m/s2)\n0.00,#N/A\n" + columns(TIMES[1:], NS[1:], separator=","), {}, "line 2"),
        ("t;acc\n0,00;0,1 g\n0,02;0,2 g\n", {}, "line 2"),
        (columns(TIMES), {"dt": 0.02, "unit": "g"}, "no accelerations"),
        ((CASES / "wrong-unit-label.txt").read_text(), {}, "give the true unit with `unit`"),
        ("Acceleration (cm/s)\n" + columns(TIMES, NS), {}, "give the true unit with `unit`"),
        ("time,vel (cm/s)\n" + columns(TIMES, NS, separator=","), {"unit": "gal"}, "velocity"),
        (columns(NS) + "2009 Padang\n", {"dt": 0.02, "unit": "gal"}, "line 121"),
        ("t,a (gal)\nn/a,0.1\n" + columns(TIMES, NS, separator=","), {}, "line 2"),
        (columns(NS) + "nan\n" + columns(NS), {"dt": 0.02}, "line 121"),
        (("NS,EW\n" + columns(NS, EW, separator=",")) * 2, {"dt": 0.02}, "line 122"),
        (PAIRS.replace("G/10.", "G.   "), {}, "states a peak of 0.291"),
        (PAIRS.replace("=    600", "=    700"), {}, "promises 1400"),
        (time_pairs([0, 0.02, 0.01], [0, 1, 0]), {}, "do not rise"),
        (
            "Corrected accelerogram 20161113_WTMC_20 GNS Science\nSite WTMC\n"
            + wrapped(GAL, "8.1f", 10),
            {"dt": 0.02},
            "GeoNet format",
        ),
        (
            "2 CORRECTED ACCELEROGRAM\n" + "*\n" * 10 + wrapped([-32768] * 48, "10d", 8),
            {"dt": 0.02},
            "SMC format",
        ),
    ],
    ids=count(),
)
def test_what_cannot_be_read_safely_is_refused(text, options, cause):
    with pytest.raises(InvalidInputError, match=cause):
        parse_record(text, "r", **options)


@pytest.mark.parametrize(
    ("title", "vertical"),
    [
        ("IMPERIAL VALLEY 10/15/79 2316, EL CENTRO ARRAY #9, UP (USGS STATION 117)", True),
        ("IMPERIAL VALLEY 10/15/79 2316, EL CENTRO ARRAY #9, 180 (USGS STATION 117)", False),
        ("CHI-CHI 09/20/99, TCU068, V (CWB)  ", True),
        ("KOBE 01/16/95 2046, KJM, -UP", True),
        ("San Fernando, 2/9/1971, Pacoima Dam (upper left abut), DWN", True),
        ("Loma Prieta, 10/18/1989, Up River School, 90", False),
    ],
)
def test_a_title_tells_the_vertical_component(title, vertical):
    assert Record("r", 0.02, NS, title).is_vertical is vertical


def test_other_formats_tell_the_vertical_component_too():
    texts = esm(GAL, stream="HNZ"), csmip(GAL, "CHAN  3: UP"), KNET.replace("E-W", "U-D")
    assert all(parse_record(text, "r").is_vertical for text in texts)
    assert read_record(CASES / "three-components-no-time.txt", component="3").is_vertical


def test_what_was_left_out_or_overruled_is_reported():
    [left] = read_record(CASES / "time-acc-vel-disp.csv").notices
    assert '"Velocity [m/s]", "Displacement [m]"' in left.message
    step, unit = parse_record(esm(GAL), "r", dt=0.01, unit="g").notices
    assert ("0.02 s was used" in step.message, "read as gal" in unit.message) == (True, True)


def random_file(chance):
    """NS in a random form, and what a user who knows the file would answer to each question."""
    unit = chance.choice(list(PER_G))
    dt = chance.choice([0.005, 0.01, 0.02])
    series = {"N-S": NS, "E-W": EW, "U-D": UD, "Velocity (cm/s)": EW}
    names = ["N-S", *chance.sample(list(series)[1:], chance.choice([0, 0, 1, 2]))]
    chance.shuffle(names)
    table = [series[name] * PER_G[unit] for name in names]
    has_headings = "Velocity (cm/s)" in names or chance.random() < 0.5
    states_unit = chance.choice(["heading" if has_headings else "line", "line", "nowhere"])
    if states_unit == "heading":
        names = [name if "(" in name else f"{name} [{unit}]" for name in names]
    if has_times := chance.random() < 0.5:
        names, table = ["Time (s)", *names], [dt * np.arange(len(NS)), *table]
    separator, decimal = chance.choice(
        [(",", "."), (";", ","), ("\t", ","), ("\t", "."), ("  ", ".")]
    )
    form = chance.choice([".8f", ".7E"])
    rows = [
        [format(x, form).replace(".", decimal) for x in row] for row in zip(*table, strict=True)
    ]
    answers = {"dt": dt, "unit": unit, "component": "N-S"}
    if not has_headings:
        answers["component"] = str(names.index("N-S") + 1)
        if len(names) == 1 + has_times and (per_line := chance.choice([1, 1, 2, 3, 4, 7])) > 1:
            rows = [sum(rows[i : i + per_line], []) for i in range(0, len(rows), per_line)]  # noqa: RUF017
            answers["component"] = "all"
    lines = [
        chance.choice(["", "Gempa Padang 2009", "Station G, 30 m from the river", "PGA = 0.32 g"]),
        chance.choice(
            ["", f"dt = {dt}", f"SAMPLING_INTERVAL_S: {dt}", f"Sampling rate {1 / dt:g} Hz"]
        ),
        chance.choice(["", "NDATA: 120"]),
        chance.choice(["UNITS: {}", "Acceleration in {}", "Percepatan ({})"]).format(unit)
        * (states_unit == "line"),
    ]
    chance.shuffle(lines)
    lines = [chance.choice(["", "# "]) + line for line in lines if line]
    bare = chance.choice([[], [], [], ["120", str(dt)], [str(dt), "120"], ["120"]])
    lines += [separator.join(bare).replace(".", decimal)] * bool(bare)
    lines += [separator.join(names)] * has_headings + [separator.join(row) for row in rows]
    return chance.choice(["\n", "\r\n"]).join(lines), answers


@pytest.mark.slow
def test_any_form_gives_the_known_record_or_a_refusal():
    """Each refusal's advice is followed, and must lead to the known record as well."""
    read = 0
    for seed in range(400):
        text, answers = random_file(random.Random(seed))
        given, record = {}, None
        while record is None:
            try:
                record = parse_record(text, "r", **given)
            except InvalidInputError as refusal:
                if refusal.field not in answers or refusal.field in given:
                    break
                given[refusal.field] = answers[refusal.field]
        if record:
            read += 1
            assert record.dt == pytest.approx(answers["dt"]), seed
            assert record.acceleration == pytest.approx(NS, abs=1e-6), seed
    assert read > 390

"""The files are read back as their programs would, and held to formulas written out here."""

import csv
import io
import re

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hazard
from hazard_maps.exports import spectrum_file
from tests.sites.synthetic import PALEMBANG, atlas_of, flat


def read_csv(content):
    return [(row["period_s"], row["sa_g"]) for row in csv.DictReader(io.StringIO(content.decode()))]


def read_xlsx(content):
    sheet = openpyxl.load_workbook(io.BytesIO(content)).worksheets[0]
    return list(sheet.iter_rows(min_row=2, max_col=2, values_only=True))


def read_etabs(content):
    lines = content.decode("ascii").split("\r\n")
    return [line.split() for line in lines[: lines.index("")] if not line.startswith("$")]


def read_sap2000(content):
    lines = content.decode("ascii").splitlines()
    return [line.split() for line in lines[int(lines[0].split()[-1]) :]]


def read_staad(content):
    lines = content.decode("ascii").splitlines()
    assert all(len(line) <= 72 and not line.endswith("-") for line in lines)
    commands = [command.strip() for line in lines for command in line.split(";")]
    return [command.split() for command in commands if command and command[0] != "*"]


READERS = {
    "csv": read_csv,
    "xlsx": read_xlsx,
    "etabs": read_etabs,
    "sap2000": read_sap2000,
    "staad": read_staad,
}


def horizontal(t, d):
    if t < d.t0:
        return d.sds * (0.4 + 0.6 * t / d.t0)
    return min(d.sds, d.sd1 / t * (d.tl / t if d.tl and t > d.tl else 1))


def vertical(t, d):
    shape = min(0.8, 0.3 + 20 * max(t - 0.025, 0)) if t <= 0.15 else 0.8 * (0.15 / t) ** 0.75
    return max(shape * d.cv * d.sms * 2 / 3, horizontal(t, d) / 2)


def zoned(t, d):
    return d.a0 + (d.am - d.a0) * min(t / 0.2, 1) if t <= d.tc else d.ar / t


def check(result, format, kind, curve, corners, language="en", excused=(0, 0)):
    rows = READERS[format](spectrum_file(result, format, kind, language))
    periods, sa = np.array(rows, dtype=float).T
    assert periods[0] == 0
    assert (np.diff(periods) > 0).all()
    assert periods[-1] >= (2 if "vertical" in kind else 10)
    for corner in corners:
        assert corner > periods[-1] or corner in periods
    between = np.linspace(periods[:-1], periods[1:], 7).ravel()
    between = between[(between <= excused[0]) | (between >= excused[1])]
    exact = [curve(t, result.design) * (1.5 if "mcer" in kind else 1) for t in between]
    np.testing.assert_allclose(np.interp(between, periods, sa), exact, rtol=0.01)


@pytest.mark.parametrize("format", READERS)
@settings(max_examples=30)
@given(
    ss=st.floats(0.01, 3.5),
    ratio=st.floats(0.15, 1.5),
    tl=st.none() | st.floats(6, 20),
    soil=st.sampled_from(["SA", "SB", "SC", "SD", "SE", "unknown"]),
    kind=st.sampled_from(["design", "mcer", "vertical", "vertical_mcer"]),
    language=st.sampled_from(["en", "id"]),
)
def test_a_file_holds_the_corners_and_stays_within_one_percent(
    format, ss, ratio, tl, soil, kind, language
):
    result = hazard.lookup(ss=ss, s1=min(ss * ratio, 2), tl=tl, site_class=soil)
    d = result.design
    if "vertical" in kind:
        check(result, format, kind, vertical, (0.025, 0.05, 0.15, 2), language)
    else:
        check(result, format, kind, horizontal, (d.t0, d.ts, d.tl or 0), language)


@pytest.mark.parametrize("zone", range(1, 7))
@pytest.mark.parametrize("soil", ["SC", "SD", "SE"])
def test_2002_does_so_except_within_the_step_that_its_table_has_at_tc(zone, soil):
    result = hazard.lookup(zone=zone, site_class=soil)
    tc = result.design.tc
    check(result, "etabs", "design", zoned, (0.2, tc), excused=(tc, tc + 0.001))


def words_of(result, format, language):
    content = spectrum_file(result, format, language=language)
    if format != "xlsx":
        return [content.decode()]
    book = openpyxl.load_workbook(io.BytesIO(content))
    return [str(list(sheet.values)) for sheet in book]


@pytest.mark.parametrize("format", READERS)
@pytest.mark.parametrize(("language", "mark"), [("en", "ESTIMATE"), ("id", "PERKIRAAN")])
def test_an_estimate_is_marked_and_nothing_else_is(tmp_path, format, language, mark):
    atlas = atlas_of(tmp_path, "2019", {"ss": flat(0.3, 0.2, 0.4), "s1": flat(0.25)})
    for own, marked in (({}, True), ({"ss": 0.3}, True), ({"ss": 0.3, "s1": 0.25}, False)):
        result = hazard.lookup(*PALEMBANG, atlas=atlas, **own)
        assert {mark in part for part in words_of(result, format, language)} == {marked}


def test_the_workbook_gives_each_value_the_quality_of_what_it_rests_on(tmp_path):
    atlas = atlas_of(tmp_path, "2019", {"pga": flat(0.15, 0.1, 0.2)})
    result = hazard.lookup(*PALEMBANG, ss=0.3, s1=0.25, site_class="SD", atlas=atlas)
    book = openpyxl.load_workbook(io.BytesIO(spectrum_file(result, "xlsx")))
    rows = {row[0]: row[1:] for row in book["Parameters"].values}
    assert rows["SDS"][:3] == (0.312, "g", "user")  # Palembang, as published
    assert rows["PGA"] == (0.15, "g", "estimated", 0.1, 0.2, "pack 0")
    assert rows["PGAM"][:3] == (0.225, "g", "estimated")


def test_a_name_that_looks_like_a_formula_stays_text(tmp_path):
    result = hazard.lookup(ss=0.3, s1=0.25)
    named = type(result)(**vars(result) | {"place": "=1+1\r\n\r\n9 9; é"})
    sheet = openpyxl.load_workbook(io.BytesIO(spectrum_file(named, "xlsx")))["Parameters"]
    assert (sheet["B4"].data_type, sheet["B4"].value[:4]) == ("s", "=1+1")
    for format in ("etabs", "sap2000", "staad"):
        read = READERS[format]
        assert read(spectrum_file(named, format)) == read(spectrum_file(result, format))


def test_the_header_names_the_values_and_their_units():
    text = spectrum_file(hazard.lookup(ss=0.3, s1=0.25, site_class="SD"), "etabs").decode()
    assert re.search(r"^\$ SD1 = 0\.35 g \(user\)\r$", text, re.MULTILINE)
    assert "acceleration in g" in text


def test_what_cannot_be_written_is_refused():
    with pytest.raises(hazard.InvalidInputError, match="Use csv"):
        spectrum_file(hazard.lookup(ss=0.3, s1=0.25), "pdf")
    with pytest.raises(hazard.HazardError, match="site-specific"):
        spectrum_file(hazard.lookup(ss=0.3, s1=0.25, site_class="SF"), "csv")

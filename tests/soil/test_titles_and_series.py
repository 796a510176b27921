"""Units that only a title gives, and numbered columns of blows."""

import pytest

from hazard.errors import InvalidInputError
from hazard.soil.classification import classify_soil
from hazard.soil.reading import read_boreholes


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "log.csv").write_text(text, encoding="utf-8")
        return read_boreholes(tmp_path / "log.csv", **options)

    return read


@pytest.mark.parametrize(
    ("title", "heading", "bottom"),
    [
        ("Log bor BH-1 (kedalaman dalam cm)", "Kedalaman", 1),
        ("Satuan: sentimeter", "Kedalaman", 1),
        ("All depths are in feet", "Depth", 30.48),
        ("Hammer drop 76 cm; depth (ft)", "Depth", 30.48),
        ("Depth in ft", "Depth (m)", 100),
        ("Diameter (mm): 76; N in blows/ft; penetrasi 30 cm", "Depth", 100),
        ("Kedalaman muka air tanah: 150 cm", "Kedalaman", 100),
        ("Kedalaman dalam meter", "Kedalaman", 100),
    ],
)
def test_the_unit_of_depths_in_a_title(title, heading, bottom, read):
    (log,) = read(f"{title}\n\n{heading},N-SPT\n50,5\n100,40")
    assert log.layers[-1].bottom == pytest.approx(bottom)


def test_units_in_a_footnote(read):
    (log,) = read("Depth,Vs\n50,500\n100,1000\n\nNote: depth in ft and Vs in ft/s")
    assert (log.layers[-1].bottom, log.layers[-1].vs) == pytest.approx((30.48, 304.8))


@pytest.mark.parametrize(
    "title", ["Boring log (ft)", "Total depth: 100 ft", "Depth in ft; thickness in cm"]
)
def test_a_unit_in_doubt_stops(title, read):
    with pytest.raises(InvalidInputError, match="Put the unit in the heading"):
        read(f"{title}\n\nDepth,N-SPT\n50,5\n100,40")


def series(header, cells="8,9,10"):
    return "\n".join([header, *(f"{depth},{cells}" for depth in range(3, 31, 3))])


@pytest.mark.parametrize("form", ["SPT I,SPT II,SPT III", "SPT 1,SPT 2,SPT 3", "NSPT1,NSPT2,NSPT3"])
def test_increments_that_may_be_boreholes(form, read):
    text, last = series(f"Kedalaman,{form}"), form.split(",")[-1]
    with pytest.raises(InvalidInputError, match=r"SD as the increments .* SE as separate"):
        read(text)
    assert read(text, columns={"n3": last})[0].layers[0].n == 19
    assert read(text, columns={"n": last})[0].layers[0].n == 10


@pytest.mark.parametrize(
    ("text", "site_class"),
    [
        (series("Kedalaman,SPT I,SPT II,SPT III", "2,3,4"), "SE"),
        (series("Kedalaman,SPT I,SPT II,SPT III,N", "8,9,10,19"), "SD"),
        (series("Titik bor BH-01\n\nKedalaman,SPT I,SPT II,SPT III"), "SD"),
        (series("Kedalaman,N1,N2,N3"), "SD"),
        (series("Kedalaman,SPT BH-1,SPT BH-2,SPT BH-3"), "SE"),
    ],
)
def test_numbered_columns_that_are_settled(text, site_class, read):
    assert classify_soil(read(text)).site_class == site_class


@pytest.mark.parametrize(
    "text",
    [
        series("Kedalaman,SPT I,SPT II,SPT III,SPT IV", "8,9,10,11"),
        series("BH-1 s/d BH-3\n\nKedalaman,SPT I,SPT II,SPT III"),
        series("Kedalaman,N-SPT,,\n,I,II,III"),
        series("Kedalaman,N-SPT,,\n,1,2,3"),
    ],
)
def test_other_numbered_columns_stop(text, read):
    with pytest.raises(InvalidInputError, match='columns="n='):
        read(text)

"""A known log, written in random combinations of the forms that laboratories use."""

import csv
import random

import openpyxl
import pytest

from hazard.errors import InvalidInputError
from hazard.soil.classification import classify_soil
from hazard.soil.reading import read_boreholes

LOGS = 150


def known_borehole(rng):
    """Rows of top, bottom and N, with Σd / Σ(d/N) over the top 30 m."""
    step = rng.choice([1.5, 2, 3, 5])
    count = int(rng.choice([21, 30, 30, 40]) / step)
    tests = [
        (at * step, (at + 1) * step, rng.randint(2, 12 + 40 * at // count)) for at in range(count)
    ]
    cut = [(min(bottom, 30) - top, n) for top, bottom, n in tests if top < 30]
    return tests, sum(d for d, _ in cut) / sum(d / n for d, n in cut)


# Each form gives its headings, and the cells for a top and a bottom.
DEPTH_FORMS = {
    "bottom": (["Kedalaman (m)"], lambda top, bottom: [bottom]),
    "negative": (["Depth"], lambda top, bottom: [-bottom]),
    "centimetres": (["Kedalaman uji (cm)"], lambda top, bottom: [bottom * 100]),
    "ends": (["Dari (m)", "Sampai (m)"], lambda top, bottom: [top, bottom]),
    "range": (["Kedalaman"], lambda top, bottom: [f"{top:g} - {bottom:g}"]),
    "tenths": (["Depth (m)"], lambda top, bottom: [f"{top and top + 0.1:.1f} s/d {bottom:.1f}"]),
    "drive": (["Kedalaman (m)"], lambda top, bottom: [f"{bottom - 0.45:.2f} - {bottom:.2f}"]),
    "drive ends": (["From", "To"], lambda top, bottom: [round(bottom - 0.45, 2), bottom]),
    "thickness": (["Tebal (m)"], lambda top, bottom: [bottom - top]),
    "top, thickness": (["depth", "thickness"], lambda top, bottom: [top, bottom - top]),
}
BLOW_FORMS = [
    (["N-SPT"], lambda n: [n]),
    (["Jumlah Pukulan"], lambda n: [n]),
    (["N1", "N2", "N3"], lambda n: [3, n // 2, n - n // 2]),
    (["N1", "N2", "N3", "N"], lambda n: [3, n // 2, n - n // 2, n]),
    (["N60", "N lapangan"], lambda n: [n * 1.25, n]),
]
OTHER_COLUMNS = [
    ([], []),
    (["D10", "D60", "Cu"], [0.1, 0.6, 6]),
    (["e", "n (%)"], [0.6, 38]),
    (["Deskripsi", "d/N"], ["Lanau", 0.25]),
]


def table_of(rng, holes):
    form = rng.choice(list(DEPTH_FORMS))
    depth_names, depths = DEPTH_FORMS[form]
    blow_names, blows = rng.choice(BLOW_FORMS)
    other_names, others = rng.choice(OTHER_COLUMNS)
    naming = rng.choice(["column", "first cell", "row", "header"]) if len(holes) > 1 else None
    has_samples, has_totals = rng.random() < 0.4, rng.random() < 0.4
    first = "Titik Bor" if naming in ("column", "first cell") else "No"
    header = [first, *depth_names, *blow_names, *other_names]
    rows = [*rng.choice([[], [["LAPORAN PENYELIDIKAN TANAH"], []]]), header]
    for number, tests in enumerate(holes, 1):
        name, body = f"BH-0{number}", []
        rows += {"row": [[name]], "header": [header] * (number > 1)}.get(naming, [])
        for top, bottom, n in tests:
            if has_samples and rng.random() < 0.3:
                untested = [rng.choice(["UDS", None, "-"]), *[None] * (len(blow_names) - 1)]
                body.append([*depths(top, bottom - 0.5), *untested, *others])
                top = bottom - 0.5
            body.append([*depths(top, bottom), *blows(n), *others])
        for at, cells in enumerate(body, 1):
            label = {"column": name, "first cell": name if at == 1 else None}.get(naming, at)
            rows.append([label, *cells])
        if has_totals:
            total = [tests[-1][1] if "thickness" in form else None] * len(depth_names)
            label = rng.choice(["Jumlah", "Σ", "Total", "Rata-rata"])
            rows.append([label, *total, *blows(sum(n for *_, n in tests))])
    return rows


def saved(rng, rows, folder):
    if rng.random() < 0.2:
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(folder / "log.xlsx")
        return folder / "log.xlsx"
    separator, mark = rng.choice([",.", ";,", "\t."])
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16"])
    with (folder / "log.csv").open("w", encoding=encoding, newline="") as file:
        cells = (["" if c is None else str(c).replace(".", mark) for c in row] for row in rows)
        csv.writer(file, delimiter=separator).writerows(cells)
    return folder / "log.csv"


@pytest.mark.slow
def test_any_form_gives_the_known_averages_or_a_refusal(tmp_path):
    refusals = []
    for seed in range(LOGS):
        rng = random.Random(seed)
        holes, means = zip(
            *(known_borehole(rng) for _ in range(rng.choice([1, 1, 2, 3]))), strict=True
        )
        try:
            found = classify_soil(saved(rng, table_of(rng, holes), tmp_path))
        except InvalidInputError as error:
            refusals.append(f"{seed}: {error}")
            continue
        each = found.boreholes or [found]
        assert [x.averages["n"].quantity.value for x in each] == pytest.approx(means), seed
        assert [list(x.averages) for x in each] == [["n"]] * len(holes), seed
        assert found.site_class == ("SE" if round(min(means), 9) < 15 else "SD"), seed
    assert len(refusals) <= LOGS / 20, refusals


def classed(folder, text, **options):
    (folder / "log.csv").write_text(text, encoding="utf-8")
    return classify_soil(read_boreholes(folder / "log.csv", **options))


def codes(found):
    return {notice.code for notice in found.notices}


@pytest.mark.parametrize(
    "text",
    [
        "Kedalaman (m),,N\n0,10,4\n10,20,10\n20,30,20",
        "Kedalaman,,,N\n(cm),,,\n0,-,1000,4\n1000,-,2000,10\n2000,-,3000,20",
        "Depth,15 cm I,15 cm II,15 cm III\n10,1,2,2\n20,3,4,6\n30,7,9,11",
        "Kedalaman,,N\n0 m,10 m,4\n10 m,20 m,10\n20 m,30 m,20",
        "Depth,N0,N1,N2\n10,1,2,2\n20,3,4,6\n30,7,9,11",
        "Depth,Jumlah Pukulan,,\n,15,30,45\n10,1,2,2\n20,3,4,6\n30,7,9,11",
        "Depth,SPT,,,Grafik,,\n,N1,N2,N3,10,20,30\n10,1,2,2,,,\n20,3,4,6,,,\n30,7,9,11,,,",
        "Depth,N\n10 m,N = 4\n20 m,N = 10\n30 m,N = 20",
        "Depth,N\n10,4 - 6\n20,10-15\n30,20 s/d 30",
        "Depth;N\n±0,00 - -10,00;4\n-10,00 - -20,00;10\n-20,00 - -30,00;20",
        "Depth,N,Qu (ton)\n10,4,20\n20,10,50\n30,20,90",
    ],
)
def test_further_layouts_of_blow_counts(text, tmp_path):
    found = classed(tmp_path, text)
    assert found.to_dict()["averages"].keys() == {"n"}
    assert found.to_dict()["averages"]["n"]["value"] == pytest.approx(30 / (2.5 + 1 + 0.5))


def test_su_is_half_of_qu_and_never_qu_itself(tmp_path):
    text = "Depth,N,qu (kPa)\n10,18,60\n30,18,120"
    found = classed(tmp_path, text)
    assert found.to_dict()["averages"]["su"]["value"] == pytest.approx(30 / (10 / 30 + 20 / 60))
    assert (found.site_class, classed(tmp_path, text, columns={"qu": ""}).site_class) == (
        "SE",
        "SD",
    )
    with pytest.raises(InvalidInputError, match="twice su"):
        classed(tmp_path, text, columns={"su": "qu (kPa)"})


def test_pi_follows_from_the_atterberg_limits(tmp_path):
    found = classed(tmp_path, "Depth,N,LL (%),PL (%)\n10,18,130,40\n20,18,NP,NP\n30,18,50,")
    assert [layer["pi"] for layer in found.to_dict()["layers"]] == [90, 0, None]
    assert found.site_class == "SF"


@pytest.mark.parametrize(
    ("counts", "warns"), [((20, 30, 50, 3, 5, 12), True), ((4, 12, 30, 18, 40, 50), False)]
)
def test_a_second_borehole_without_a_name_is_pointed_out(counts, warns, tmp_path):
    found = classed(tmp_path, "Tebal,N\n" + "\n".join(f"10,{n}" for n in counts))
    assert ("may_be_two_boreholes" in codes(found)) == warns

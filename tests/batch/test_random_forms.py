"""One known list, written in random mixes of the forms that people use.

Each row must come out right, or be refused. Any other answer is a failure.
"""

import csv
import io
import random
from itertools import groupby

import pytest
import xlsxwriter
from pyproj import Transformer

from hazard import lookup
from hazard.errors import InvalidInputError
from tests.batch.running import positions, run

# Name, latitude, longitude, class, risk. Padang and Pontianak are on land with either sign.
SITES = [
    ("RS Café", -6.878194, 107.555667, "SD", "IV"),
    ("Gudang, Blok B", -0.431245, 100.390512, "SD", "IV"),
    ("Total", -0.062514, 109.342581, "SC", "IV"),
    ("Kantor", -7.770125, 110.413333, "SC", "III"),
    ("Sekolah", 3.580556, 98.661389, "SE", "III"),
]


def dms(angle):
    minutes, seconds = divmod(round(abs(angle) * 3600, 3), 60)
    return [*divmod(int(minutes), 60), round(seconds, 3)]


def side(lat):
    return "LS" if lat < 0 else "LU"


def utm(lat, lon):
    zone = int(lon // 6) + 31
    code = (32700 if lat < 0 else 32600) + zone
    x, y = Transformer.from_crs(4326, code, always_xy=True).transform(lon, lat)
    return f"{zone}{'M' if lat < 0 else 'N'} {x:06.0f} {y:.0f}"


def dotted(angle):
    whole, decimals = f"{angle:.6f}".split(".")
    return f"{whole}.{decimals[:3]}.{decimals[3:]}"


def under(group, *names):
    return [(group, name) if name else (group,) if not at else () for at, name in enumerate(names)]


def position_form(rng):
    """Each column's headings from the top, the cells of a site, and whether all must be south."""
    lat, lon = rng.choice([("Lintang", "Bujur"), ("Latitude", "Longitude")])
    parts = rng.choice([("D", "M", "S"), ("Der", "Men", "Det"), ("°", "'", '"'), ("", "", "")])
    beside = [("LS",), ("Menit",), ("Detik",), ("BT",), ("Menit",), ("Detik",)]
    sided = [*under(lat, *parts, parts[0] and "LU/LS"), *under(lon, *parts, parts[0] and "BT")]
    south = [*under("Lintang Selatan", *parts), *under("BT", *parts)]
    return rng.choice(
        [
            ([(lon,), (lat,)], lambda y, x: [x, y], False),
            (under("Koordinat", lat, lon), lambda y, x: [y, x], False),
            ([("Lokasi", *c) for c in under("Koordinat", lat, lon)], lambda y, x: [y, x], False),
            (under("Koordinat", "", ""), lambda y, x: [y, x], False),
            ([(lat,), (), (lon,), ()], lambda y, x: [abs(y), side(y), x, "BT"], False),
            (sided, lambda y, x: [*dms(y), side(y), *dms(x), "BT"], False),
            (south, lambda y, x: [*dms(y), *dms(x)], True),
            (beside, lambda y, x: [*dms(y), *dms(x)], True),
            ([("LS",), ("BT",)], lambda y, x: [abs(y), x], True),
            ([("Koordinat",)], lambda y, x: [utm(y, x)], False),
            ([("Link",)], lambda y, x: [f"https://maps.google.com/?q={y},{x}"], False),
            ([(lat,), (lon,)], lambda y, x: [dotted(y), dotted(x)], False),
        ]
    )


def header_rows(headings):
    """A heading that a column shares with the one before it is written once."""
    depth = max(map(len, headings))
    rows = [[None] * len(headings) for _ in range(depth)]
    for at, own in enumerate(headings):
        for level, text in enumerate(own):
            shared = (
                at and level < len(own) - 1 and headings[at - 1][: level + 1] == own[: level + 1]
            )
            rows[level][at] = None if shared else text
    return rows


def make_sheet(rng):
    """The rows, which of them are sites, the sites, and the columns of the class and the risk."""
    headings, cells_of, only_south = position_form(rng)
    sites = [site for site in SITES if site[1] < 0 or not only_south]
    blocks = [
        (headings, lambda site: cells_of(*site[1:3])),
        ([rng.choice([("Kelas Situs",), ("Kelas", "Situs")])], lambda site: [site[3]]),
        ([rng.choice([("Kategori Risiko",), ("Kategori", "Risiko")])], lambda site: [site[4]]),
        ([("Luas (m2)",)], lambda site: [100 * len(site[0])]),
        *rng.sample(
            [
                (under("Pendidikan", "D3", "S1"), lambda site: [1, len(site[0]) % 3 + 1]),
                ([("Jenis Tanah",)], lambda site: ["Latosol"]),
                (under("Alamat", "Desa", "Kecamatan"), lambda site: ["Sukamaju", "Cibiru"]),
            ],
            rng.randrange(3),
        ),
    ]
    rng.shuffle(blocks)
    blocks.insert(0, ([("No",), ("Nama",)], lambda site: [sites.index(site) + 1, site[0]]))
    columns = [heading for headings, _ in blocks for heading in headings]
    header = header_rows(columns)
    blank = [None] * len(columns)
    rows = [*rng.choice([[], [["DAFTAR ASET 2024"], blank], [["Tahun:", 2024]]]), *header]
    if rng.random() < 0.2:
        rows.append([f"({at})" for at in range(1, len(columns) + 1)])
    site_rows = []
    for at, site in enumerate(sites):
        rows += header if at == 3 and rng.random() < 0.3 else []
        site_rows.append(len(rows))
        rows.append([cell for _, cells in blocks for cell in cells(site)])
    if rng.random() < 0.4:
        rows.append([None, rng.choice(["Jumlah", "TOTAL", "Σ"]), *blank[2:]])
        rows[-1][columns.index(("Luas (m2)",))] = sum(100 * len(site[0]) for site in sites)
    shared = [at for at, own in enumerate(columns) if own and own[0].startswith(("Kel", "Kat"))]
    return rows, site_rows, sites, shared


def save_workbook(path, rows, site_rows, merged_columns):
    with xlsxwriter.Workbook(path, {"strings_to_urls": False}) as book:
        sheet = book.add_worksheet()
        for at, row in enumerate(rows):
            sheet.write_row(at, 0, row)
        for column in merged_columns:
            for (value, _), alike in groupby(
                enumerate(site_rows),
                lambda pair: (rows[pair[1]][column], pair[1] - pair[0]),  # noqa: B023
            ):
                first, *below = (row for _, row in alike)
                if below:
                    sheet.merge_range(first, column, below[-1], column, value, book.add_format())


def save_text(path, rows, rng):
    mark, decimal = rng.choice([",.", ";,", "\t."])
    lines = []
    for row in rows:
        cells = [str(c).replace(".", decimal) if isinstance(c, float) else c for c in row]
        csv.writer(line := io.StringIO(), delimiter=mark, lineterminator="").writerow(cells)
        lines.append(line.getvalue())
    if mark == "," and rng.random() < 0.5:  # saved again by Excel set to semicolons
        lines = ['"' + line.replace('"', '""') + '"' if '"' in line else line for line in lines]
    path.write_text("\r\n".join(lines), rng.choice(["utf-8", "utf-8-sig", "utf-16"]), newline="")


def rows_read_rightly(seed, folder):
    """The share of the sites that got their result. None may get another."""
    rng = random.Random(seed)
    rows, site_rows, sites, shared = make_sheet(rng)
    if rng.random() < 0.5:
        save_workbook(folder / "list", rows, site_rows, rng.sample(shared, rng.randrange(3)))
    else:
        save_text(folder / "list", rows, rng)
    try:
        results, _ = run(folder, folder / "list", fix_positions=True)
    except InvalidInputError:
        return 0
    known = {site[0]: site for site in sites}
    answered = [row for row in results if row["status"] == "ok"]
    for row, position in zip(answered, positions(answered), strict=True):
        _, lat, lon, site_class, risk = known[row["Nama"]]
        assert position == pytest.approx((lat, lon), abs=2e-5), seed
        assert (row["site_class_used"], row["risk_used"]) == (site_class, risk), seed
        assert float(row["s1"]) == pytest.approx(lookup(lat, lon).hazard["s1"].value, abs=1e-3), (
            seed
        )
    assert [row["Nama"] for row in results if row["Nama"] in known] == list(known), seed
    return len(answered) / len(sites)


@pytest.mark.slow
def test_the_known_answer_or_a_refusal(tmp_path):
    shares = [rows_read_rightly(seed, tmp_path) for seed in range(80)]
    assert sum(shares) / len(shares) > 0.9  # refusing everything would be no answer either

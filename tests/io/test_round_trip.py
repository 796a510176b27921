"""Whatever a batch writes, a batch reads again as it went in."""

import numpy as np
import polars as pl
import pytest

from hazard.batch import FORMATS, BatchOptions, evaluate_file

# Text that a reader could take for a number, a date, a blank or markup.
TEXTS = [
    *("007", "11.10", "1.200", "1,5", "1e5", "-0", "3171234567890123", "12", "0.5", "TRUE"),
    *("2024-01-02", "03:04:00", "NA", "null", "#N/A", "a & <b>", '"q", r', "two\nlines", "a;b"),
    *("a\tb", "é😀", "_x0041_", "'s", "[1]", "6°12'S", None),
]


def random_sites(seed, rows=12):
    random = np.random.default_rng(seed)

    def texts(kinds):
        few = random.choice(len(TEXTS), kinds, replace=False)
        return pl.Series([TEXTS[at] for at in random.choice(few, rows)], dtype=pl.String)

    return pl.DataFrame(
        {
            "kode": pl.Series(random.integers(0, 200, rows)).cast(pl.String).str.zfill(3),
            **{f"isi_{kinds}": texts(kinds) for kinds in (1, 2, 3, 12)},
            "lat": random.uniform(-7.4, -6.9, rows).round(random.integers(1, 13)),
            "lon": random.uniform(107, 110, rows).round(random.integers(1, 12)),
            "vs30": random.integers(150, 1400, rows),
        }
    )


def there_and_back(source, ending, **options):
    there, back = source.with_name(f"there.{ending}"), source.with_name("back.parquet")
    evaluate_file(source, there, BatchOptions(**options))
    evaluate_file(there, back)
    return pl.read_parquet(back)


@pytest.mark.parametrize("ending", FORMATS)
@pytest.mark.parametrize("seed", range(6))
def test_cells_and_results_survive(ending, seed, tmp_path):
    sites, source = random_sites(seed), tmp_path / "in"
    (sites.write_csv if seed % 2 else sites.write_parquet)(source)
    back = there_and_back(source, ending)
    for column in sites:
        assert back[column.name].cast(column.dtype).to_list() == column.to_list()
    assert back["sni_sds"].to_list() == back["sds"].cast(pl.Float64).to_list()
    assert set(back["sni_status"]) == {"ok"}


@pytest.mark.parametrize("ending", FORMATS)
@pytest.mark.parametrize("decimal_comma", [False, True])
def test_thousands_stay_thousands(ending, decimal_comma, tmp_path):
    content = "nama;lintang;bujur;vs30\nA;-6,25;106,85;1.200\nB;-2,99;104,76;1.050\n"
    (source := tmp_path / "in.csv").write_text(content)
    back = there_and_back(source, ending, decimal_comma=decimal_comma)
    assert back["sni_site_class_used"].to_list() == ["SB", "SB"]

"""Official values in site lists, exports, the report and a building's check."""

import time
from pathlib import Path

import polars as pl
import pytest

import hazard
from hazard.official import pacing
from scripts.stand_in import KNOWN_POINT, Reply

EXAMPLES = Path(__file__).parents[2] / "docs/example"
SITE = (-2.99, 104.76)
# From Java, where the estimate is close, to Kalimantan and Papua, where it is wide.
SITES = [(-6.6, 106.8), (-6.9, 107.6), SITE, (0.5, 114.0), (-4.0, 138.9), (-7.8, 110.4)]


@pytest.fixture
def batch(tmp_path, cli):
    def run(sites, *flags, ending="csv"):
        source, output = tmp_path / "in.csv", tmp_path / f"out.{ending}"
        pl.DataFrame(sites, ["lat", "lon"], orient="row").write_csv(source)
        done = cli("batch", source, "-o", output, "--site-class", "SD", "--json", *flags)
        assert done.code == 0, done.err
        return done, pl.read_csv(output) if ending == "csv" else output

    return run


def test_a_list_asks_once_for_each_distinct_position(ministry, batch):
    done, rows = batch([*SITES, SITE, (3.14, 101.69)], "--official")
    assert sorted(ministry.asked) == sorted(SITES)
    assert "site 1 of 6, about" in done.err
    assert rows["quality"].to_list() == ["official"] * 7 + [None]
    assert rows["official_date"].to_list() == [time.strftime("%Y-%m-%d")] * 7 + [None]
    assert rows["sds"][2] == hazard.lookup(*SITE, site_class="SD", official=True).design.sds


@pytest.mark.parametrize("ending", ["xlsx", "gpkg", "html"])
def test_other_formats_hold_only_the_second_pass(ministry, batch, ending):
    done, output = batch(SITES[:2], "--official", "--edition", "all", ending=ending)
    assert done.json["editions"]["2019"]["quality"] == {"official": 2}
    assert done.json["editions"]["2012"]["quality"] == {"digitised": 2}
    if ending == "gpkg":
        import pyogrio

        assert list(pyogrio.read_dataframe(output, "sites")["quality_2019"]) == ["official"] * 2


def test_only_uncertain_rows_are_asked_the_widest_first(ministry, batch):
    def reach(position):
        found = hazard.lookup(*position).hazard
        ends = [
            (end, found[n].value) for n in ("ss", "s1") for end in (found[n].low, found[n].high)
        ]
        return max(abs(end / value - 1) for end, value in ends)

    wide = sorted((site for site in SITES if reach(site) > 0.1), key=reach, reverse=True)
    assert 1 < len(wide) < len(SITES)
    done, rows = batch(SITES, "--official-if-uncertain")
    assert ministry.asked == wide
    assert rows["is_estimate"].to_list() == [site not in wide for site in SITES]
    counts = done.json["editions"]["2019"]
    assert (counts["quality"]["official"], counts["estimates"]) == (len(wide), 6 - len(wide))
    assert "Nothing was sent" not in done.out
    assert "Nothing was sent" in batch(SITES, "--official-if-uncertain")[0].out


def test_a_list_goes_on_where_it_stopped(ministry, batch, monkeypatch):
    monkeypatch.setattr(pacing, "SITES_A_DAY", 3)
    done, rows = batch(SITES, "--official")
    left = rows.filter("is_estimate")
    assert left.height == 4
    assert left["warning"].str.contains("^ESTIMATE.*still an estimate.*limit of 3 sites").all()
    assert left["notices"].str.contains("official_not_obtained").all()
    assert "without official values: 4" in done.json["notes"][-1]

    monkeypatch.setattr(pacing, "SITES_A_DAY", 300)
    assert not batch(SITES, "--official")[1]["is_estimate"].any()
    assert sorted(ministry.asked) == sorted(SITES)


def test_one_bad_answer_spoils_one_row_and_three_in_a_row_stop_the_list(ministry):
    lat, lon = zip(*SITES, strict=True)
    ministry.answer = lambda *position: None if position == KNOWN_POINT else Reply("", 500)
    assert hazard.evaluate(lat, lon, official=True).is_estimate.all()
    failed = ministry.asked
    assert len(failed) == 3

    ministry.answer = lambda *position: Reply("", 500) if position in failed else None
    found = hazard.evaluate(lat, lon, official=True)
    assert found.is_estimate.tolist() == [site in failed for site in SITES]
    assert ["HTTP 500" in said for said in found["warning"]] == found.is_estimate.tolist()


def test_existing_buildings_are_ranked_on_official_values(ministry):
    table = pl.DataFrame({"lat": [SITE[0]], "lon": [SITE[1]], "year": [2015], "storeys": [2]})
    found = hazard.official_values(*SITE)
    typed = table.with_columns(ss_2019=found.ss, s1_2019=found.s1)
    asked = hazard.evaluate_table(table, existing=True, official=True)["demand_ratio"].item()
    assert asked == hazard.evaluate_table(typed, existing=True)["demand_ratio"].item()
    assert asked != hazard.evaluate_table(table, existing=True)["demand_ratio"].item()


def test_an_official_grid_makes_asking_unnecessary(ministry):
    from hazard.atlas.layer import GridLayer
    from hazard.atlas.store import install_pack

    bundled = hazard.installed_atlas().packs_of("2019")[0]
    layers = {name: bundled.layer(name) for name in ("ss", "s1", "pga")}
    exact = {
        n: GridLayer(each.grid, each.value, hazard.Quality.OFFICIAL) for n, each in layers.items()
    }
    install_pack(bundled.provenance, exact)
    assert hazard.lookup(*SITE, official=True).quality == "official"
    assert ministry.visits == []


@pytest.mark.parametrize(
    "command", [("export", "--format", "etabs"), ("export", "--format", "csv"), ("report",)]
)
def test_files_cite_the_service_and_the_date(ministry, cli, command):
    run = cli(*command, *SITE, "--official", "-o", "-")
    assert f"{ministry.address} ({time.strftime('%Y-%m-%d')})" in run.out
    assert "ESTIMATE" not in run.out + run.err


def test_every_class_of_a_plot_rests_on_the_official_values(ministry):
    from hazard_maps.plots import _each_class

    result = hazard.lookup(*SITE, official=True)
    assert {each.design.ss for each in _each_class(result, None)} == {result.design.ss}


def test_a_failure_is_an_error_and_never_an_estimate(ministry, cli):
    ministry.pages["/2021/"] = Reply("", 503)
    run = cli("lookup", *SITE, "--official", "--lang", "id")
    assert (run.code, run.out) == (1, "")
    assert "tidak berhasil diperoleh" in run.err
    assert "--ss" in run.err


def test_a_building_can_pass_from_a_coordinate_alone(ministry, cli):
    def check(*flags):
        site = [*SITE, "--site-class", "SD", "--json", *flags]
        return cli("check", EXAMPLES / "office-check.toml", *site).json["verdict"]

    designed_for = Reply('{"pga": 0.15, "ss": 0.3, "s1": 0.25}')
    ministry.answer = lambda *position: designed_for if position == SITE else None
    assert (check(), check("--official")) == ("incomplete", "passes")


def test_one_existing_building_is_compared_on_official_values(ministry):
    found, building = hazard.official_values(*SITE), {"year": 2015, "storeys": 2}
    asked = hazard.compare(*SITE, official=True, **building)
    typed = hazard.compare(*SITE, values={"2019": found.values}, **building)
    estimated = hazard.compare(*SITE, **building)
    assert asked.existing.to_dict() == typed.existing.to_dict() != estimated.existing.to_dict()
    assert [result.quality for result in asked.results.values()][:2] == ["official", "digitised"]

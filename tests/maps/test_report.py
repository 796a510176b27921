import datetime
import html
import re
from dataclasses import replace
from pathlib import Path

import pypdfium2
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import hazard
from hazard.building.building_file import parse_building
from hazard.building.lateral_force import lateral_force
from hazard.building.reading import read_building
from hazard.notices import Notice
from hazard.sites.notices import WORDING, Caution
from hazard.soil.log import SoilLayer, SoilLog
from hazard.text import named_by
from hazard_maps.building_plots import plot_storeys
from hazard_maps.naming import in_words
from hazard_maps.report import LONGEST_TEXT, report_html
from hazard_maps.report.location import location_map
from hazard_maps.report.steps import steps
from tests.sites.synthetic import PALEMBANG, atlas_of, flat

OFFICE = Path(__file__).parents[2] / "docs" / "example" / "office.toml"
CHECKED = OFFICE.with_name("office-check.toml")
OWN_SITE = hazard.lookup(ss=0.8, s1=0.39, site_class="SD")
LOG = SoilLog([SoilLayer(top=0, bottom=30, vs=250, n=25, pi=0)])
LONG = ("Gedung Perkantoran Terpadu " * 9)[:LONGEST_TEXT]


def text_of(markup):
    markup = re.sub(r"(?s)<style>.*?</style>|</?(sub|sup|span|code|b|i)\b[^>]*>", "", markup)
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", markup)).split())


@named_by(in_words)
def in_the_report(notice, language="en"):
    return notice.text.say(language)


@pytest.fixture(scope="module")
def print_pages(browser):
    """The text of each printed page. The report may fetch nothing, nor overflow its sheet."""
    page = browser.new_page(viewport={"width": 800, "height": 600})
    fetched = []
    page.on("request", lambda request: fetched.append(request.url))

    def printed(markup):
        page.set_content(markup)
        assert all(url.startswith("data:") for url in fetched)
        assert page.evaluate("document.body.scrollWidth <= document.body.clientWidth")
        assert page.evaluate("document.images[0].naturalWidth") > 0
        document = pypdfium2.PdfDocument(page.pdf(prefer_css_page_size=True))
        assert document[0].get_size() == pytest.approx((595.3, 841.9), abs=1)
        return [sheet.get_textpage().get_text_bounded() for sheet in document]

    yield printed
    page.close()


@pytest.mark.parametrize("language", ["en", "id"])
@pytest.mark.parametrize(
    "site",
    [
        {"where": "Palu"},
        {"where": "Bengkulu", "edition": 2012, "method": "contour", "conservative": True},
        {"where": "Jakarta", "edition": 2002},
        {"ss": 0.7806, "s1": 0.3823, "tl": 20, "risk": "III"},
    ],
    ids=["2019", "2012", "2002", "typed"],
)
def test_it_prints_on_two_sheets_of_a4_with_every_notice(print_pages, site, language):
    result = hazard.lookup(**site)
    markup = report_html(result, language, project=LONG, engineer=LONG, values_from=LONG)
    pages = print_pages(markup)
    assert len(pages) <= 2
    mark = {"en": "ESTIMATE", "id": "PERKIRAAN"}[language]
    assert {mark in page for page in pages} == {result.is_estimate}
    for notice in result.notices:
        assert in_the_report(notice, language) in text_of(markup)
    assert not re.search(r"--[a-z]|`", text_of(markup))


def test_two_sheets_hold_more_notices_than_can_apply_at_once(print_pages):
    result = hazard.lookup("Palu", conservative=True, method="contour", risk="III", tl=12)
    longest = sorted(Caution, key=lambda caution: -len(WORDING[caution].id))[:13]
    crowded = replace(result, notices=tuple(Notice(c.code, WORDING[c]) for c in longest))
    assert len(print_pages(report_html(crowded, "id", project=LONG))) == 2


def test_a_buildings_report_opens_with_its_verdict_and_ends_with_the_signatures(print_pages):
    building = read_building(OFFICE)
    result = hazard.lookup(*PALEMBANG, soil_log=LOG)
    markup = report_html(result, soil_log=LOG, building=building)
    assert {text_of(markup).count(in_the_report(n)) for n in result.notices} == {1}
    pages = print_pages(markup)
    assert f"Seismic calculation: {building.name}" in pages[0]
    assert "Verdict: incomplete" in pages[0]
    assert lateral_force(building, result).figures["v"].say() in pages[0]
    assert pages[1].splitlines()[1] == "2. Site data"  # after the footer
    assert ["Checked by" in page for page in pages] == [False] * (len(pages) - 1) + [True]
    assert "Verdict: incomplete" in pages[-1]
    assert text_of(markup).endswith("Calculated by Checked by Approved by")
    assert all("ESTIMATE" in page for page in pages)


def test_a_log_that_the_site_was_not_looked_up_with_is_refused():
    with pytest.raises(hazard.InvalidInputError, match=r"gives class SD, but .* as SC"):
        report_html(hazard.lookup(ss=1, s1=0.4, site_class="SC"), soil_log=LOG)


def test_the_published_example_reads_step_by_step():
    result = hazard.lookup(ss=0.3, s1=0.25, site_class="SD")
    markup = report_html(result, "id", date=datetime.date(2024, 8, 17), values_from="RSA 2021")
    for phrase in (
        "17 Agustus 2024",
        "Fa 1,6 + (1,4 − 1,6) × (0,300 − 0,25) / (0,5 − 0,25) 1,560 pasal 6.2, Tabel 6",
        "SD1 ⅔ × SM1 = ⅔ × 0,525 0,350 g pasal 6.3, persamaan 10",
        "Ts SD1 / SDS = 0,3500 / 0,3120 1,122 detik",
        "0,167 ≤ SDS = 0,312 < 0,33 B",
        "bersumber dari: RSA 2021",
    ):
        assert phrase in text_of(markup)
    assert "†" not in text_of(markup)
    assert "Peta lokasi" not in markup


@given(
    ss=st.floats(0.05, 3),
    s1=st.floats(0.05, 1.3),
    edition=st.sampled_from(["2019", "2012"]),
    soil=st.sampled_from(["SA", "SB", "SB-unmeasured", "SC", "SD", "SE", "unknown"]),
    risk=st.sampled_from(["II", "IV"]),
)
@example(ss=0.9372, s1=0.1, edition="2019", soil="SA", risk="II")  # SDS rounds up to a step
@example(ss=1.5, s1=0.75, edition="2019", soil="unknown", risk="IV")
def test_a_checker_with_a_calculator_gets_each_printed_result(ss, s1, edition, soil, risk):
    result = hazard.lookup(ss=ss, s1=s1, pga=ss / 2, edition=edition, site_class=soil, risk=risk)
    sums, letters = 0, []
    for step in steps(result):
        working = step.working.en.translate(str.maketrans({"×": "*", "−": "-", "⅔": "(2/3)"}))
        if step.name.en.startswith("Category by"):
            assert eval(re.sub(r"S\w+ = ", "", working).replace("≤", "<=").replace("≥", ">="))
            letters.append(step.result.en)
        elif re.fullmatch(r"[-+*/(). \d]+", arithmetic := working.split(" = ")[-1]) and (
            "*" in arithmetic or "/" in arithmetic
        ):
            printed = float(step.result.en.split()[0])
            assert eval(arithmetic) == pytest.approx(printed, rel=0.015, abs=0.002)
            sums += 1
    assert sums >= 7
    assert max(letters) == result.design.sdc


@pytest.mark.parametrize(
    ("site", "references"),
    [
        (
            {"ss": 1, "s1": 0.4, "pga": 0.4},
            {"Fv": "clause 6.2, Table 7", "PGAM": "clause 6.7.3, equation 15"},
        ),
        (
            {"ss": 1, "s1": 0.4, "pga": 0.4, "edition": 2012},
            {"Fv": "Table 5", "SDS": "clause 6.3, equation 9 of the 2019 edition"},
        ),
        ({"zone": 3}, {"Am": "Tables 5, 6"}),
    ],
)
def test_each_edition_cites_its_own_tables(site, references):
    cited = {step.symbol: step.source.en for step in steps(hazard.lookup(**site))}
    assert {symbol: cited[symbol] for symbol in references} == references


def test_the_chapters_cite_exact_clauses_and_show_their_numbers():
    building = read_building(CHECKED)
    markup = report_html(hazard.lookup(ss=0.3, s1=0.25, site_class="SD"), building=building)
    text = text_of(markup)
    assert not re.search(r"clause [4-7]\b(?!\.\d)", text)
    for phrase in ("0.0390 × 37500.0", "clause 7.8.1, equation 30", "clause 4.2.2.3"):
        assert phrase in text
    assert (text.count("Load combinations"), text.count("Equivalent lateral force, dir")) == (1, 2)
    assert markup.count("<img") == 2


def test_the_plots_hold_each_storey_against_its_limit():
    building = read_building(OFFICE)
    check = hazard.check_building(building, hazard.lookup(ss=0.3, s1=0.25, site_class="SD"))
    drift, allowed = (line.get_xdata()[0] for line in plot_storeys(check, "en").axes[1].lines)
    assert (drift, allowed) == pytest.approx((5.5 * 8.4, 0.02 * 4500 / 1.3), abs=0.01)


def test_it_names_the_village_and_says_that_faults_were_not_checked():
    text = text_of(report_html(hazard.lookup(*PALEMBANG)))
    assert re.search(r"Near Kel\. .*, Kec\. .*, Kota Palembang", text)
    assert "Near a fault Not checked (clause 6.1.1)" in text


def test_unknown_soil_shows_the_floor_and_not_the_table():
    fa = steps(hazard.lookup(ss=1.4, s1=0.5))[0]
    assert (fa.working.en, fa.result.en) == ("unknown soil: at least 1.2", "1.200")


def test_only_what_rests_on_an_estimated_pga_is_marked(tmp_path):
    atlas = atlas_of(tmp_path, "2019", {"pga": flat(0.15, 0.1, 0.2)})
    result = hazard.lookup(*PALEMBANG, ss=0.3, s1=0.25, site_class="SD", atlas=atlas)
    text = text_of(report_html(result))
    assert re.findall(r"([\d.]+)(?: g)?†", text) == ["0.150", "1.500", "0.225"]
    assert "† ESTIMATE, not for final design" in text


def test_users_text_stays_text():
    typed = '</title><script>alert("Ss")</script>\x00\ud800 {{ 7*7 }}'
    names = dict.fromkeys(("project", "engineer", "values_from"), typed)
    markup = report_html(hazard.lookup(ss=1, s1=0.4), **names)
    assert b"<script" not in markup.encode()
    assert text_of(markup).count('<script>alert("Ss")</script> {{ 7*7 }}') == 4


def test_the_position_is_given_in_both_forms():
    result = hazard.lookup("3°47'39\" LS", "102°59'59.999\" BT", ss=1, s1=0.4)
    text = text_of(report_html(result, "id"))
    assert "-3,79417° (3°47′39,00″ LS)" in text
    assert "(103°00′00,00″ BT)" in text


def test_the_location_map_is_north_up_and_true_to_its_scale_bar():
    drawn = location_map(-7.25, 112.75)  # Surabaya; Malang is 81 km south and 13 km west
    km = drawn.scale_km / drawn.scale_length
    malang = drawn.near.view.mark(-7.98, 112.63)
    assert (
        (malang.x - drawn.near.site.x) * km,
        (malang.y - drawn.near.site.y) * km,
    ) == pytest.approx((-13, 81), abs=1.5)
    assert drawn.towns[0].label == "Surabaya"
    assert location_map(48.85, 2.35) is None


def tower(count=3, **keys):
    """Torsion in storey 2, a soft storey 1 and a heavy floor 3, under a modal analysis."""
    storey = {"height_m": 4, "weight_kn": 1000, "stiffness_kn_m": 1e5, "mean_drift_mm": 4}
    storeys = [storey | {"max_drift_mm": 4.4} for _ in range(count + 2)]
    storeys[0]["stiffness_kn_m"], storeys[1]["max_drift_mm"] = 65000, 6
    storeys[2]["weight_kn"] = 1600
    building = {"system": "SRPMK", "analysis": "modal", "storeys": storeys}
    return parse_building(building | keys)


def test_the_reviewers_tables_hold_each_storeys_ratios():
    modes = [{"period_s": 1 / n, "mass_ratio": 0.8 if n == 1 else 0.009} for n in range(1, 21)]
    text = text_of(report_html(OWN_SITE, building=tower(modes=modes)))
    for row in (
        "Not checked No beams, columns or joints are listed",
        "2 6.00 4.00 1.500 H1b",
        "1 4.40 4.00 1.100 none",
        "5 100000 – – –",
        "1 65000 0.650 0.650 V1b",  # under 70% of the mean of the three above
        "3 1600.0 1.600 1.600 V2",
        "13 0.077 0.9 90.8 20 0.050 0.9 97.1 Modes 14 to 19 are not listed",
        "Irregularities found Torsional irregularity (H1b), Soft storey (V1b), Mass irr",
    ):
        assert row in text


@pytest.mark.parametrize(("analysis", "is_printed"), [("modal", False), ("lateral-force", True)])
def test_the_lateral_force_method_fails_only_where_it_was_used(analysis, is_printed):
    text = text_of(report_html(OWN_SITE, building=tower(analysis=analysis)))
    assert bool(re.search("NOT PERMITTED|FAILS", text)) is is_printed


@pytest.mark.parametrize("language", ["en", "id"])
def test_no_key_of_the_building_file_is_printed(language):
    bare = parse_building({"system": "D.3", "storeys": [{"height_m": 4, "count": 3}]})
    for building in (bare, tower(), read_building(OFFICE), read_building(CHECKED)):
        text = text_of(report_html(OWN_SITE, language, building=building))
        assert re.findall(r"[a-z]_\w+|`|irregularities\.\w|\b(?:true|false)\b", text) == []


def test_the_summary_keeps_to_one_page_when_everything_is_wrong(print_pages):
    members = read_building(CHECKED)
    weak = [replace(beam, fc_mpa=17, width_mm=150) for beam in members.beams]
    modal = {"modes": [{"period_s": 2, "mass_ratio": 0.95}], "modal_base_shear_kn": 90}
    building = tower(30, name=LONG[:100], x={"rho": 1}, y={"system": "D.3"}, **modal)
    building = replace(building, beams=weak)
    site = hazard.lookup("Palu", s1=0.9, conservative=True)
    pages = print_pages(report_html(site, "id", building=building, project=LONG, values_from=LONG))
    assert "Model tidak konsisten" in pages[0]
    assert pages[1].splitlines()[1] == "2. Data lokasi"


@pytest.mark.parametrize("building", [None, tower()], ids=["site", "building"])
def test_official_values_show_their_source_and_date_and_are_no_estimate(ministry, building):
    site = hazard.lookup(*PALEMBANG, site_class="SD", official=True)
    source = site.hazard["ss"].source
    text = text_of(report_html(site, building=building))
    first_page = text.partition("Site data" if building else "Calculation Quantity")[0]
    assert f"{source.name}, {source.source}" in first_page
    assert re.search(r"\d{4}-\d\d-\d\d", first_page)
    assert not re.search("final design|†|Map reading", text)

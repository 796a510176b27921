import datetime
import json

import pytest
from pytest import approx  # noqa: PT013

import hazard
from hazard.building.building_file import building_document
from hazard.building.checks.building_check import check_building
from hazard.building.checks.drift import check_drift
from hazard.building.etabs.reader import read_etabs
from hazard.building.lateral_force import lateral_force
from hazard.errors import InvalidInputError
from scripts.benchmark_etabs import CASES as STATIC
from scripts.benchmark_etabs import SPECTRUM_CASES, export, write
from tests.building.samples import EXAMPLE, site, values
from tests.sites.synthetic import codes

pytestmark = pytest.mark.slow  # each test writes and reads workbooks

G = 9.80665
MASSES, MOVED = "Centers Of Mass And Rigidity", "Diaphragm CM Displacements"


@pytest.fixture
def read(tmp_path):
    def read(sheets, system="SRPMK", **options):
        return read_etabs(write(tmp_path / "model.xlsx", sheets), system, **options)

    return read


def converted(rows, unit, factor):
    """The table with its columns of the first unit that it has in another unit."""
    old = next(filter(None, rows[2]))
    at = [n for n, each in enumerate(rows[2]) if each == old]
    for cells in rows[2:]:
        for n in at:
            cells[n] = unit if cells is rows[2] else cells[n] * factor


def test_the_small_export():
    building = read_etabs(EXAMPLE / "etabs.xlsx", "SRPMK", rho=1.3)
    found = hazard.lookup(ss=0.8, s1=0.39, site_class="SD")
    assert values(lateral_force(building, found))["w"] == approx(13_200)
    assert [(s.name, s.drift, s.passes) for s in check_drift(building, found).storeys] == [
        *[("Story1", 60.5, True), ("Story2", 60.5, False), ("Story3", 44, True)]
    ]


def test_every_table_reaches_its_key(read):
    y = read(export()).along("y")
    assert (y.analysis, y.analysed_period, y.analysed_shear) == ("lateral-force", 0.8, 2400)
    assert building_document(y)["storeys"][1] == approx(
        {
            "name": "Story2",
            "height_m": 4,
            "weight_kn": 500 * G,
            "vertical_load_kn": 6000,
            "displacement_mm": 12,
            "shear_kn": 1800,
            "stiffness_kn_m": 300_000,
            "max_drift_mm": 6.6,
            "mean_drift_mm": 6,
            "max_displacement_mm": 13.2,
            "mean_displacement_mm": 12,
        }
    )


def test_a_workbook_and_the_users_word_can_pass(read):
    stated = dict.fromkeys(["H2", "H3", "H4", "H5", "V3", "V4", "V5a"], False)
    details = {"irregularities": stated, "setback_mm": 500}
    sure, unsure = (read(export(), details=details, accidental_torsion=a) for a in (True, False))
    assert check_building(sure, site()).verdict == "passes"
    assert check_building(unsure, site()).verdict == "incomplete"


@pytest.mark.parametrize(
    ("sheet", "unit", "factor"),
    [
        ("Story Definitions", "mm", 1000),
        ("Story Definitions", "ft", 1 / 0.3048),
        (MASSES, "ton", 1e-3),
        (MASSES, "kN-s²/m", 1e-3),
        (MASSES, "kgf-s²/m", 1 / G),
        (MASSES, "N-s²/mm", 1e-3),
        (MOVED, "m", 1e-3),
        ("Story Forces", "kgf", 1000 / G),
        ("Story Forces", "tonf", 1 / G),
        ("Story Max Over Avg Drifts", "cm", 0.1),
    ],
)
def test_each_table_has_its_own_units(read, sheet, unit, factor):
    sheets = export(2)
    converted(sheets[sheet], unit, factor)
    other, plain = (building_document(read(each).along("x")) for each in (sheets, export(2)))
    assert other["storeys"][0] == approx(plain["storeys"][0])


def test_several_cases_are_listed_and_one_is_chosen(read):
    sheets = export(3, STATIC | SPECTRUM_CASES | {"WX": ("LinStatic", "X", 0.3)})
    with pytest.raises(InvalidInputError, match=r'x: "EX", "RSX". Choose .* `case_x`') as raised:
        read(sheets)
    assert raised.value.choices == ["EX", "RSX"]
    x = read(sheets, case_x="rsx", case_y="EY").along("x")
    assert (x.is_modal, x.analysed_shear, x.known("drift_mm")) == (True, 1200, [4.4] * 3)
    assert lateral_force(read(sheets, needs_cases=False), site()).base_shear > 0
    with pytest.raises(InvalidInputError, match="does not act in direction x"):
        read(sheets, case_x="EY")
    with pytest.raises(InvalidInputError, match=r'no load case "Q".*"Dead", "Live", "EX"'):
        read(sheets, case_x="Q")


def test_a_combination_is_no_earthquake_case(read):
    """Its factors would pass for a scaled base shear."""
    sheets = export(1, STATIC | {"1.3EX": ("Combination", "X", 1.3)})
    assert read(sheets).along("x").analysed_shear == 500
    with pytest.raises(InvalidInputError, match="of type"):
        read(sheets, case_x="1.3EX")


def test_masses_far_below_the_dead_load_are_flagged(read):
    sheets = export(1)
    assert "masses_low" not in codes(read(sheets))
    sheets[MASSES][3][2:] = [300_000, 300_000]
    assert "masses_low" in codes(read(sheets))


def test_steps_and_diaphragms_take_the_worst(read):
    sheets = export(2)
    sheets[MASSES].append(["Story1", "D2", 100_000, 100_000])
    sheets[MOVED].append(["Story1", "EX", "LinStatic", "Step By Step", -7, 0])
    sheets["Story Max Over Avg Drifts"].append(["Story1", "EX", "LinStatic", "", "X", 3, 2, 1.5])
    lowest = read(sheets).along("x").storeys[0]
    assert (lowest.weight_kn, lowest.displacement_mm) == approx((600 * G, 7))
    assert (lowest.max_drift_mm, lowest.mean_drift_mm) == approx((5.5, 5.5 / 1.5))


def test_the_diaphragms_drifts_are_ratios_and_may_have_no_units(read):
    sheets = export(1)
    del sheets["Story Max Over Avg Drifts"]
    sheets["Diaphragm Max Over Avg Drifts"] = [
        ["TABLE:  Diaphragm Max Over Avg Drifts"],
        ["Story", "Output Case", "Case Type", "Item", "Max Drift", "Avg Drift", "Ratio"],
        [],
        ["Story1", "EX", "LinStatic", "Diaph D1 X", 0.002, 0.0016, 1.25],
        ["Story1", "EX", "LinStatic", "Diaph D1 Y", 0.0002, 0.0001, 2],
    ]
    [storey] = read(sheets).along("x").storeys
    assert (storey.max_drift_mm, storey.mean_drift_mm) == approx((8, 6.4))


def test_dead_load_alone_is_not_the_vertical_load(read):
    sheets = export()
    sheets["Story Forces"] = [row for row in sheets["Story Forces"] if "Live" not in row]
    assert read(sheets).known("vertical_load_kn") is None
    assert read(sheets, gravity_cases=["Dead"]).known("vertical_load_kn") == [4900] * 4


@pytest.mark.parametrize("rows_kept", [0, 3])
def test_a_missing_or_empty_table_is_named(read, rows_kept):
    sheets = export()
    for name in (MASSES, MOVED, "Story Drifts", "Story Max Over Avg Drifts"):
        sheets[name] = sheets[name][:rows_kept]
    with pytest.raises(InvalidInputError, match="export the table Mass Summary by Story"):
        lateral_force(read(sheets), site())
    with pytest.raises(InvalidInputError, match="export the table Diaphragm Center Of Mass"):
        check_drift(read(sheets), site())
    assert check_building(read(sheets), site()).verdict == "incomplete"


def test_a_storey_without_a_diaphragm_is_named_and_can_be_filled_in(read):
    sheets = export()
    for name in (MASSES, MOVED):
        sheets[name] = [row for row in sheets[name] if "Story4" not in row]
    with pytest.raises(InvalidInputError, match='none for "Story4"'):
        lateral_force(read(sheets), site())
    filled = read(sheets, details={"storeys": [{"name": "Story4", "weight_kn": 200}]})
    assert filled.known("weight_kn")[-1] == 200
    assert filled.along("x").elastic_drifts == [5.5] * 4


def test_renamed_and_annotated_sheets_are_found_by_their_titles(read):
    renamed = {
        f"Sheet{n}": [["Project Melati"], [], title, ["Revision 2"], *rows]
        for n, (title, *rows) in enumerate(export().values())
    }
    assert read(renamed) == read(export())


@pytest.mark.parametrize(
    ("sheet", "row", "column", "cell", "words"),
    [
        ("Story Definitions", 0, 0, "TABLE: Other", "no table Story Definitions.*Story Forces"),
        ("Story Definitions", 3, 0, "T2", "several towers"),
        ("Story Definitions", 2, 2, "", "state no units: Story Definitions"),
        ("Story Definitions", 2, 2, "yd", 'Height is "yd", which is not known'),
        ("Story Definitions", 4, 2, "", "every storey needs a height"),
        (MASSES, 1, 2, "Mass", "no column Mass X"),
        (MASSES, 3, 2, "6,500", "6.5 or 6500"),
        (MASSES, 3, 0, "Roof", '"Roof" is not in Story Definitions'),
        ("Modal Participating Mass Ratios", 3, 0, "Ritz", '`modal_case`.*"Ritz", "Modal"'),
    ],
)
def test_a_fault_is_named(read, sheet, row, column, cell, words):
    sheets = export()
    sheets[sheet][row][column] = cell
    with pytest.raises(InvalidInputError, match=words):
        read(sheets)


def test_a_drift_that_excel_made_into_a_date_does_no_harm(read):
    sheets = export(1, SPECTRUM_CASES)
    sheets["Story Drifts"][3][-1] = datetime.date(2024, 1, 9)
    assert read(sheets).along("x").known("drift_mm") == [4.4]


def test_the_system_must_be_given(read):
    with pytest.raises(InvalidInputError, match="Give `system`"):
        read(export(), None)


def renamed(sheets, names):
    return {
        sheet: [[names.get(cell, cell) for cell in row] for row in rows]
        for sheet, rows in sheets.items()
    }


def test_storeys_may_be_named_by_numbers(read):
    building = read(renamed(export(2), {"Story1": 1, "Story2": 2.5})).along("x")
    assert (building.storey_names, building.elastic_drifts) == (["1", "2.5"], [5, 5])


@pytest.mark.parametrize("name", ["Base", "BASE", "Pondasi"])
def test_the_row_of_the_base_is_no_storey(read, name):
    sheets = export(1)
    sheets["Story Definitions"].append(["T1", name, 0])
    sheets[MASSES].append([name, "D1", 9000, 9000])
    sheets[MOVED].append([name, "EX", "LinStatic", "", 0, 0])
    assert read(sheets) == read(export(1))


def test_a_sheet_is_found_under_any_shortening_of_its_title(read):
    short = {MASSES: "Centers Mass Rigid", "Modal Participating Mass Ratios": "Modal Part Mass"}
    assert read({short.get(name, name): rows for name, rows in export(1).items()}) == read(
        export(1)
    )


def test_storeys_that_were_sorted_upwards_are_put_in_order_by_their_elevations(read):
    sheets = renamed(export(2), {"Story1": "Lobby", "Story2": "Top floor"})
    sheets["Story Definitions"][3:] = sheets["Story Definitions"][:2:-1]
    for row in sheets[MOVED][1:]:
        row.append({"Story": "Z", "": "m", "Lobby": 4, "Top floor": 8}[row[0]])
    assert read(sheets).storey_names == ["Lobby", "Top floor"]


@pytest.mark.parametrize(
    ("rows", "drifts"),
    [
        ([("Story2", "D1", 1, 9), ("Story1", "D1", 1, -3)], [3, 12]),
        # Two wings: the one that moves less below drifts more above.
        ([("Story2", "A", 1, 9), ("Story2", "B", 1, 9), *[("Story1", "A", 1, 8)]], [8, 1]),
        (
            [*(("Story2", d, 1, 9) for d in "AB"), ("Story1", "A", 1, 8), ("Story1", "B", 1, 2)],
            [8, 7],
        ),
        (
            [
                *(("Story2", "A", n, 9) for n in (1, 2)),
                ("Story1", "A", 1, 8),
                ("Story1", "A", 2, 4),
            ],
            [8, 5],
        ),
    ],
)
def test_a_static_drift_is_taken_within_one_diaphragm_and_step(read, rows, drifts):
    sheets = export(2)
    sheets[MOVED][1:] = [
        ["Story", "Diaphragm", "Step Number", "UX", "Output Case", "Case Type", "UY"],
        ["", "", "", "mm", "", "", "mm"],
        *([*row, "EX", "LinStatic", 0] for row in rows),
    ]
    assert read(sheets).along("x").elastic_drifts == drifts


def test_a_spectrum_case_is_known_by_its_step_where_the_type_is_left_out(read):
    sheets = export(1, SPECTRUM_CASES)
    for rows in sheets.values():
        if "Case Type" in rows[1]:
            for row in rows[1:]:
                del row[2]
    assert read(sheets).along("x").is_modal


def test_a_basement_is_not_counted_in_the_height_without_a_word(read):
    """A greater height gives a longer Ta, and so a smaller Cs."""
    sheets = renamed(export(4), {"Story1": "B1", "Story2": "GF"})
    assert check_building(read(sheets), site()).missing[0].key == "base"
    assert "basement_included" in codes(lateral_force(read(sheets), site()))
    assert "basement_included" not in codes(read(sheets, base="Base"))
    above = read(sheets, base="gf").along("x")
    assert (above.storey_names, above.height) == (["Story3", "Story4"], 8)
    assert (above.analysed_shear, above.elastic_drifts) == (1000, [5, 5])
    assert above.known("vertical_load_kn") == [6000, 6000]
    for top in ("Story4", "Attic"):
        with pytest.raises(InvalidInputError, match="`base`"):
            read(sheets, base=top)


def test_what_the_reader_has_to_tell_travels_with_the_building(read):
    sheets = export(1)
    sheets[MASSES][3][2:] = [300_000, 300_000]
    building = read(sheets)
    assert hazard.parse_building(json.loads(json.dumps(building_document(building)))) == building
    weighed = read(sheets, details={"storeys": [{"name": "Story1", "weight_kn": 4900}]})
    assert ("masses_low" in codes(building), "masses_low" in codes(weighed)) == (True, False)


@pytest.mark.parametrize("details", [{"rho": 1, "x": 3}, {"y": None}, {"storeys": [3]}])
def test_details_of_the_wrong_shape(read, details):
    with pytest.raises(InvalidInputError, match="In `details`"):
        read(export(1), details=details)


@pytest.mark.parametrize(("unit", "factor"), [("N/mm", 1), ("kN/mm", 1e-3), ("tonf/m", 1 / G)])
def test_the_units_of_stiffness(read, unit, factor):
    sheets = export(1)
    units, *rows = sheets["Story Stiffness"][2:]
    units[5] = unit
    for row in rows:
        row[5] *= factor
    assert read(sheets).along("x").known("stiffness_kn_m") == approx([100_000])


def test_max_and_min_rows_among_many_combinations(read):
    combinations = {f"COMB{n}": ("Combination", "XY"[n % 2], 1.3) for n in range(18)}
    sheets = export(2, SPECTRUM_CASES | combinations)
    for rows in sheets.values():
        for row in [row for row in rows if "Max" in row]:
            rows.append([*row[:3], "Min", *(-c if isinstance(c, float) else c for c in row[4:])])
    assert read(sheets) == read(export(2, SPECTRUM_CASES))

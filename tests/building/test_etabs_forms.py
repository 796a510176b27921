"""The same tables in each form that ETABS saves, and what is asked where they fall short."""

import csv
import tomllib
import zipfile

import pytest
from pytest import approx  # noqa: PT013

import hazard
from hazard.building.building_file import building_document
from hazard.building.etabs.details import details_toml
from hazard.io.limits import Limits
from scripts.benchmark_etabs import CASES as STATIC
from scripts.benchmark_etabs import SPECTRUM_CASES, export
from scripts.build_example_etabs import office_export
from tests.building.samples import CASES, EXAMPLE

SITE = ("--ss", 0.3, "--s1", 0.25, "--site-class", "SD")
OFFICE = office_export()


def as_csv(path, sheets, separator=",", decimal=".", encoding="utf-8"):
    with path.open("w", newline="", encoding=encoding) as file:
        writer = csv.writer(file, delimiter=separator)
        for rows in sheets.values():
            for row in [*rows, []]:
                writer.writerow(
                    c if isinstance(c, str) else str(c).replace(".", decimal) for c in row
                )
    return path


def keys_of(path, **options):
    building = hazard.read_building(path, system="SRPMK", **options)
    return {key: value for key, value in building_document(building).items() if key != "notices"}


@pytest.fixture(scope="module")
def office():
    return keys_of(EXAMPLE / "model.xlsx")


@pytest.fixture
def read(tmp_path):
    return lambda sheets, **options: keys_of(as_csv(tmp_path / "model.csv", sheets), **options)


def without(sheets, *names):
    return {name: rows for name, rows in sheets.items() if name not in names}


@pytest.mark.parametrize("name", ["older-etabs.xlsx", "mass-summary.xlsx", "tables-as-text.csv"])
def test_w_and_v_of_three_storeys(name):
    building = hazard.read_building(CASES / "slips" / name, system="SRPMK")
    force = hazard.lateral_force(building, hazard.lookup(ss=0.8, s1=0.39, site_class="SD"))
    assert (force.figures["w"].value, force.base_shear) == approx((8900, 700.1), abs=0.05)
    assert (force.building.is_modal, force.building.elastic_drifts[0]) == (True, approx(3.748))


def test_vt_and_the_dead_load_from_base_reactions():
    building = hazard.read_etabs(CASES / "slips/mass-summary.xlsx", "SRPMK")
    assert building.along("x").analysed_shear == approx(700.83, abs=0.01)
    assert building.dead_load_kn == approx(8900 - 198, abs=0.1)  # less the mass of the row Base


@pytest.mark.parametrize(
    "form", [(",", ".", "utf-8-sig"), (";", ",", "cp1252"), ("\t", ",", "utf-16"), ("\t", ".")]
)
def test_one_text_file(office, tmp_path, form):
    assert keys_of(as_csv(tmp_path / "model.txt", OFFICE, *form)) == office


def test_columns_in_another_order(office, read):
    assert read({name: [row[::-1] for row in rows] for name, rows in OFFICE.items()}) == office


def test_text_in_aligned_columns(office, tmp_path):
    lines = ("".join(f"{cell!s:<26}" for cell in row) for rows in OFFICE.values() for row in rows)
    (path := tmp_path / "model.txt").write_text("\n".join(lines))
    assert keys_of(path) == office


def test_text_of_named_values(office, tmp_path):
    lines = ['TABLE:  "PROGRAM CONTROL"', '   ProgramName=ETABS   CurrUnits="kN, m, mm, kg, C"']
    for [title], headings, *rows in OFFICE.values():
        lines.append(title.upper())
        for row in (row for row in rows if row[0]):
            pairs = ((h.replace(" ", ""), c) for h, c in zip(headings, row, strict=True) if c != "")
            lines.append(
                "   ".join(f'{h}="{c}"' if " " in str(c) else f"{h}={c}" for h, c in pairs)
            )
    (path := tmp_path / "model.txt").write_text("\n".join(lines))
    assert keys_of(path) == office


def test_a_file_for_each_table_without_titles_or_units(office, tmp_path):
    (folder := tmp_path / "tables").mkdir()
    with zipfile.ZipFile(tmp_path / "tables.zip", "w") as archive:
        for name, (_, headings, *rows) in OFFICE.items():
            body = [["None" if cell == "" else cell for cell in row] for row in rows if row[0]]
            table = {name: [[heading.replace(" ", "") for heading in headings], *body]}
            archive.write(as_csv(folder / f"Office {name}.csv", table), f"out/{name}.csv")
    with pytest.raises(hazard.InvalidInputError, match=r"state no units: .*Story Forces.*`units`"):
        keys_of(folder)
    units = {"units": "kN, m, mm, kg"}
    assert keys_of(folder, **units) == keys_of(tmp_path / "tables.zip", **units) == office
    assert keys_of(folder, units="kN-m-mm")["model_weight_kn"] == approx(37_500_000)
    with pytest.raises(hazard.InvalidInputError, match="a force and a length"):
        keys_of(folder, units="SI")


def test_the_names_of_etabs_2016(read):
    """Without case types, a combination is told by its Min, its name or its vertical load."""
    others = dict.fromkeys(("1.3EX", "Comb1", "Gempa"), ("Combination", "X", 1.3))
    sheets = export(2, SPECTRUM_CASES | others)
    sheets["Story Forces"] += [["Story1", "Gempa", "", "Min", "Top", 0, 9, 0]]
    sheets["Story Forces"] += [["Story1", "1.2Dead+1.6Live", "", "", "Top", 9999, 0, 0]]
    for title, headings, _, *rows in (r for r in sheets.values() if "Case Type" in r[1]):
        title[0] = title[0].replace(" Over ", "/")
        headings[1:4], _[1:4] = ["Load Case/Combo"], [""]
        for row in rows:
            row[1:4] = [f"{row[1]} {row[3]}".strip()]
    sheets["Story Definitions"][0] = ["TABLE:  Story Data"]
    assert read(sheets) == read(export(2, SPECTRUM_CASES))
    assert read(sheets, case_x="RSX Max")["x"]["case_name"] == "RSX"


def test_the_type_of_a_pattern_outranks_its_name(read):
    names = {"SW": "Beban 1", "SIDL": "Live finishes", "LL": "SDL2"}
    renamed = {s: [[names.get(c, c) for c in row] for row in rows] for s, rows in OFFICE.items()}
    assert read(renamed) == read(OFFICE)


def lowered(sheets, metres):
    def rows_of(title, headings, *rows):
        at = headings.index("Z") if "Z" in headings else None
        lower = lambda n, c: c - metres if n == at and not isinstance(c, str) else c  # noqa: E731
        return [title, headings, *([lower(*each) for each in enumerate(row)] for row in rows)]

    return {name: rows_of(*rows) for name, rows in sheets.items()}


@pytest.mark.parametrize("below", [0, 1.5, 8.1])
def test_heights_from_z(read, below):
    found = read(lowered(without(OFFICE, "Story Definitions"), below))
    assert [storey["height_m"] for storey in found["storeys"]] == approx([4.5, *[3.6] * 5])
    assert found["base_elevation_m"] == approx(-below)


def test_a_lowest_storey_of_unknown_height_is_left_out_with_a_word(tmp_path):
    sheets = lowered(without(OFFICE, "Story Definitions", "Story Max Over Avg Drifts"), 4.5)
    building = hazard.read_etabs(as_csv(tmp_path / "model.csv", sheets), "SRPMK")
    assert (building.height, building.weight_below_kn) == approx((18, 6800))
    assert 'The height of "LT2" is not known' in building.notices[0].message


def test_a_row_with_a_cell_too_many_and_a_text_too_large(read):
    sheets = export(1)
    with pytest.raises(hazard.LimitExceededError):
        read(sheets, limits=Limits(unpacked_bytes=1000))
    sheets["Story Definitions"][3] += [5]
    with pytest.raises(hazard.InvalidInputError, match="more cells"):
        read(sheets)


def test_all_that_is_missing_is_listed_at_once(tmp_path):
    sheets = without(export(2, STATIC | SPECTRUM_CASES), "Story Max Over Avg Disp")
    sheets["Modal Participating Mass Ratios"][3][0] = "Ritz"
    del sheets["Story Forces"][2]
    with pytest.raises(hazard.InvalidInputError) as raised:
        hazard.read_etabs(as_csv(tmp_path / "m.csv", sheets), details={"setback_mm": 900})
    keys = [each.key for each in raised.value.missing]
    assert keys[:6] == ["system", "units", "case_x", "case_y", "modal_case", "accidental_torsion"]
    assert {"irregularities.V5a", "y.force_scale", "max_displacement_mm"} < set(keys)
    assert "x.setback_mm" not in keys
    assert all(key in str(raised.value) for key in keys[:-1])


def test_the_written_details_pass_once_they_are_filled_in(cli, tmp_path):
    model, first, second = EXAMPLE / "model.xlsx", tmp_path / "1.toml", tmp_path / "2.toml"
    assert "--write-details" in cli("check", model, *SITE).err
    cli("check", model, *SITE, "--case-x", "RSX+E", "--case-x", "RSX-E", "--write-details", first)
    assert "exists already" in cli("check", model, *SITE, "--write-details", first).err
    first.write_text(first.read_text("utf-8").replace('system = ""', 'system = "SRPMK"'), "utf-8")
    assert cli("check", model, *SITE, "--details", first, "--json").json["verdict"] == "incomplete"

    cli("check", model, *SITE, "--details", first, "--write-details", second, "--lang", "id")
    text = second.read_text("utf-8")
    assert tomllib.loads(text)["case_x"] == ["RSX+E", "RSX-E"]
    assert "1,169" in text
    for key, answer in {"torsion": "true", "scale": "1,18", "_mm": 3000, "": "false"}.items():
        text = text.replace(f'{key} = ""', f'{key} = "{answer}"')
    second.write_text(text, "utf-8")
    assert cli("check", model, *SITE, "--details", second, "--json").json["verdict"] == "passes"


def test_what_was_given_is_written_back_whole():
    given = {"name": 'A "B"\nÇ', "x": {"rho": 1.0}, "storeys": [{"name": "L 2", "y": {"beta": 1}}]}
    assert tomllib.loads(details_toml(given, ())) == given


def test_an_option_replaces_the_details_with_a_word():
    building = hazard.read_etabs(EXAMPLE / "model.xlsx", "SRPMM", details=EXAMPLE / "details.toml")
    assert "`system` replaces its value in `details`" in building.notices[0].message


def test_a_calculation_names_the_table_that_it_lacks(cli):
    run = cli("modal", EXAMPLE / "model.xlsx", *SITE, "--system", "SRPMK", "--direction", "x")
    assert "in the table Story Stiffness" in run.err

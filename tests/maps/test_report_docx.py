import io
import re
import shutil
import subprocess
from dataclasses import replace

import docx
import pypdfium2
import pytest
from docx.table import Table
from PIL import Image

import hazard
from hazard.building.building_file import parse_building
from hazard_maps.report import report_docx, report_html
from tests.maps.test_report import CHECKED, LOG, OWN_SITE, text_of
from tests.sites.synthetic import PALEMBANG

SITE = hazard.lookup(*PALEMBANG, soil_log=LOG)
DETAILS = {"building": hazard.read_building(CHECKED), "soil_log": LOG, "engineer": "Ir. Contoh"}


@pytest.fixture(scope="module")
def written():
    return report_docx(SITE, "id", **DETAILS)


def words_of(content):
    parts = docx.Document(io.BytesIO(content)).iter_inner_content()
    cells = (
        [cell for row in part.rows for cell in row.cells] if isinstance(part, Table) else [part]
        for part in parts
    )
    return " ".join(each.text for group in cells for each in group).split()


def test_it_says_word_for_word_what_the_html_says(written):
    body = report_html(SITE, "id", **DETAILS).partition("<body>")[2]
    assert words_of(written) == text_of(body).split()


def test_headings_tables_and_figures_are_words_own(written):
    file = docx.Document(io.BytesIO(written))
    headings = [each.text for each in file.paragraphs if each.style.name == "Heading 1"]
    assert (headings[0], headings[-1]) == ("Ringkasan", "Pengesahan")
    assert file.paragraphs[0].style.name == "Title"
    assert "Ir. Contoh" in file.tables[-1].cell(1, 0).text
    assert file.element.xpath("//w:tblHeader")
    assert "DS" in file.element.xpath("//w:r[w:rPr/w:vertAlign/@w:val='subscript']/w:t/text()")
    assert len(file.element.xpath("//wp:docPr[@descr]")) == 4
    for picture in file.part.package.image_parts:
        assert Image.open(io.BytesIO(picture.blob)).convert("L").getextrema()[0] < 50  # not blank


def test_users_text_stays_text():
    typed = "</w:t>Ss & {page}\x0b\x00\uffff"
    building = hazard.read_building(CHECKED.with_name("office.toml"))
    storeys = [replace(storey, name="Ss <1>") for storey in building.storeys]
    building = replace(building, name="A & B", storeys=storeys)
    content = report_docx(OWN_SITE, project=typed, engineer=typed, building=building)
    text = " ".join(words_of(content))
    assert (text.count("</w:t>Ss & {page}"), "Ss <1>" in text) == (2, True)
    assert (
        "ESTIMATE" not in docx.Document(io.BytesIO(content)).sections[0].footer.paragraphs[0].text
    )


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_in_libreoffice_the_summary_is_one_page_and_every_page_has_the_mark(written, tmp_path):
    (tmp_path / "a.docx").write_bytes(written)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", "a.docx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=300)
    sheets = pypdfium2.PdfDocument(tmp_path / "a.pdf")
    pages = [sheet.get_textpage().get_text_bounded() for sheet in sheets]
    assert re.search(r"2\.\s*Data lokasi", pages[1])
    assert "Hasil utama" in pages[0]
    assert "Disetujui oleh" in pages[-1]
    for number, page in enumerate(pages, 1):
        assert "PERKIRAAN, bukan untuk desain akhir" in page
        assert f"Halaman {number} dari {len(pages)}" in page


def test_no_table_is_empty_which_word_would_refuse():
    storeys = [{"height_m": 3, "weight_kn": 900, "shear_kn": 20, "x": {}, "y": {}}]
    building = parse_building({"system": "SRPMM", "storeys": storeys})
    content = report_docx(hazard.lookup(ss=0.05, s1=0.02, site_class="SB"), building=building)
    assert "Verdict: passes." in " ".join(words_of(content))  # category A asks for nothing more
    assert all(len(table.rows) for table in docx.Document(io.BytesIO(content)).tables)

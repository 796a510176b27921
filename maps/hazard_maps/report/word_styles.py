"""An empty Word document with the report's page and named styles, which its user may change."""

from __future__ import annotations

from typing import Any, NamedTuple

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_TAB_ALIGNMENT
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from hazard.text import Language
from hazard_maps.report.document import MARGINS, PAGE_HEIGHT, PAGE_WIDTH, TEXT_WIDTH

INK, WARNING, MUTED, RULE, TINT = "14407A", "A61B1B", "555555", "D3D8DE", "EEF2F7"
TABLE_POINTS = 8
CELL_MARGIN = 1.3  # mm

_LOCALES = {"en": "en-GB", "id": "id-ID"}


class _Look(NamedTuple):
    """In points."""

    size: float
    before: float = 0
    after: float = 0
    colour: str = "111111"
    bold: bool = False


_PARAGRAPHS = {
    "Normal": _Look(9, 2, 2),
    "Title": _Look(16, 0, 2, INK, bold=True),
    "Subtitle": _Look(10, 0, 2),
    "Heading 1": _Look(11, 10, 3, INK, bold=True),
    "Heading 2": _Look(9, 8, 3, bold=True),
    "List Bullet": _Look(8.5, 1, 1),
    "Caption": _Look(7, 0, 4, MUTED),
    "Footer": _Look(7.5, colour=MUTED),
    "Note": _Look(7.5, 3, 2, MUTED),
    "Alert": _Look(9, 7, 7),
    "Pass": _Look(9, 7, 7),
    "Table Text": _Look(TABLE_POINTS, 1.2, 1.2),
    "Key Result": _Look(11, 0, 3, bold=True),
}
_BOXES = {"Alert": (WARNING, "FDF3F2"), "Pass": ("1B6B3A", "F1F8F3")}


def element(tag: str, *children: Any, **attributes: object) -> Any:
    """For what python-docx has no property for."""
    made = OxmlElement(f"w:{tag}", {qn(f"w:{key}"): str(v) for key, v in attributes.items()})
    made.extend(children)
    return made


def shading(colour: str) -> Any:
    return element("shd", val="clear", color="auto", fill=colour)


def borders(tag: str, sides: str, colour: str, eighths: int = 4, space: int = 0) -> Any:
    line = {"val": "single", "sz": eighths, "space": space, "color": colour}
    return element(tag, *(element(side, **line) for side in sides.split()))


def blank_document(language: Language) -> Document:
    file = docx.Document()
    [section] = file.sections
    section.page_width, section.page_height = Mm(PAGE_WIDTH), Mm(PAGE_HEIGHT)
    for side, margin in MARGINS.items():
        setattr(section, f"{side}_margin", Mm(margin))
    section.header_distance = section.footer_distance = Mm(8)
    for name, look in _PARAGRAPHS.items():
        _restyle(file, name, look)
    _number_headings(file)
    _add_table_styles(file)
    tabs = file.styles["Footer"].paragraph_format.tab_stops
    tabs.clear_all()
    tabs.add_tab_stop(Mm(TEXT_WIDTH / 2), WD_TAB_ALIGNMENT.CENTER)
    tabs.add_tab_stop(Mm(TEXT_WIDTH), WD_TAB_ALIGNMENT.RIGHT)
    for default in file.styles.element.xpath("w:docDefaults//w:lang"):
        default.set(qn("w:val"), _LOCALES[language])
    for mode in file.settings.element.xpath("//w:compatSetting[@w:name='compatibilityMode']"):
        mode.set(qn("w:val"), "15")  # or Word opens it as a file of an old version
    return file


def _restyle(file: Document, name: str, look: _Look) -> None:
    if name not in file.styles:
        file.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = file.styles["Normal"]
    style = file.styles[name]
    for inherited in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:contextualSpacing"):
        inherited.getparent().remove(inherited)
    font, form = style.font, style.paragraph_format
    font.name, font.size, font.bold = "Arial", Pt(look.size), look.bold
    font.color.rgb = RGBColor.from_string(look.colour)
    form.space_before, form.space_after, form.line_spacing = Pt(look.before), Pt(look.after), 1
    if name in _BOXES:
        line, fill = _BOXES[name]
        form.left_indent = form.right_indent = Pt(5)
        spacing = style.element.pPr.spacing
        spacing.addprevious(borders("pBdr", "top left bottom right", line, 8, space=4))
        spacing.addprevious(shading(fill))


def _number_headings(file: Document) -> None:
    """Word counts them itself, so they take their place in a document that they are pasted into."""
    heading, numbered = file.styles["Heading 1"], file.styles["List Number"].element.pPr
    [link] = file.part.numbering_part.element.xpath("//w:pStyle[@w:val='ListNumber']")
    link.set(qn("w:val"), heading.style_id)
    heading.element.pPr.get_or_add_numPr().get_or_add_numId().val = numbered.numPr.numId.val
    numbered.remove(numbered.numPr)


def _add_table_styles(file: Document) -> None:
    width = {"w": Mm(CELL_MARGIN).twips, "type": "dxa"}
    for name, lines in {
        "Report Table": borders("tblBorders", "bottom insideH", RULE),
        "Report Tiles": borders("tblBorders", "insideV", "FFFFFF", 12),
        "Report Signatures": borders("tblBorders", "top left bottom right insideV", "777777"),
    }.items():
        margins = element("tblCellMar", element("left", **width), element("right", **width))
        style = file.styles.add_style(name, WD_STYLE_TYPE.TABLE)
        style.element.append(element("tblPr", lines, margins))

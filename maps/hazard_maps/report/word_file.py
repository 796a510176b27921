"""A document as a Word file, with Word's own headings, tables, captions and page numbers."""

from __future__ import annotations

import datetime
import io
import re
from pathlib import Path

import matplotlib
import numpy as np
import resvg_py
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Mm, Pt, RGBColor
from docx.text.paragraph import Paragraph as WordParagraph

from hazard_maps.report.document import (
    PAGE_NUMBER,
    TEXT_WIDTH,
    Beside,
    Block,
    Bullets,
    Document,
    Heading,
    Paragraph,
    Picture,
    Table,
    Words,
    bold,
    warning,
)
from hazard_maps.report.typesetting import plain, runs
from hazard_maps.report.word_styles import (
    CELL_MARGIN,
    MUTED,
    TABLE_POINTS,
    TINT,
    WARNING,
    blank_document,
    element,
    shading,
)

_DOTS_PER_MM = 9
_LETTER_WIDTH = 0.54 * Pt(TABLE_POINTS).mm  # a little over the mean of Arial
_LONGEST_WORD = 24  # letters; a longer one may be broken
_LABEL_WIDTH = 38  # mm
_ROOM_TO_SIGN = Pt(40)
_STYLES = {"body": "Normal", "small": "Note", "alert": "Alert", "pass": "Pass"}
_TABLE_STYLES = {"tiles": "Tiles", "formulas": "Tiles", "signatures": "Signatures"}
_SWITCHES = {"bold": "bold", "italic": "italic", "sub": "subscript", "sup": "superscript"}
_COLOURS = {"muted": RGBColor.from_string(MUTED), "warning": RGBColor.from_string(WARNING)}


def as_docx(document: Document) -> bytes:
    writer = _Writer(document)
    writer.describe()
    writer.paragraph(document.title, "Title")
    for subtitle in document.subtitles:
        writer.paragraph(subtitle, "Subtitle")
    for block in document.blocks:
        writer.add(block)
    writer.footer()
    content = io.BytesIO()
    writer.file.save(content)
    return content.getvalue()


class _Writer:
    def __init__(self, document: Document) -> None:
        self.document, self.language = document, document.language
        self.file = blank_document(document.language)

    def describe(self) -> None:
        about = self.file.core_properties
        about.title = plain(self.document.title, self.language)[:255]
        about.author = about.last_modified_by = self.document.author
        about.comments = self.document.footer
        about.created = about.modified = datetime.datetime.now(datetime.UTC)

    def add(self, block: Block) -> None:
        match block:
            case Heading():
                if block.page == "same":
                    self.keep_with_the_next()
                heading = self.paragraph(block.words, f"Heading {block.level}")
                heading.paragraph_format.page_break_before = block.page == "new" or None
            case Paragraph():
                self.paragraph(block.words, _STYLES[block.look])
            case Bullets():
                for item in block.items:
                    self.paragraph(item, "List Bullet")
            case Table():
                self.table(block)
            case Picture():
                self.picture(block)
            case Beside():
                self.table(block.table)
                self.picture(block.picture)

    def paragraph(self, words: Words, style: str) -> WordParagraph:
        return self.fill(self.file.add_paragraph(), words, style)

    def fill(self, paragraph: WordParagraph, words: Words, style: str) -> WordParagraph:
        # By its id: to look a style up by name takes longer than all the rest.
        paragraph._p.style = style.replace(" ", "")
        for text, styles in runs(words, self.language):
            font = paragraph.add_run(text).font
            for name in styles:
                if name in _COLOURS:
                    font.color.rgb = _COLOURS[name]
                else:
                    setattr(font, _SWITCHES[name], True)
        return paragraph

    def table(self, table: Table) -> None:
        look, has_header = table.look, bool(table.header)
        header = [bold(cell) if look in ("data", "formulas") else cell for cell in table.header]
        rows, widths = [*[header] * has_header, *table.rows], self.column_widths(table)
        self.keep_with_the_next()
        style = f"Report {_TABLE_STYLES.get(look, 'Table')}"
        grid = self.file.add_table(0, len(widths), style)
        grid.autofit = False
        for column, width in zip(grid.columns, widths, strict=True):
            column.width = Mm(width)
        for number, cells in enumerate(rows):
            row, is_header = grid.add_row(), has_header and number == 0
            marks = ["cantSplit", *["tblHeader"] * is_header]
            row._tr.get_or_add_trPr().extend(map(element, marks))
            stays_with_next = (table.is_short or number < 2) and number < len(rows) - 1
            for column, (cell, words) in enumerate(zip(row.cells, cells, strict=True)):
                is_key = look == "tiles" and not is_header
                text = self.fill(
                    cell.paragraphs[0], words, "Key Result" if is_key else "Table Text"
                )
                if stays_with_next or look == "signatures":
                    text.paragraph_format.keep_with_next = True
                if look == "signatures" and is_header:
                    text.paragraph_format.space_after = _ROOM_TO_SIGN
                if look in ("tiles", "formulas") or (is_header and look == "data"):
                    cell._tc.get_or_add_tcPr().append(shading(TINT))
                if look == "tiles":
                    text.alignment = WD_ALIGN_PARAGRAPH.CENTER
                elif column in table.numeric:
                    text.alignment = WD_ALIGN_PARAGRAPH.RIGHT

    def keep_with_the_next(self) -> None:
        """For the last line so far. After a table it adds one, or Word would join two tables."""
        before = self.file.element.body.sectPr.getprevious()
        if before.tag.endswith("}tbl"):
            self.file.add_paragraph().paragraph_format.line_spacing = Pt(2)
            before = before.getnext()
        before.get_or_add_pPr().keepNext_val = True

    def column_widths(self, table: Table) -> list[float]:
        """In mm, as a browser shares them: the longest word first, and the rest by need."""
        rows = [row for row in (table.header, *table.rows) if row]
        if table.look == "facts":
            return [_LABEL_WIDTH, TEXT_WIDTH - _LABEL_WIDTH]
        if table.look == "signatures":
            return [TEXT_WIDTH / len(rows[0])] * len(rows[0])
        columns = [[plain(cell, self.language) for cell in c] for c in zip(*rows, strict=True)]
        whole = np.array([max(map(len, cells)) for cells in columns])
        words = [max(map(len, " ".join(cells).split()), default=0) for cells in columns]
        # A value is not parted from its unit.
        letters = np.where(whole <= _LONGEST_WORD * 2 / 3, whole, np.minimum(words, _LONGEST_WORD))
        wanted = np.minimum(whole, 2 * _LONGEST_WORD)  # a few long cells may wrap
        least, most = ((count + 1) * _LETTER_WIDTH + 2 * CELL_MARGIN for count in (letters, wanted))
        share = np.clip((TEXT_WIDTH - least.sum()) / max((most - least).sum(), 1), 0, 1)
        widths = least + share * (most - least)
        return list(map(float, widths * TEXT_WIDTH / widths.sum()))

    def picture(self, picture: Picture) -> None:
        holder = self.file.add_paragraph()
        shape = holder.add_run().add_picture(io.BytesIO(_png(picture)), Mm(picture.width))
        shape._inline.docPr.set("descr", plain(picture.name, self.language))
        shape._inline.attrib.update({"distL": "0", "distR": "0"})  # or it overhangs the margin
        holder.paragraph_format.space_before = Pt(5)
        holder.alignment = WD_ALIGN_PARAGRAPH.CENTER
        if picture.caption:
            holder.paragraph_format.keep_with_next = True
            self.paragraph(picture.caption, "Caption").alignment = WD_ALIGN_PARAGRAPH.CENTER

    def footer(self) -> None:
        [line] = self.file.sections[0].footer.paragraphs
        for words in (self.document.footer, warning(bold(self.document.mark or ""))):
            self.fill(line, words, "Footer").add_run().add_tab()
        fields = {"{page}": "PAGE", "{pages}": "NUMPAGES"}
        for part in filter(None, re.split(r"(\{\w+\})", PAGE_NUMBER.say(self.language))):
            run = line.add_run("1" if part in fields else part)
            if part in fields:
                line._p.append(element("fldSimple", run._r, instr=fields[part]))


def _png(picture: Picture) -> bytes:
    """Set in the font that Matplotlib brings, because a server may have none."""
    fonts = Path(matplotlib.get_data_path(), "fonts", "ttf").glob("DejaVuSans*.ttf")
    drawn = resvg_py.svg_to_bytes(
        svg_string=picture.svg.decode(),
        width=round(picture.width * _DOTS_PER_MM),
        background="white",
        dpi=96,
        skip_system_fonts=True,
        font_files=sorted(map(str, fonts)),
        sans_serif_family="DejaVu Sans",
    )
    return bytes(drawn)

"""Sets a report's blocks in a Word file, one at a time."""

import re
from collections.abc import Sequence
from io import BytesIO
from typing import Any

from docx.enum.text import WD_ALIGN_PARAGRAPH

from exhibits.kinds import KeyFigures
from export.report import word_styles as styles
from export.report.blocks import Block, Framed, Heading, Paragraph, Terms
from export.report.charts import Sheet
from export.report.grids import Grid
from export.report.pictures import NOT_DRAWN

PARAGRAPH_STYLES = {
    "title": "Title",
    "subtitle": "Subtitle",
    "finding": "Finding",
    "warning": "Warning",
    "body": "Normal",
}
TERM_WIDTHS = (0.24, 0.76)
FIGURES_IN_A_ROW = 5
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def _legal(text: str) -> str:
    return _NOT_XML.sub(" ", text)


class Writer:
    def __init__(self, title: str, footer: str, pictures: dict[Sheet, bytes]) -> None:
        self.file = styles.blank_file(_legal(title), footer)
        self._pictures = pictures
        # python-docx searches all styles for each paragraph, which takes seconds over a table's cells.
        self._style_ids = {style.name: style.style_id for style in self.file.styles}

    def add(self, block: Block) -> None:
        match block:
            case Heading():
                heading = self._paragraph(block.text, f"Heading {block.level}")
                heading.paragraph_format.page_break_before = block.new_page or None
            case Paragraph():
                paragraph = self._paragraph(block.text, PARAGRAPH_STYLES[block.style])
                paragraph.paragraph_format.keep_with_next = block.style == "body" or None
            case Terms():
                self._terms(block)
            case KeyFigures():
                self._key_figures(block)
            case Framed():
                self._framed(block)

    def _paragraph(self, text: str, style: str) -> Any:
        return self._fill(self.file.add_paragraph(), text, style)

    def _fill(self, paragraph: Any, text: str, style: str) -> Any:
        paragraph._p.style = self._style_ids[style]
        paragraph.add_run(_legal(text))
        return paragraph

    def _table(self, n_rows: int, widths: Sequence[float]) -> list[Sequence[Any]]:
        """The cells of a new table, row by row."""
        table = self.file.add_table(n_rows, len(widths), styles.TABLE)
        table.autofit = False
        for column, share in zip(table.columns, widths, strict=True):
            column.width = int(styles.TEXT_WIDTH * share)
        rows = []
        for row in table.rows:
            styles.mark_row(row._tr, "cantSplit")
            rows.append(row.cells)
            for cell, share in zip(rows[-1], widths, strict=True):
                cell.width = int(styles.TEXT_WIDTH * share)
        return rows

    def _terms(self, terms: Terms) -> None:
        pair_styles = ("Table Heading", "Table Text") if terms.small else ("Question", "Answer")
        for cells, pair in zip(self._table(len(terms.pairs), TERM_WIDTHS), terms.pairs, strict=True):
            for cell, text, style in zip(cells, pair, pair_styles, strict=True):
                self._fill(cell.paragraphs[0], text, style)
        self._paragraph("", "Source")

    def _key_figures(self, block: KeyFigures) -> None:
        n_rows = -(-len(block.figures) // FIGURES_IN_A_ROW)
        n_columns = -(-len(block.figures) // n_rows)
        cells = [cell for row in self._table(n_rows, [1 / n_columns] * n_columns) for cell in row]
        for cell, figure in zip(cells, block.figures, strict=False):
            styles.shade(cell._tc.get_or_add_tcPr(), styles.WASH)
            self._fill(cell.paragraphs[0], figure.label, "Source")
            self._fill(cell.add_paragraph(), figure.value, "Key Figure")
            self._fill(cell.add_paragraph(), figure.detail, "Source")
        self._paragraph("", "Source")

    def _framed(self, block: Framed) -> None:
        self._paragraph(block.title, "Caption")
        if block.units:
            self._paragraph(block.units, "Source").paragraph_format.keep_with_next = True
        if isinstance(block.content, Grid):
            self._grid(block.content, keep_with_next=bool(block.source))
        elif block.content in self._pictures:
            self._picture(block, self._pictures[block.content])
        else:
            self._paragraph(NOT_DRAWN, "Warning")
        if block.caption:
            self._paragraph(block.caption, "Source").paragraph_format.keep_with_next = True
        if block.source:
            self._paragraph(block.source, "Source")

    def _picture(self, block: Framed, picture: bytes) -> None:
        paragraph = self._paragraph("", "Source")
        paragraph.paragraph_format.keep_with_next = bool(block.source)
        shape = paragraph.add_run().add_picture(BytesIO(picture), width=styles.TEXT_WIDTH)
        shape._inline.attrib.update(dict.fromkeys(("distT", "distB", "distL", "distR"), "0"))
        shape._inline.docPr.set("descr", _legal(block.title))

    def _grid(self, grid: Grid, keep_with_next: bool) -> None:
        rows = self._table(1 + len(grid.rows), grid.widths)
        styles.mark_row(rows[0][0]._tc.getparent(), "tblHeader")
        for cells, texts, marked in zip(
            rows, [grid.headings, *grid.rows], [False, *grid.highlighted], strict=True
        ):
            style = "Table Heading" if cells is rows[0] else "Table Text"
            for cell, text, is_text in zip(cells, texts, grid.is_text, strict=True):
                paragraph = self._fill(cell.paragraphs[0], text, style)
                paragraph.paragraph_format.keep_with_next = keep_with_next or cells is not rows[-1]
                paragraph.alignment = None if is_text else WD_ALIGN_PARAGRAPH.RIGHT
                if is_text and cell is not cells[0]:
                    paragraph.paragraph_format.left_indent = styles.TEXT_INDENT
                if marked:
                    styles.shade(cell._tc.get_or_add_tcPr(), styles.CREAM)

"""A report as a Word file to edit: real headings, styles and tables, with the charts as pictures."""

from io import BytesIO

from analytics.progress import Progress
from export.report.blocks import Block, blocks_of
from export.report.document import Document
from export.report.pictures import draw_charts


def write_word(document: Document, progress: Progress) -> bytes:
    return word_of(document.title, document.footer, blocks_of(document), progress)


def word_of(title: str, footer: str, blocks: list[Block], progress: Progress) -> bytes:
    from export.report.word_writer import Writer  # python-docx is slow to import

    writer = Writer(title, footer, draw_charts(blocks, "png", progress))
    progress(1, "Setting the pages")
    for block in blocks:
        writer.add(block)
    file = BytesIO()
    writer.file.save(file)
    return file.getvalue()

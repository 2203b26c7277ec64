"""One pack of oddly named banks, in each format."""

import re

import docx
import openpyxl
import pypdf
import pytest

import sibrank
from tests.reports.reading import Page, cells_of, text_of

KINDS = ("html", "xlsx", "pdf", "docx")


@pytest.fixture(scope="module")
def pack(odd_banks, tmp_path_factory, request):
    folder = tmp_path_factory.mktemp("packs")

    def written(kind):
        path = folder / f"pack.{kind}"
        if kind in ("pdf", "docx"):
            request.getfixturevalue("chromium")
        if not path.exists():
            sibrank.report(path, odd_banks, sections="intervals,network,buckets", draws=100, seed=41)
        return path

    return written


@pytest.mark.parametrize("kind", KINDS)
def test_names_stay_text(pack, kind, odd_names):
    text = text_of(pack(kind))
    assert [name for name in odd_names if name not in text] == []
    assert "&lt;" not in text


@pytest.mark.parametrize("kind", KINDS)
def test_it_opens_with_the_findings_and_ends_with_the_record(pack, kind, odd_banks):
    text, result = text_of(pack(kind)), sibrank.run("network", odd_banks)
    opening, closing = text.split("Data hash")
    assert re.search(r"among 6 banks from", opening[:2500])
    assert result.finding[:40] in opening
    assert "It needs regulatory indicators, which these data lack." in text
    for words in (odd_banks.fingerprint, "Seed 41", "Draws: 100", f"sibrank {sibrank.__version__}"):
        assert words in closing
    assert all(note.text[:30] in text for note in result.notes)
    assert "imulated data" not in text


@pytest.mark.parametrize("kind", ["html", "pdf", "docx"])
def test_paper_has_no_raw_names_long_numbers_or_mouse(pack, kind, odd_banks):
    text = text_of(pack(kind)).replace(odd_banks.fingerprint, "")
    assert re.findall(r"\b[a-z]+_[a-z_]+\b|\d{8,}|\bnan\b|[Cc]lick", text) == []


def test_the_web_page_holds_its_charts_and_asks_for_nothing(pack):
    page = Page(pack("html"))
    addresses = [value for _, given in page.tags for name, value in given.items() if name in ("src", "href")]
    assert addresses == ["data:,"]
    assert [tag for tag, _ in page.tags if tag in ("b", "script")] == ["script", "script"]
    assert len(page.figures) == text_of(pack("html")).count("Chart ") >= 2


def test_the_pdfs_charts_are_vectors_with_the_names_as_text(pack, odd_names):
    pages = pypdf.PdfReader(pack("pdf")).pages
    chart = next(text for page in pages if "Chart 1." in (text := page.extract_text()))
    chart = chart.partition("Chart 1.")[2].partition("Source:")[0]
    assert [name for name in odd_names if name not in chart] == []
    assert [image for page in pages for image in page.images.keys()] == []  # noqa: SIM118


def test_the_word_file_has_real_headings_tables_and_pictures(pack, odd_names):
    file = docx.Document(pack("docx"))
    headings = [each.text for each in file.paragraphs if each.style.name == "Heading 1"]
    ranking = next(table for table in file.tables if table.cell(0, 0).text == "Rank")
    assert headings[0] == "Findings"
    assert "2. If a bank fails, who is hit?" in headings
    assert {cell.text for cell in ranking.columns[1].cells[1:]} == set(odd_names)
    assert len(file.inline_shapes) == len(Page(pack("html")).figures)


def test_the_workbook_has_exact_numbers_and_no_formula(pack, odd_banks):
    book = openpyxl.load_workbook(pack("xlsx"))
    sheet = next(sheet for sheet in book if sheet["A1"].value == "Every bank's interval and rank range")
    expected = sibrank.run("intervals", odd_banks, measure="mes_filtered", over="date", draws=100, seed=41)[
        "intervals"
    ]
    column = [cell.value for cell in sheet[4]].index("Filtered MES")
    written = {row[1]: row[column] for row in sheet.iter_rows(min_row=5, values_only=True)}
    assert written == pytest.approx(dict(zip(expected["bank"], expected["estimate"], strict=True)), rel=1e-14)
    assert [cell.value for cell in cells_of(pack("xlsx")) if cell.data_type == "f"] == []
    links = [row[1].hyperlink.location for row in book["Contents"]]
    assert links == [f"'{name}'!A1" for name in book.sheetnames[2:-2]]


def test_a_bank_sheet_with_every_kind_of_data_takes_two_pages(demo, chromium, tmp_path):
    dataset = demo.only(["Noldovar Group", *demo.table("prices").columns[:14]]).between("2014-01-01")
    sibrank.report(tmp_path / "sheet.pdf", dataset, bank="Noldovar Group", draws=100)
    assert len(pypdf.PdfReader(tmp_path / "sheet.pdf").pages) == 2
    assert "Chart 4." in text_of(tmp_path / "sheet.pdf")

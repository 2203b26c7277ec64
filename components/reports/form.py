"""What the reader chooses on the Reports page, and the work that such an address asks for."""

from contextlib import suppress

from dash import dcc, html
from dash.development.base_component import Component

from analytics import catalog
from analytics.catalog import Task
from analytics.errors import InputError, unknown
from components.address import Query
from components.controls import control_id, dropdown, labelled
from components.reports.job import report_task
from export.report import FORMATS
from export.report.order import TOP_RANKED, checked_order
from export.report.pictures import find_browser
from export.report.sections import DEFAULT_SECTIONS, SECTIONS
from server import datasets

KINDS = {"pack": "Committee pack", "bank": "One-bank sheet"}
INTRODUCTIONS = {
    "pack": "A paper that opens with the findings, and then gives each section's main charts and tables.",
    "bank": "One bank across all the methods, as on its own page.",
}
SCOPE = " It uses the data set, bank list and dates above, and each analysis's default settings."
FORMAT_HELP = (
    "PDF to circulate, Word to edit, a web page whose charts answer to the mouse, or a workbook with every "
    "table in full."
)


def kind_of(query: Query) -> str:
    kind = query.get("view") or "pack"
    if kind not in KINDS:
        raise unknown("view", kind, KINDS)
    return kind


def task_of(query: Query) -> Task:
    dataset = datasets.select(query)
    chosen_format = query.get("format") or _default_format()
    if chosen_format not in FORMATS:
        raise unknown("report format", chosen_format, FORMATS)
    if kind_of(query) == "bank":
        return report_task(dataset, chosen_format, None, query.get("bank", TOP_RANKED))
    asked = checked_order(query.get("sections")).sections
    # In the order of the boxes, not in that of the ticking.
    sections = ",".join(name for name, section in SECTIONS.items() if section in asked)
    return report_task(dataset, chosen_format, sections, None)


def form(query: Query) -> list[Component]:
    kind, default = kind_of(query), _default_format()
    formats = {name: f"{each.label} (.{name})" for name, each in FORMATS.items()}
    menu = dropdown("format", formats, default, query.get("format", default))
    fields = [
        *([_bank_menu(query)] if kind == "bank" else []),
        labelled("Format", FORMAT_HELP, menu),
        html.Button("Build the report", id="build-report", className="button primary"),
    ]
    return [
        html.P(INTRODUCTIONS[kind] + SCOPE),
        *([_section_boxes(query)] if kind == "pack" else []),
        html.Div(fields, className="toolbar"),
    ]


def _default_format() -> str:
    return "pdf" if find_browser() else "html"


def _section_boxes(query: Query) -> Component:
    usual = ",".join(DEFAULT_SECTIONS)
    ticked = query.get("sections", usual)
    boxes = dcc.Checklist(
        id=control_id("sections", usual),
        options=[{"label": section.question, "value": name} for name, section in SECTIONS.items()],
        value=list(SECTIONS) if ticked == "all" else ticked.split(","),
        className="section-boxes",
    )
    return html.Fieldset([html.Legend("Sections"), boxes])


def _bank_menu(query: Query) -> Component:
    banks: dict[str, str] = {}
    with suppress(InputError):  # The result area names the cause.
        banks = catalog.find("bank").settings.options(datasets.select(query))["bank"]
    menu = dropdown("bank", banks, TOP_RANKED, query.get("bank", TOP_RANKED))
    return labelled("Bank", "The bank that the sheet is about.", menu, width="wide")

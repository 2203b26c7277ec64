"""Runs an analyst's own outline. An item that the data no longer allow is left out with its reason."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from analytics.as_of import with_usual_end
from analytics.dataset import Dataset
from analytics.errors import InputError
from analytics.progress import Progress, stage
from analytics.result import distinct
from exhibits.formats import source_line, titled_year_end
from exhibits.kinds import Table, Text, View
from export.report.compose import reason_for, subtitle
from export.report.document import Chapter, Document, Passage
from export.report.outline import Item, Outline
from export.report.record import record, settings_in_words
from export.report.saved_exhibit import exhibit_of, query_of

FindView = Callable[[str, Mapping[str, str], Dataset], tuple[View, Mapping[str, str]]]
"""From a page's path, its query and the data, the view there and the query as it reads it."""
UNTITLED = "Report"


def compose_own(dataset: Dataset, outline: Outline, find_view: FindView, progress: Progress) -> Document:
    if not outline.items:
        raise InputError("This report is empty. Choose 'Add to report' on any chart or table.")
    chapters: list[tuple[str, list[Passage]]] = [("", [])]
    left_out = []
    seeds: set[int] = set()
    for done, item in enumerate(outline.items):
        if not item.page:
            chapters += [(item.title, [])] * bool(item.title)
            paragraphs = [Text(line, "own") for line in item.text.splitlines() if line.strip()]
            chapters[-1][1].append(Passage("", "", paragraphs, [], "", [], []))
            continue
        try:
            step = stage(progress, done / len(outline.items), (done + 1) / len(outline.items))
            passage, seed = _passage(dataset, item, find_view, step)
        except Exception as error:
            left_out.append((item.title, reason_for(error)))
            continue
        said = {note.text for _, passages in chapters for each in passages for note in each.notes} | {
            note.text for note in dataset.notes
        }
        chapters[-1][1].append(
            replace(passage, notes=[note for note in passage.notes if note.text not in said])
        )
        seeds |= set() if seed is None else {seed}
    dataset = with_usual_end(dataset)
    return Document(
        title=outline.title or UNTITLED,
        subtitle=subtitle(f"By {outline.author}" if outline.author else "Report", dataset),
        simulated=dataset.simulated,
        chapters=[Chapter(title, passages) for title, passages in chapters if passages],
        left_out=left_out,
        record=record(dataset, seeds),
        data_notes=dataset.notes,
        classification=outline.classification,
        layout="own",
    )


def _passage(
    dataset: Dataset, item: Item, find_view: FindView, progress: Progress
) -> tuple[Passage, int | None]:
    view, query = find_view(item.page, query_of(item, dataset), dataset)
    task = view.task(dataset, view.settings_in(query))
    result = task.run(progress)
    exhibit = exhibit_of(item, view, result, query)
    tables = [exhibit] if isinstance(exhibit, Table) else []
    source = source_line(result.provenance, titled_year_end(exhibit.title))
    settings = settings_in_words(task.settings, task.dataset)
    passage = Passage(exhibit.title, "", [exhibit], tables, source, distinct(result.notes), settings)
    return passage, result.provenance.settings.get("seed")

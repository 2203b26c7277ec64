"""Runs a report's analyses and gathers their views. What fails is left out with its reason."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, field

from analytics import catalog
from analytics.as_of import with_usual_end
from analytics.dataset import Dataset
from analytics.errors import InputError, MissingTableError
from analytics.progress import Progress, silent
from analytics.result import Result
from analytics.wording import long_date
from exhibits.formats import source_line
from exhibits.kinds import Chart, KeyFigures, Table, flattened
from export.report.document import Chapter, Document, Passage, Shown
from export.report.order import Order
from export.report.record import record, settings_in_words
from export.report.sections import Part, Section
from export.report.synthesis import synthesis

PACK_TITLE = "Which banks are systemically important?"

log = logging.getLogger(__name__)


def compose(dataset: Dataset, order: Order, progress: Progress = silent) -> Document:
    composer = _Composer(dataset, order, progress, said={note.text for note in with_usual_end(dataset).notes})
    chapters = [chapter for chapter in map(composer.chapter, order.sections) if chapter.passages]
    is_sheet = order.bank is not None
    if not chapters:
        reasons = " ".join(dict.fromkeys(reason for _, reason in composer.left_out))
        raise InputError(reasons if is_sheet else f"These data support none of the sections. {reasons}")
    dataset = with_usual_end(dataset)
    return Document(
        title=composer.bank if is_sheet else PACK_TITLE,
        subtitle=subtitle("One-bank sheet" if is_sheet else "Committee pack", dataset),
        simulated=dataset.simulated,
        chapters=chapters,
        left_out=composer.left_out,
        record=record(dataset, composer.seeds),
        data_notes=dataset.notes,
        synthesis=synthesis(composer.overview) if composer.overview and len(chapters) > 1 else (),
        layout="sheet" if is_sheet else "pack",
    )


def subtitle(kind: str, dataset: Dataset) -> str:
    as_of = "" if dataset.as_of is None else f", as of {long_date(dataset.as_of)}"
    return f"{kind}{as_of}. Data: {dataset.name}."


@dataclass
class _Composer:
    dataset: Dataset
    order: Order
    progress: Progress
    said: set[str]
    left_out: list[tuple[str, str]] = field(default_factory=list)
    seeds: set[int] = field(default_factory=set)
    done: int = 0
    bank: str = ""
    """The one that a sheet turned out to be about."""
    overview: Result | None = None

    def chapter(self, section: Section) -> Chapter:
        passages = []
        for part in (part for part in section.parts if part.applies(self.dataset)):
            try:
                passages.append(self._passage(section, part))
            except Exception as error:
                self.left_out.append((part.label, reason_for(error)))
            self.done += 1
        return Chapter(section.question, passages)

    def _year(self, part: Part) -> str:
        """The year that a view of scores shows, if the reader has named one. Otherwise its own default."""
        return (
            str(self.order.settings.get("year", ""))
            if "indicators" in catalog.find(part.view.analysis).needs
            else ""
        )

    def _passage(self, section: Section, part: Part) -> Passage:
        total = sum(len(each.parts) for each in self.order.sections)

        def progress(fraction: float, message: str) -> None:
            self.progress((self.done + fraction) / total, ". ".join(filter(None, (part.label, message))))

        progress(0, "")
        task = part.view.task(self.dataset, self.order.settings_of(section, part))
        result = task.run(progress)
        self.bank = result.facts.get("bank", "")
        self.overview = result if part.view.analysis == "overview" else self.overview
        chosen = part.view.chosen(result, {"year": self._year(part)})
        exhibits = list(flattened(part.view.exhibits(result, chosen)))
        passage = Passage(
            label=part.label,
            finding=part.view.headline(result, chosen),
            exhibits=_main_exhibits(exhibits, part),
            tables=[each for each in exhibits if isinstance(each, Table) and not each.frame.empty],
            source=source_line(result.provenance, chosen.get("year", "")),
            notes=[note for note in result.notes if note.text not in self.said],
            settings=settings_in_words(task.settings, task.dataset),
        )
        self.said.update(note.text for note in result.notes)
        if (seed := result.provenance.settings.get("seed")) is not None:
            self.seeds.add(seed)
        return passage


def _main_exhibits(exhibits: Sequence[Shown], part: Part) -> list[Shown]:
    if part.titles is None:
        return list(exhibits)
    return [
        exhibit
        for exhibit in exhibits
        if (isinstance(exhibit, KeyFigures) and exhibit is exhibits[0])
        or (isinstance(exhibit, Chart | Table) and any(words in exhibit.title for words in part.titles))
        or getattr(exhibit, "style", "") == "warning"
    ]


def reason_for(error: Exception) -> str:
    if isinstance(error, MissingTableError):
        return error.for_readers("It")
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, MemoryError):
        return "There was not enough memory. Choose fewer banks or a shorter span."
    log.error("A part of the report failed", exc_info=error)
    return f"A fault in sibrank stopped it ({type(error).__name__}: {error})."

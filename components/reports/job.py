"""A report in the form of an analysis, so that the queue, the workers and the cache serve it too."""

import functools
import re
from dataclasses import dataclass
from pathlib import Path

from analytics.catalog import Analysis, Task
from analytics.dataset import Dataset
from analytics.fingerprint import fingerprint
from analytics.progress import Progress
from analytics.result import Result
from analytics.settings import Settings
from export import report
from export.report.document import Pairs
from export.report.order import Order, checked_order
from server.cache import source_hash

ANALYSIS = Analysis("report", "A report as a file", __name__, needs=())


class ReportSettings(Settings):
    format: str
    sections: str | None
    bank: str | None
    edition: str
    """A hash of what a report prints, but the key of a result leaves out."""

    @property
    def order(self) -> Order:
        return checked_order(self.sections, self.bank)


SETTINGS = ReportSettings


@dataclass(frozen=True)
class ReportFile:
    name: str
    content: bytes
    findings: Pairs
    left_out: Pairs


def report_task(dataset: Dataset, kind: str, sections: str | None, bank: str | None) -> Task:
    edition = fingerprint(dataset.name, dataset.simulated, dataset.notes, _layout_version())
    settings = ReportSettings(format=kind, sections=sections, bank=bank, edition=edition)
    return Task(ANALYSIS, dataset, settings)


def built(task: Task) -> ReportFile | None:
    result = task.cached()
    return None if result is None else result.facts["file"]


def run(dataset: Dataset, settings: ReportSettings, progress: Progress) -> Result:
    document, content = report.build(dataset, settings.order, settings.format, progress)
    day = "" if dataset.as_of is None else f"{dataset.as_of:%Y-%m-%d}"
    subject = "committee pack" if settings.bank is None else document.title
    words = f"{subject} {day}{' simulated' * dataset.simulated}"
    name = re.sub(r"\W+", "-", words.lower()).strip("-")
    file = ReportFile(f"{name}.{settings.format}", content, document.findings, document.left_out)
    return Result({}, facts={"file": file})


@functools.cache
def _layout_version() -> str:
    return source_hash(Path(report.__file__).parents[1], salt=source_hash(Path(__file__).parents[1]))

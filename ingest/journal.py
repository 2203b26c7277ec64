"""What the readers noticed on the way."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from analytics.result import Note
from ingest.notes import Case, DatedNote, banks_of

Level = Literal["info", "warning"]
_SEE_THE_REPORT = " The data report"
_KINDS = {
    "money": ("currency", "no exchange rate", "ECB rates"),
    "balance sheets": ("stale caps", "leverage", "unit breaks", "inferred units"),
    "prices": ("stale prices", "splits", "same series", "returns", "market"),
    "exposures": ("exposures", "direction", "repeated exposures", "inferred interbank units"),
}
_ABOUT = {kind: about for about, kinds in _KINDS.items() for kind in kinds}
"""The part of the data that each kind of finding bears on, so that other results need not carry it."""


@dataclass(frozen=True)
class Finding:
    """One line of the data report, and the `note` that it puts on every result, if any."""

    kind: str
    text: str
    level: Level = "info"
    banks: tuple[str, ...] = ()
    note: Note | None = None


@dataclass
class Journal:
    """With `on_results`, a finding's text is also a note. Its `detail` is for the data report alone.

    Options and dates belong in the detail: a result's reader may have no command line, or an earlier end.
    """

    findings: list[Finding] = field(default_factory=list)

    def info(
        self, kind: str, text: str, banks: Iterable[str] = (), *, on_results: bool = False, detail: str = ""
    ) -> None:
        self._enter(kind, Note(text, "info", tuple(banks)), on_results, detail)

    def warn(
        self, kind: str, text: str, banks: Iterable[str] = (), *, on_results: bool = False, detail: str = ""
    ) -> None:
        self._enter(kind, Note(text, "warning", tuple(banks)), on_results, detail)

    def warn_of_cases(self, kind: str, text: str, cases: Sequence[Case]) -> None:
        """A warning on the results that reach any of the cases. `text` holds `cases_in_words(cases)`."""
        self._enter(kind, DatedNote(text, "warning", banks_of(cases), tuple(cases)), True, "")

    def _enter(self, kind: str, note: Note, on_results: bool, detail: str) -> None:
        note = replace(note, about=_ABOUT.get(kind, ""))
        text = f"{note.text} {detail}".rstrip()
        finding = Finding(kind, text, note.level, note.banks, note if on_results else None)
        if finding not in self.findings:
            self.findings.append(finding)

    def notes(self) -> list[Note]:
        """One note for each kind of finding that bears on results. Dated ones are never merged."""
        groups: dict[object, list[Finding]] = {}
        for finding in self.findings:
            if finding.note:
                key = finding.note if isinstance(finding.note, DatedNote) else finding.kind
                groups.setdefault(key, []).append(finding)
        return [_as_note(alike) for alike in groups.values()]


def _as_note(alike: list[Finding]) -> Note:
    first, *others = sorted(alike, key=lambda finding: finding.level != "warning")
    assert first.note is not None
    text = first.note.text
    if others:
        text += f"{_SEE_THE_REPORT} has {len(others)} more of this kind."
    elif first.level == "warning" and first.text != text:
        text += f"{_SEE_THE_REPORT} says more."
    return replace(first.note, text=text, banks=tuple(dict.fromkeys(b for each in alike for b in each.banks)))


def without_pointer(text: str) -> str:
    """A note's text as its finding opens, without the sentence that points to the data report."""
    return text.partition(_SEE_THE_REPORT)[0]


def with_notes(findings: Sequence[Finding], notes: Iterable[Note]) -> tuple[Finding, ...]:
    """The findings, and those of a data set's notes that say something else."""
    further = [
        Finding("data set", note.text, note.level, note.banks)
        for note in notes
        if not any(each.text.startswith(without_pointer(note.text)) for each in findings)
    ]
    return (*findings, *further)

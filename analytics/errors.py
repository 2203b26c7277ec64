"""Errors that the user can put right. Their messages name the cause and the remedy."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """The data or the settings do not allow what was asked."""


class MissingTableError(InputError):
    """The data set lacks a table that the analysis needs. `lacking` is that table as a reader knows it."""

    def __init__(self, message: str, lacking: str = "") -> None:
        super().__init__(message)
        self.lacking = lacking

    def for_readers(self, subject: str) -> str:
        """For a page or a report, whose readers do not know the tables' names."""
        return f"{subject} needs {self.lacking}, which these data lack." if self.lacking else str(self)


def unknown(kind: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a name that is none of `known`, with the nearest one suggested."""
    choices = list(known)
    nearest = get_close_matches(name, choices, n=1) or get_close_matches(name.lower(), choices, n=1)
    hint = f" Did you mean '{nearest[0]}'?" if nearest else ""
    listed = ", ".join(choices[:40]) + (", ..." if len(choices) > 40 else "")
    return InputError(f"Unknown {kind} '{name}'.{hint} Choose from: {listed or 'none in this data set'}.")

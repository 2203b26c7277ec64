"""What a reader must know about the official buckets that a result shows."""

from collections.abc import Iterable

from analytics.dataset import Dataset
from analytics.result import Note
from analytics.wording import spans


def list_notes(dataset: Dataset, list_years: Iterable[int]) -> list[Note]:
    """Where the official lists of these years come from, and how to override them."""
    has_own = dataset.has("banks") and dataset.table("banks").reindex(columns=["bucket"]).notna().any(
        axis=None
    )
    notes = []
    if dataset.has("official_lists"):
        shipped = dataset.table("official_lists").reindex(columns=["year", "derived"], fill_value=False)
        used = shipped[shipped["year"].isin(list(list_years))]
        derived = used.loc[used["derived"], "year"]
        if len(used):
            text = "The official buckets are the FSB's lists, model-compiled from secondary sources. "
            if len(derived):
                text += f"For {spans(derived)} they are derived from reported changes, not seen whole. "
            notes.append(Note(text + "To override them, add a banks table with a 'bucket' column."))
    if has_own and not dataset.simulated:
        notes.append(Note("Where your banks table gives a bucket, it is shown as the official one."))
    return notes

"""Data sets with equal numbers share cached work, but never a name or a note."""

from dataclasses import replace

import pytest

from analytics import catalog
from analytics.result import Note
from components.panel import _screen
from ingest.notes import Case, DatedNote
from pages.router import find_view
from server import datasets

PRIVATE = Note("A remark on the first data set alone.", "warning")


@pytest.fixture(scope="module")
def small(demo):
    return demo.only(demo.returns.columns[:6]).between("2016-01-01")


@pytest.fixture
def serve():
    yield datasets.serve_dataset
    datasets.serve_dataset(None)


@pytest.mark.parametrize("analysis", ["overview", "bank", "buckets", "concordance"])
def test_a_note_stays_with_its_data_set(small, analysis):
    settings = {} if analysis == "concordance" else {"draws": 40}
    first = catalog.run(analysis, replace(small, notes=(PRIVATE,)), settings)
    second = catalog.run(analysis, small, settings)
    assert [note for note in first.notes if PRIVATE.text in note.text] == [PRIVATE]
    assert PRIVATE.text not in " ".join(map(str, second.notes))


def test_a_kept_screen_follows_the_name_and_notes(small, serve):
    def screen(**changes):
        serve(replace(small, **changes))
        view, query = find_view("/buckets", {"view": "what-if"})
        return str(_screen(view, "/buckets", query, None, None))

    assert "Source: First" in screen(name="First")
    assert "Source: First" not in screen(name="Second")
    assert PRIVATE.text in screen(name="Second", notes=(PRIVATE,))


def test_a_page_hears_of_nothing_after_its_date(small, serve):
    split = DatedNote("Split: A in 2018.", banks=("A",), cases=(Case("A", "2018-03-01", "A in 2018"),))
    serve(replace(small, notes=(split,)))
    assert datasets.select({"end": "2018-03-01"}).notes == (split,)
    assert datasets.select({"end": "2018-02-28"}).notes == ()

"""A saved report runs again, in a later release, on a later date and on other banks."""

from pathlib import Path

import pytest

import sibrank
from analytics.progress import silent
from export.report.outline import Item, Outline
from export.report.own import compose_own
from pages.addresses import view_at
from tests.reports.every_exhibit import added_from, part_of_the_demo
from tests.store.samples import walk

# Add to it, but never record it afresh: users' reports hold these titles.
SAVED = Outline.model_validate_json(Path(__file__).with_name("saved_report.json").read_text(encoding="utf-8"))


def titles_of(dataset, items):
    document = compose_own(dataset, Outline(items=items), view_at, silent)
    shown = [passage.exhibits[0].title for chapter in document.chapters for passage in chapter.passages]
    return shown, [title for title, _ in document.left_out]


def test_every_exhibit_that_was_ever_saved_is_found():
    shown, left_out = titles_of(part_of_the_demo(), SAVED.items)
    assert left_out == []
    changed = {
        (item.title, title) for item, title in zip(SAVED.items, shown, strict=True) if item.title != title
    }
    assert changed == {
        (
            "Each measure among on the list and other banks, 2016",
            "Each measure among banks on the list and other banks, 2016",
        )
    }


@pytest.mark.parametrize(
    ("sides", "selection", "now"),
    [
        ("on the list against off the list", {}, "banks on the list"),
        ("selected against not selected", {"selection": "size"}, "selected"),
    ],
)
def test_a_title_is_found_under_each_wording_that_it_has_had(sides, selection, now):
    saved = next(item for item in SAVED.items if item.title.startswith("Each measure among"))
    query = saved.query | selection | {"year": "2016"}
    item = saved.model_copy(update={"title": f"Each measure, {sides}, 2016", "query": query})
    assert titles_of(part_of_the_demo(), [item]) == ([f"Each measure among {now} and other banks, 2016"], [])


def test_dates_move_on_while_the_bank_in_a_title_stays():
    later = part_of_the_demo("2018-12-31")
    on_the_page = [item.title for item in added_from(later, "/bank", "bank")]
    assert "Who is hit if Noldovar Group fails" in on_the_page
    shown, left_out = titles_of(later, [item for item in SAVED.items if item.page == "/bank"])
    assert left_out == []
    assert "Its rank under each measure on 31 December 2018" in shown
    assert "What each indicator adds, end-2017" in shown
    assert shown[-4:] == [
        "Who is hit if Morvenholt Group fails",
        "Round by round if Morvenholt Group fails",
        "Who is hit if Morvenholt Group falls",
        "Whose fall would hurt Morvenholt Group most",
    ]


def test_a_choice_that_the_title_names_is_kept():
    title = "Interconnectedness: each measure's weight"
    saved = next(item for item in SAVED.items if item.title == "Size: each measure's weight")
    assert titles_of(part_of_the_demo(), [saved.model_copy(update={"title": title})]) == ([title], [])


@pytest.mark.parametrize(
    ("title", "is_found"),
    [
        ("Who is hit if Bank 1 falls", True),
        ("Who is hit if Bank 12 falls", True),
        ("Who is hit if Bank 7 falls", False),
        ("Who is hit if Bank 1 fails", False),
    ],
)
def test_no_other_bank_or_chart_stands_in(title, is_found):
    dataset = sibrank.load(prices=walk(700, names=["Bank 1", "Bank 2", "Bank 12", "Bank 3"]))
    item = Item(title=title, page="/network", query={"view": "distress"})
    assert titles_of(dataset, [item]) == (([title], []) if is_found else ([], [title]))


def test_a_chart_of_one_year_end_is_as_of_that_date():
    query = {"view": "weights", "year": "2012"}
    items = [
        Item(title=title, page="/buckets", query=query)
        for title in ("Weights, end-2012", "Equal-risk weights")
    ]
    document = compose_own(part_of_the_demo(), Outline(items=items), view_at, silent)
    assert [passage.source[:22] for passage in document.passages] == [
        "As of 31 December 2012",
        "As of 31 December 2016",
    ]

"""The year-by-year ranking, on planted banks and the real workbook."""

import pandas as pd
import pytest

from analytics import catalog
from analytics.dataset import Dataset
from analytics.errors import InputError
from exhibits.kinds import Table, flattened
from exhibits.views.intervals import VIEW, YEARLY_VIEW
from tests.quantile.planted import planted, with_tables

SETTINGS = {"measure": "beta", "draws": 200}


@pytest.fixture(scope="module")
def banks():
    dataset, _ = planted([0.95, 0.94, 0.6, 0.59, 0.1], n_days=900)
    listed = pd.DataFrame({"bank": ["Bank 0", "Bank 2", "Bank 3"], "bucket": 1})
    return with_tables(dataset, banks=listed).between("2005-09-01")


@pytest.fixture(scope="module")
def result(banks):
    return catalog.run("intervals-yearly", banks, SETTINGS)


def test_a_year_is_the_intervals_analysis_at_its_end(banks, result):
    expected = catalog.run("intervals", banks.between(end="2006-12-31"), SETTINGS)["intervals"]
    found = result["intervals"].query("year == 2006")[expected.columns]
    pd.testing.assert_frame_equal(found, expected)


def test_gsibs_are_held_against_the_gsib_above(result):
    for row in result["overlaps"].itertuples():
        year = result["intervals"].query(f"year == {row.year}")
        first, second, third = year[year["listed"].fillna(False)].itertuples()
        overlaps = int(second.upper > first.estimate) + int(third.upper > second.estimate)
        assert (row.gsibs, row.gsib_overlaps, row.gsib_overlap_share) == (3, overlaps, overlaps / 3)
        assert row.overlap_share == year["overlaps"].sum() / 5


def test_a_short_first_year_and_an_unfinished_last_one_are_explained(result):
    assert result["overlaps"]["year"].tolist() == [2006, 2007, 2008]
    notes = " ".join(map(str, result.notes))
    assert "End-2005: No ranking. The 87 days" in notes
    assert "2008 is as of 13 June 2008" in notes


def test_no_year_at_all_is_an_error(banks):
    with pytest.raises(InputError, match="too short"):
        catalog.run("intervals-yearly", banks.between("2008-03-01"), SETTINGS)


@pytest.mark.parametrize("view", [VIEW, YEARLY_VIEW])
@pytest.mark.parametrize("n_banks", [1, 2, 5])
def test_the_views_draw_a_few_banks_with_no_official_list(banks, view, n_banks):
    few = with_tables(banks.only(banks.returns.columns[:n_banks]), banks=None)
    result = catalog.run(view.analysis, few, SETTINGS)
    tables = [
        item for item in flattened(view.exhibits(result, view.chosen(result))) if isinstance(item, Table)
    ]
    assert len(tables) >= 3
    assert all(len(table.frame[list(table.columns)]) for table in tables)


def test_years_before_the_first_list_use_it_and_lehman_drops_out(us20):
    result = catalog.run("intervals-yearly", us20.between(end="2011-12-31"), {**SETTINGS, "years": 5})
    assert result["overlaps"]["banks"].tolist() == [20, 19, 19, 19, 19]
    assert result["overlaps"]["gsibs"].tolist() == [8] * 5
    assert result["top_ten"].groupby("year").size().tolist() == [10] * 5
    assert any("2007–2010, the G-SIBs are those of the first" in note.text for note in result.notes)


def test_a_bank_that_was_new_in_an_earlier_year_raises_no_warning(banks):
    returns = banks.returns.copy()
    returns.loc[:"2006-06-30", "Bank 4"] = float("nan")
    dataset = Dataset({"log_returns": returns, "market": banks.table("market")})
    result = catalog.run("intervals-yearly", dataset, SETTINGS | {"measure": "beta_filtered"})
    levels = {
        note.level for note in result.notes if "fewer than 250 returns" in note.text and "Bank 4" in note.text
    }
    assert levels == {"info"}

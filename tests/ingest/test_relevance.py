"""A doubt about the files is a warning only on the results that it can change."""

import pytest

import sibrank
from ingest.journal import Journal
from tests.reading import notes_of, warnings_of
from tests.store.samples import walk

PRICES = walk(2500, names=["Alder", "Birch", "Cedar"])
INDEX = PRICES.mean(axis=1).to_frame("Index")


@pytest.mark.parametrize(
    ("covered", "warns"), [(slice(1000, None), False), (slice(2000, None), True), (slice(None, 1500), True)]
)
def test_an_index_that_starts_late_is_a_warning_only_if_recent_years_lack_it(covered, warns):
    result = sibrank.run("spillover", sibrank.load(prices=PRICES, market=INDEX.iloc[covered]))
    assert "of the banks' dates" in notes_of(result)
    assert ("of the banks' dates" in warnings_of(result)) == warns


def test_a_remark_hides_no_warning_of_its_kind():
    journal = Journal()
    journal.info("market", "A remark.", on_results=True)
    journal.warn("market", "A doubt.", on_results=True)
    assert [(note.text[:8], note.level) for note in journal.notes()] == [("A doubt.", "warning")]


def test_the_unit_of_balance_sheets_is_no_warning_on_the_score(shared_data):
    dataset = sibrank.load([shared_data / "global18", shared_data / "gsib" / "gsib_indicators_2013_2024.csv"])
    doubt = "official_balance_sheets.csv states no unit"
    scores = sibrank.run("scores", dataset)
    assert doubt in notes_of(scores) and doubt not in warnings_of(scores)
    assert doubt in warnings_of(sibrank.run("overview", dataset, draws=20))


def test_the_unit_of_interbank_totals_is_a_warning_on_contagion_alone():
    caps = 1000 * PRICES
    quarterly = caps.resample("QE").last()
    interbank = dict.fromkeys(("interbank_assets", "interbank_liabilities"), 1000 * quarterly)
    dataset = sibrank.load(
        prices=PRICES, market_caps=caps, equity=quarterly, assets=12 * quarterly, **interbank
    )
    assert "states no unit" in warnings_of(sibrank.run("contagion", dataset))
    assert "states no unit" not in warnings_of(sibrank.run("intervals", dataset, measure="srisk"))

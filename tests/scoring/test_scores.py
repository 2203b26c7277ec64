import numpy as np
import pandas as pd
import pytest

from analytics import catalog
from analytics.errors import InputError
from analytics.scoring import basel
from analytics.scoring.analysis import regulators_scores
from tests.reading import notes_of
from tests.scoring.samples import THREE, dataset_of, national_sample, scores_of


def test_end_2016_scores(whole):
    scores = whole["scores"].query("year == 2016").set_index("key")
    assert list(scores.loc[["jpmorgan-chase", "hsbc", "credit-suisse"], "score"].round(1)) == [
        467.2,
        410,
        228.3,
    ]
    assert scores.loc["jpmorgan-chase", "uncapped"] == pytest.approx(587.8, abs=0.05)
    # Benoit's tables 3 and 4.
    assert list(scores.loc["jpmorgan-chase", ["erc_category", "erc_indicator"]]) == pytest.approx(
        [536, 567], abs=1
    )


def test_computed_and_official_buckets_mostly_agree(whole):
    assert (whole.facts["compared"], whole.facts["agreeing"]) == (914, 896)
    assert "model-compiled" in notes_of(whole)
    assert not [note for note in whole.notes if note.level == "warning"]
    assert "2014–2023 and 2025 they are derived" in notes_of(whole)


def test_nordea_alone_gets_its_published_score(shared_data):
    items = pd.read_csv(shared_data / "gsib" / "nordea_end2016.csv", index_col="item")["value"]
    result = catalog.run("scores", dataset_of(pd.DataFrame([{"year": 2016, "bank": "Nordea", **items}])))
    assert result["scores"]["score"].item() == pytest.approx(items["overall"], abs=1)
    assert "suggests millions of euros" in notes_of(result)
    assert result["scores"]["erc_category"].isna().all()


@pytest.mark.parametrize(("factor", "scale"), [(1, 1e9), (1, None), (1e3, None), (1e6, None), (1e9, None)])
def test_three_banks_alone_score_as_in_the_whole_sample(whole, three, factor, scale):
    three = three if scale else three.query("year in (2016, 2022)").copy()
    three[basel.REVISED.columns] *= factor
    result = catalog.run("scores", dataset_of(three, indicator_scale=scale))
    assert len(result["scores"]) == (36 if scale else 6)
    np.testing.assert_allclose(scores_of(result), scores_of(whole)[scores_of(result).index], rtol=1e-7)
    assert set(result["scores"]["denominators"]) == {"published"}
    assert ("do not state their unit" in notes_of(result)) == (scale is None)


def test_the_unit_can_be_overridden(three):
    three = three.query("year == 2016")
    inferred, stated = (
        catalog.run("scores", dataset_of(three), {"unit": unit}) for unit in ("auto", "millions")
    )
    np.testing.assert_allclose(scores_of(stated, "uncapped") * 1000, scores_of(inferred, "uncapped"))
    assert "Check the unit" in notes_of(stated)


def test_a_year_without_denominators_is_provisional(whole, three):
    result = catalog.run("scores", dataset_of(three.query("year == 2024").assign(year=2025)))
    np.testing.assert_allclose(scores_of(result), scores_of(whole)[2024][sorted(THREE)], rtol=1e-7)
    assert "provisional" in notes_of(result)
    assert result["scores"]["official_bucket"].isna().all()


def test_currencies_are_never_mixed(three):
    three = three.query("year == 2016")
    dataset = dataset_of(
        three.assign(currency=["USD" if "HSBC" in bank else "EUR" for bank in three["bank"]])
    )
    unscored = catalog.run("scores", dataset)["scores"].query("score != score")
    assert set(unscored["key"]) == {"hsbc"}
    assert unscored["reason"].str.contains("in USD").all()
    own = catalog.run("scores", dataset, {"denominators": "sample"})
    assert set(own["scores"].query("score != score")["key"]) == {"hsbc"}
    assert own["scores"].query("year == 2016")["uncapped"].sum() == pytest.approx(10_000)
    assert "the totals lack some banks' amounts" in notes_of(own)


def test_peers_change_the_rows_and_no_number(gsib, whole):
    table = gsib.table("indicators")
    result = catalog.run(
        "scores", gsib.between("2022-01-01").only(table["bank"][table["bank"].str.contains("HSBC")])
    )
    expected = whole["scores"].query("key == 'hsbc' and year >= 2020").reset_index(drop=True)
    pd.testing.assert_frame_equal(result["scores"], expected, check_dtype=False)


def test_a_list_is_unknown_until_it_is_published(gsib):
    scores = catalog.run("scores", gsib.between("2017-01-01", "2017-06-30"))["scores"]
    assert scores.groupby("year")["official_bucket"].count().tail(2).to_dict() == {2015: 76, 2016: 0}


@pytest.mark.parametrize(
    ("start", "first"), [("2023-11-01", 2021), ("2023-12-01", 2022), ("2030-01-01", 2024)]
)
def test_the_scores_in_force_when_the_span_opens_are_kept(three, start, first):
    result = catalog.run("scores", dataset_of(three).between(start))
    assert result["scores"]["year"].min() == first
    assert result["scores"]["change"].notna().all()
    assert "are kept though the span opens" in notes_of(result)


def test_the_users_bucket_overrides_the_shipped_one(three):
    banks = pd.DataFrame({"bank": ["JPM US Equity"], "year": [2017], "bucket": [2]})
    official = scores_of(
        catalog.run("scores", dataset_of(three.query("year in (2016, 2017)"), {"banks": banks})),
        "official_bucket",
    )
    assert (official[2016, "jpmorgan-chase"], official[2017, "jpmorgan-chase"]) == (2, 4)


def test_the_revised_method_follows_its_weights():
    table = pd.DataFrame(1.0, range(2), basel.REVISED.columns).assign(year=2022, bank=["One", "Two"])
    table["trading_volume_fixed_income"] = [1.0, 0.0]
    revised, original = (
        catalog.run("scores", dataset_of(table), {"scheme": s}) for s in ("basel", "basel_2013")
    )
    assert list(scores_of(revised, "uncapped")) == pytest.approx([5000 + 5000 / 60, 5000 - 5000 / 60])
    assert list(scores_of(original, "uncapped")) == pytest.approx([5000, 5000])
    assert list(scores_of(revised)) == pytest.approx([4100, 4100])


def test_without_trading_volume_the_older_method_is_named():
    result = catalog.run("scores", dataset_of(national_sample(years=[2022])))
    assert result["scores"]["uncapped"].sum() == pytest.approx(10_000)
    assert "the 2013 method is used" in notes_of(result)
    assert "own totals" in notes_of(result)


@pytest.mark.parametrize("amount", [np.nan, -1.0, np.inf])
def test_a_missing_indicator_gives_no_score_and_a_reason(amount):
    table = national_sample()
    table.loc[0, "level3"] = amount
    result = catalog.run("scores", dataset_of(table))
    scores = result["scores"].set_index("bank")
    assert scores.loc["Bank 0", ["score", "uncapped", "erc_category", "erc_indicator", "bucket"]].isna().all()
    assert "Level 3 assets" in scores.loc["Bank 0", "reason"]
    assert scores["erc_indicator"].count() == 19
    assert any(note.banks == ("Bank 0",) for note in result.notes)


@pytest.mark.parametrize("amount", [0.0, 7.0])
def test_a_constant_indicator_gets_a_note(amount):
    result = catalog.run("scores", dataset_of(national_sample().assign(level3=amount)))
    assert result["scores"][["score", "erc_indicator"]].notna().all(axis=None)
    assert "the same 'Level 3 assets'" in notes_of(result)


def test_few_banks_and_repeated_rows_get_notes():
    table = national_sample(6)
    result = catalog.run("scores", dataset_of(pd.concat([table, table.head(1)])))
    assert result["scores"]["uncapped"].sum() == pytest.approx(10_000)
    assert "no more banks than indicators" in notes_of(result)
    assert "several rows for Bank 0" in notes_of(result)


def test_what_cannot_be_done_is_explained():
    with pytest.raises(InputError, match="total_exposures"):
        catalog.run("scores", dataset_of(national_sample()[["year", "bank"]].assign(size=1.0)))
    with pytest.raises(InputError, match="Choose the sample's own"):
        catalog.run("scores", dataset_of(national_sample(), simulated=True), {"denominators": "published"})
    with pytest.raises(InputError, match="other banks"):
        catalog.run("scores", dataset_of(national_sample()).only(["Nobody"]))


@pytest.mark.parametrize("name", ["demo", "gsib"])
def test_the_quick_scores_are_those_of_the_whole_analysis(name, request):
    dataset = request.getfixturevalue(name)
    quick, whole = regulators_scores(dataset), catalog.run("scores", dataset)
    shown = ["year", "key", "score", "rank", "bucket", "official_bucket", "to_higher", "to_lower"]
    pd.testing.assert_frame_equal(quick["scores"][shown], whole["scores"][shown])
    assert (quick.finding, quick.facts) == (whole.finding, whole.facts)

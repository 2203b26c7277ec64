import io
import os
import zipfile

import pandas as pd
import pytest

from components.data.draft import draw
from ingest.problems import LimitError
from pages.data import layout
from server.store import lists, sets
from server.uploads import drafts
from server.uploads.preview import preview
from server.uploads.wording import for_a_page
from tests.store.samples import BANKS, walk

PRICES = walk()
CSV = PRICES.to_csv().encode()


def saved(visitor, name="Mine", prices=PRICES):
    draft = visitor.upload({"prices.csv": prices.to_csv().encode()})
    return visitor.act("save", draft=draft, name=name)["query"]["data"]


def test_upload_save_extend_download_and_delete(visitor, home):
    set_id = saved(visitor, prices=PRICES[:250])
    draft = visitor.upload({"prices.csv": PRICES[240:].to_csv().encode()}, target=set_id)
    assert "50 newer dates" in str(draw([draft]))
    assert len(sets.open_set(set_id).dataset.table("prices")) == 250
    assert visitor.act("save", draft=draft)["message"] == "Added the new data to the data set 'Mine'."
    archive = zipfile.ZipFile(io.BytesIO(visitor.client.get(f"/download/set/{set_id}").data))
    assert pd.read_csv(archive.open("prices.csv"), index_col=0).to_numpy() == pytest.approx(PRICES.to_numpy())
    assert visitor.act("delete-set", id=set_id, shown=set_id)["query"] == {"data": ""}
    assert sets.SETS.entries() == list((home / "drafts").iterdir()) == []


def test_a_file_is_read_by_its_name_but_never_stored_under_it(visitor, home):
    own = PRICES[["Alder"]].set_axis(["Close"], axis=1).to_csv().encode()
    draft = visitor.upload({"../../Société Générale.csv": own, "C:\\data\\market=CON.csv": own})
    assert list(preview(draft).draft.files) == ["Société Générale.csv", "market=CON.csv"]
    assert "Société Générale" in preview(draft).reading.dataset.table("prices")
    assert not list(home.parent.rglob("*.csv"))


def test_an_ambiguous_reading_is_asked_and_the_answer_can_be_undone(visitor):
    draft = visitor.upload(
        {"prices.csv": b"date,A,B\n03/04/2015,10,20\n04/05/2015,11,21\n05/06/2015,12,19\n"}
    )
    assert preview(draft).error.option == "date_order"
    assert "One question" in str(draw([draft]))
    assert "error" in visitor.act("save", draft=draft, name="Mine")
    visitor.act("correct", draft=draft, file="prices.csv", date_order="dmy", unit="")
    assert preview(draft).reading.dataset.table("prices").index[0] == pd.Timestamp("2015-04-03")
    visitor.act("undo", draft=draft, option="date_order", of="prices.csv")
    assert preview(draft).error.option == "date_order"


def test_corrections_of_banks_and_of_removed_files(visitor):
    draft = visitor.upload({"prices.csv": CSV, "other.csv": b"\x00\x01"})
    assert "other.csv" in str(preview(draft).error)
    assert "three-letter code" in visitor.act("correct", draft=draft, currency="euros")["error"]
    visitor.act("correct", draft=draft, file="other.csv", role="cds")
    visitor.act("remove-file", draft=draft, file="other.csv")
    visitor.act(
        "correct", draft=draft, old="Alder", new="Ash", drop="Cèdre", frequency="weekly", keep_filled="True"
    )
    dataset = preview(draft).reading.dataset
    assert (list(dataset.returns), dataset.frequency) == (["Ash", BANKS[1], BANKS[3]], "weekly")
    assert "'Cèdre' is left out" in str(draw([draft]))


def test_the_limit_stops_a_stream_of_unknown_length(visitor, home, monkeypatch):
    class Endless:
        given = 0

        def read(self, size):
            self.given += size
            return b"1" * size

    monkeypatch.setattr(drafts, "MOST_BYTES", 3_000_000)
    draft, stream = visitor.upload({"prices.csv": CSV}), Endless()
    with pytest.raises(LimitError, match="larger than 3 MB"):
        drafts.receive(draft, "prices.csv", stream)
    assert stream.given <= 3_000_000 + drafts.CHUNK
    assert visitor.client.put(f"/manage/upload/{draft}?name=b.csv", data=b"1" * 2_999_000).status_code == 413
    assert [path.read_bytes() for path in (home / "drafts" / draft).glob("?" * 20)] == [CSV]


def test_a_broken_upload_changes_nothing(visitor):
    set_id = saved(visitor)
    before = sets.SETS.entries()
    draft = visitor.upload({"prices.csv": walk(seed=2).to_csv().encode()}, target=set_id)
    with pytest.raises(ValueError, match="Only a part"):
        drafts.receive(draft, "more.csv", io.BytesIO(CSV[:100]), len(CSV))
    assert "not the same series" in visitor.act("save", draft=draft)["error"]
    assert sets.SETS.entries() == before


def test_abandoned_drafts_are_swept(visitor, home):
    old, recent = (visitor.upload({"prices.csv": CSV}) for _ in range(2))
    os.utime(home / "drafts" / old, (0, 0))
    newest = visitor.upload({})
    assert {path.name for path in (home / "drafts").iterdir()} == {recent, newest}
    assert "no longer here" in str(draw([old]))


def test_changes_take_only_json_and_ids(visitor):
    assert visitor.client.post("/manage/start", data={"id": ""}).status_code == 415
    assert visitor.client.post("/manage/start", json={"id": 1}).status_code == 400
    assert visitor.client.get("/manage/start").status_code == 405
    assert "no longer here" in visitor.act("discard", draft="../sets")["error"]


def test_the_page_itself_reads_no_draft(visitor):
    draft = visitor.upload({"secret.csv": CSV})
    assert "secret" in str(draw([draft]))
    assert "secret" not in str(layout({"draft": draft}))


def test_every_template_is_read_without_a_question_or_warning(visitor):
    for name in ("sibrank-template.xlsx", "sibrank-templates.zip"):
        reading = preview(
            visitor.upload({name: visitor.client.get(f"/download/template/{name}").data})
        ).reading
        roles = {"prices", "market", "market_caps", "assets", "equity", "fx", "indicators", "banks"}
        assert set(reading.report.files["role"]) == roles
        assert (reading.dataset.money_unit, reading.dataset.table("indicators").shape[1]) == (
            "EUR millions",
            17,
        )
        assert [each.text for each in reading.report.findings if each.level == "warning"] == []
    draft = visitor.upload({"bank-list.csv": visitor.client.get("/download/template/bank-list.csv").data})
    peers = lists.open_list(visitor.act("save-list", draft=draft)["query"]["list"])
    assert (peers.name, peers.banks["bucket"].tolist()) == ("bank-list", [2, 1, 0])


def test_a_pasted_list_shows_what_is_unmatched(visitor):
    query = {"data": saved(visitor), "view": "lists"}
    query |= visitor.act("save-list", text="Alder\nBirch Holdigns\nFir")["query"]
    assert "1 of 3 names matched" in str(layout(query))
    assert "It is Birch Holdings" in str(layout(query))
    visitor.act("match", id=query["list"], listed="Birch Holdigns", bank="Birch Holdings")
    assert "2 of 3 names matched" in str(layout(query))


def test_the_quality_report_of_a_saved_set_keeps_what_the_files_showed(visitor):
    twins = pd.concat([PRICES, PRICES[-1:]]).assign(Copy=lambda table: table["Alder"])
    page = str(layout({"data": saved(visitor, prices=twins), "view": "quality"}))
    assert page.count("The same series stands under two names") == 1
    assert "prices.csv" in page
    assert "--drop-bank" not in page


@pytest.mark.parametrize(
    ("said", "shown"),
    [
        ('Use --role "a b.csv=ROLE".', "Use the correction “Holds”."),
        ("Use --currency [FILE=]CODE.", "Use the correction “Currency”."),
        ("If so, use --returns log.", "If so, use the correction “Kind of returns: log”."),
        ("Use --returns-in a.csv=percent, or", "Use the correction “Returns written as: percent”, or"),
        ("Use --role a.csv=state_variables.", "Use the correction “Holds: state variables”."),
        ('Use --rename "JPM=JP".', "Use the correction “Respell the bank: JPM=JP”."),
        ("Use --keep-filled to keep them.", "Use the correction “Filled-in prices” to keep them."),
    ],
)
def test_options_are_worded_as_the_pages_fields(said, shown):
    assert for_a_page(said) == shown

"""From an analyst's files to a ranking."""

import json
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pandas as pd
import pytest
from playwright.sync_api import expect

from ingest.problems import MOST_BYTES
from tests.browser.driving import choose, download, settle, visit
from tests.servers import serving
from tests.store.samples import walk

PRICES = walk(700, names=["JPM", "Citigroup", "Barclays", "Alder Savings", "Elm"])
DROP = """([zone, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], "newer prices.csv"));
    document.querySelector(zone).dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
}"""

# No key press can come sooner than the first task after the box appears.
AT_FIRST_SIGHT = """action => new MutationObserver((_, observer) => {
    const box = document.querySelector("[data-action=save] [name=name]");
    if (!box) return;
    observer.disconnect();
    setTimeout(() => (action === "save" ? box.form.requestSubmit() : box.focus()));
}).observe(document.body, {childList: true, subtree: true})"""


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    with serving(tmp_path_factory.mktemp("data") / "home") as server:
        yield server


def press(page, name):
    page.get_by_role("button", name=name).first.press("Enter")


def upload(page, button, files):
    with page.expect_file_chooser() as chooser:
        press(page, button)
    chooser.value.set_files(
        [{"name": name, "mimeType": "text/csv", "buffer": text.encode()} for name, text in files.items()]
    )


def told(page, text):
    expect(page.locator(".notice.done")).to_contain_text(text)


def test_from_files_and_a_list_to_a_ranking_by_keyboard(page, server):
    visit(page, server, "/data")
    files = {
        "prices.csv": PRICES[:650].to_csv(sep=";", decimal=",", date_format="%d.%m.%Y"),
        "market caps.csv": (1000 * PRICES[:650]).to_csv(),
        "assets.csv": "date,JPM,Elm\n03/04/2020,900000,500000\n04/05/2020,910000,510000\n",
    }
    upload(page, "Choose files", files)
    expect(page.locator(".question")).to_be_focused()
    press(page, "Day first")
    told(page, "Corrected")
    expect(page.locator(".text-finding")).to_contain_text("5 banks with daily prices")

    press(page, "Correct: assets.csv")
    expect(page.get_by_label("File or sheet")).to_have_value("assets.csv")
    page.locator("select:focus").select_option(label="Liabilities")
    press(page, "Apply")
    expect(page.get_by_role("row", name="assets.csv")).to_contain_text("Liabilities")
    told(page, "Corrected")
    expect(page.locator(".js-plotly-plot")).to_contain_text("Alder Savings")
    page.get_by_label("Name of the data set").fill("Our <b>banks</b>")
    page.keyboard.press("Enter")
    told(page, "Saved the data set 'Our <b>banks</b>'")
    expect(page.get_by_role("link", name="See the ranking")).to_be_focused()

    page.get_by_text("Add newer prices").press("Enter")
    page.evaluate(DROP, ["[data-extends]", (0.9 * PRICES[640:]).to_csv()])
    told(page, "Uploaded newer prices.csv")
    expect(page.locator("#manage-draft")).to_contain_text("50 newer dates")
    press(page, "Add to the saved set")
    told(page, "Added")

    page.get_by_role("link", name="Bank lists").press("Enter")
    peers = "bank,bucket\nJ.P. Morgan,4\nC US Equity,2\nBarclays PLC,1\nAlder Savigns,0\nBank of China,2\n"
    upload(page, "choose a CSV", {"peers.csv": peers})
    told(page, "Saved the bank list 'peers'")
    expect(page.locator(".text-finding")).to_contain_text("3 of 5 names")
    press(page, "It is Alder Savings")
    told(page, "is 'Alder Savings'")
    page.get_by_role("link", name="See the ranking").press("Enter")
    page.wait_for_selector("#panel")
    settle(page)
    expect(page.locator("#panel")).to_have_class("panel done")
    expect(page.get_by_role("link", name="Overview")).to_have_attribute("aria-current", "page")
    expect(page.locator("#result")).to_contain_text("Alder Savings")
    expect(page.locator("#result")).not_to_contain_text("Elm")
    expect(page.locator(".source").first).to_contain_text("Our <b>banks</b>")


def test_a_form_works_from_the_moment_it_appears(page, server):
    visit(page, server, "/data")
    page.evaluate(AT_FIRST_SIGHT, "focus")
    upload(page, "Choose files", {"prices.csv": PRICES.to_csv()})
    told(page, "Uploaded")
    expect(page.get_by_label("Name of the data set")).to_be_focused()
    press(page, "Discard")
    told(page, "Discarded")

    page.evaluate(AT_FIRST_SIGHT, "save")
    upload(page, "Choose files", {"prices.csv": PRICES.to_csv()})
    told(page, "Saved the data set")


def test_the_server_refuses_too_large_a_file_before_it_is_sent(server):
    with closing(HTTPConnection(server.url.removeprefix("http://"), timeout=60)) as connection:
        connection.request("PUT", f"/manage/upload/{'0' * 20}", headers={"Content-Length": MOST_BYTES + 1})
        assert connection.getresponse().status == 413


def test_a_bad_file_a_pasted_list_and_a_confirmed_deletion(page, server):
    visit(page, server, "/data")
    upload(page, "Choose files", {"notes.csv": "nothing here"})
    expect(page.locator(".problem")).to_contain_text("notes.csv")
    told(page, "Uploaded")
    press(page, "Discard")
    told(page, "Discarded")
    assert download(page, page.get_by_role("link", name="a workbook")).suggested_filename.endswith(".xlsx")

    visit(page, server, "/data?view=lists")
    press(page, "Save the list")
    expect(page.locator(".notice.failed")).to_contain_text("Paste the banks' names")
    page.get_by_label("Banks, typed or pasted").fill("JPM\nBNP Paribas")
    press(page, "Save the list")
    told(page, "Saved the bank list 'My banks'")
    choose(page, "Bank list", "All banks")
    expect(page.locator(".text-finding")).to_have_count(0)
    choose(page, "Bank list", "My banks")
    expect(page.locator(".text-finding")).to_contain_text("2 banks: 2 on the official list")
    page.get_by_label("Rename: My banks").press("Enter")
    page.get_by_label("New name").first.fill("Two")
    page.keyboard.press("Enter")
    told(page, "to 'Two'")
    page.get_by_label("Delete: Two").press("Enter")
    press(page, "Yes, delete it")
    told(page, "Deleted the bank list 'Two'")
    assert "list=" not in page.url


def odd_layout(prices):
    """A supervisor's own extract: codes for headings, two kinds of quote, and a title."""
    rows = prices.stack().rename("NOT_K").rename_axis(["GESCH_TG", "EMITTENT"]).reset_index()
    both = pd.concat([rows.assign(ART="S", UMS=7), rows.assign(ART="E", NOT_K=1.0, UMS=3)])
    return "Auszug\n" + both.to_csv(index=False, sep=";")


def test_a_layout_that_nobody_described_is_mapped_saved_and_offered_again(page, server):
    visit(page, server, "/data")
    upload(page, "Choose files", {"auszug.csv": odd_layout(PRICES)})
    page.get_by_role("link", name="Map its columns: auszug.csv").click()
    expect(page.get_by_role("region", name="The file's first rows")).to_contain_text("Alder Savings")
    expect(page.get_by_label("Holds: GESCH_TG")).to_have_value("date")
    page.get_by_label("Holds: EMITTENT").select_option(label="The bank")
    page.get_by_label("Holds: NOT_K").select_option(label="Prices")
    page.get_by_label("Keep only the rows where").select_option("ART")
    page.get_by_label("is one of").fill("S")
    page.get_by_label("Save for the next such file").fill("Our extract")
    press(page, "Use this mapping")
    told(page, "Saved the mapping 'Our extract'")
    expect(page.locator("#manage-draft")).to_contain_text(
        "NOT_K → prices; ART → choice of rows. Not used: UMS."
    )
    press(page, "Discard")
    told(page, "Discarded")

    upload(page, "Choose files", {"next month.csv": odd_layout(PRICES.assign(Fir=2 * PRICES["Elm"]))})
    told(page, "Uploaded")
    press(page, "Use it")
    told(page, "Used the mapping")
    expect(page.locator(".text-finding")).to_contain_text("6 banks with daily prices")
    page.get_by_role("button", name="Save", exact=True).click()
    told(page, "Saved the data set")
    page.get_by_role("link", name="See the ranking").click()
    page.wait_for_selector("#panel")
    settle(page)
    expect(page.locator("#result")).to_contain_text("Alder Savings")
    expect(page.locator("#panel")).to_contain_text("The same series stands under two names")

    visit(page, server, "/data?view=mappings")
    saved = json.loads(
        download(page, page.get_by_role("link", name="Download: Our extract")).path().read_text()
    )
    assert saved["mappings"][0]["keep"] == {"ART": ["S"]}


def test_a_saved_set_is_corrected_and_its_warning_confirmed(page, server):
    visit(page, server, "/data")
    prices = PRICES.assign(Fir=2 * PRICES["Elm"])
    upload(
        page,
        "Choose files",
        {"prices.csv": prices.to_csv(), "market caps (EUR m).csv": (1000 * prices).to_csv()},
    )
    page.get_by_label("Name of the data set").fill("To correct")
    page.keyboard.press("Enter")
    told(page, "Saved the data set")
    page.get_by_role("link", name="Data quality").first.click()
    press(page, "Confirm as harmless: same series")
    told(page, "no longer carry")
    expect(page.locator(".doubts")).not_to_contain_text("The same series")
    page.get_by_label("Is really in the currency").fill("SEK")
    press(page, "Correct the set")
    told(page, "Corrected all sums: currency SEK")
    expect(page.locator(".text-finding")).to_contain_text("SEK millions")
    visit(page, server, "/?" + urlsplit(page.url).query.replace("view=quality", ""))
    expect(page.locator("#result")).to_contain_text("Alder Savings")
    expect(page.locator("#panel")).not_to_contain_text("The same series")

"""The overview, the bank pages and the methods manual, on a small file with awkward names."""

from urllib.parse import quote

import pytest
from playwright.sync_api import expect

from tests.briefing.samples import system
from tests.browser.driving import choose, enter, field, settle, visit
from tests.servers import serving

NAMES = ["=1+1", "<b>x</b>", "A/B #1", "50%", "Société Générale", "中国银行"]


@pytest.fixture(scope="module", autouse=True)  # starts before the shared tab, and so outlives it
def server(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("names")
    (folder / "data").mkdir()
    for name, table in system(NAMES).tables.items():
        table.to_csv(folder / "data" / f"{name}.csv")
    with serving(folder / "home", "--data", folder / "data") as running:
        yield running


def expect_sheet(page, bank):
    expect(page.locator("h1")).to_have_text(f"How systemic is {bank}?")
    expect(page.locator("#lead .text-finding")).to_contain_text(f"{bank} ")
    expect(page.locator(".legendtext").get_by_text(bank, exact=True)).to_be_visible()
    assert page.url.partition("?")[0].endswith(f"/bank/{quote(bank, safe='')}")


def test_the_overview_takes_a_scenario_and_leads_to_a_bank(tab, server):
    visit(tab, server, "/")
    expect(tab.locator("#lead")).to_contain_text("=1+1 is the most systemic of 5 banks by SRISK")
    expect(tab.locator(".ytick").get_by_text("<b>x</b>", exact=True).first).to_be_visible()
    expect(field(tab, "Market fall").locator("input")).to_have_value("40%")
    enter(tab, "Market fall", "55")
    expect(tab.locator("#lead")).to_contain_text("a market fall of 55%")
    tab.locator(".ag-cell").get_by_text("A/B #1", exact=True).first.click()
    settle(tab)
    expect_sheet(tab, "A/B #1")
    expect(tab.locator("#lead")).to_contain_text("a market fall of 55%")


def test_each_name_can_be_chosen_and_reloaded(tab, server):
    visit(tab, server, "/bank?crisis=0.5")
    for bank in NAMES:
        choose(tab, "Bank", bank)
        expect_sheet(tab, bank)
        tab.reload()
        expect_sheet(tab, bank)
    expect(tab.locator("#lead")).to_contain_text("a market fall of 50%")


def test_an_unknown_name_offers_a_way_on(tab, server):
    visit(tab, server, "/bank/Societe%20Generale%20SA")
    expect(tab.locator(".problem")).to_contain_text("'Société Générale'")
    choose(tab, "Bank", "50%")
    expect_sheet(tab, "50%")


def test_the_manual_links_its_topics_and_sections(tab, server):
    visit(tab, server, "/methods")
    contents = tab.get_by_role("navigation", name="Contents")
    contents.get_by_role("link", name="Spillovers", exact=True).click()
    tab.locator("article").get_by_role("link", name="Granger network").click()
    expect(tab.locator("article h2")).to_have_text("The Granger network")
    expect(tab.locator("article table").first).to_be_visible()
    contents.get_by_role("link", name="Departures from the paper").click()
    expect(tab.get_by_role("heading", name="Departures from the paper")).to_be_in_viewport()

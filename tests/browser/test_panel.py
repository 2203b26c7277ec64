"""The shell and the panel: addresses, jobs, messages and exports."""

import re
import struct
from xml.etree import ElementTree

import openpyxl
import pandas as pd
import pytest
from playwright.sync_api import expect

from analytics import catalog
from tests.browser.driving import JOB_PATIENCE, choose, download, enter, field, settle, visit
from tests.servers import serving

QUICK = "/intervals?measure=beta&method=paper"


def test_demo_is_marked_as_simulated(tab, demo_server):
    visit(tab, demo_server, QUICK)
    expect(tab.locator(".simulated")).to_be_visible()
    for line in tab.locator(".source").all_inner_texts():
        assert "Simulated data" in line


def test_scope_follows_the_reader_and_back_returns(page, demo_server):
    visit(page, demo_server, f"{QUICK}&end=2012-12-31")
    choose(page, "Bank list", "On the official list")
    expect(page).to_have_url(f"{demo_server.url}{QUICK}&end=2012-12-31&list=listed")
    page.get_by_role("navigation", name="Pages").get_by_text("Who is hit?").click()
    expect(page).to_have_url(f"{demo_server.url}/network?measure=beta&end=2012-12-31&list=listed")
    expect(page.locator("h1")).to_have_text("If this bank fails, who is hit?")
    page.go_back()
    expect(field(page, "Measure")).to_contain_text("Beta")


@pytest.mark.parametrize(
    ("address", "message"),
    [
        ("/intervals?draws=few", "The setting 'draws' cannot be 'few'"),
        ("/intervals?end=31/12/2008", "Write it as YYYY-MM-DD"),
        ("/intervals?data=gone", "There is no data set 'gone'"),
        ("/intervals?end=1950-01-01", "Choose a later end date"),
        ("/nowhere", "There is no page at /nowhere"),
    ],
)
def test_bad_address_names_its_cause(page, demo_server, address, message):
    visit(page, demo_server, address)
    expect(page.locator(".problem")).to_contain_text(message)


def test_failed_job_says_why_and_the_page_recovers(tab, demo_server):
    visit(tab, demo_server, "/intervals?measure=beta&method=paper&start=2018-12-20")
    expect(tab.locator(".problem")).to_contain_text("span")
    field(tab, "From").locator("input").click()
    expect(tab.locator(".dash-datepicker-calendar").first).to_be_visible()
    enter(tab, "From", "2015-01-02")
    expect(tab.locator("#panel")).to_have_class("panel done")
    expect(tab.locator(".dash-datepicker-calendar")).to_have_count(0)


def cancel_once_under_way(page):
    page.wait_for_function(
        "() => document.querySelector('.running progress')?.value > 0", timeout=JOB_PATIENCE
    )
    page.get_by_role("button", name="Cancel").click()
    expect(page.locator("#result")).to_contain_text("cancelled")


def test_job_shows_progress_and_can_be_cancelled(page, demo_server):
    page.goto(f"{demo_server.url}/intervals?measure=delta_covar&draws=10000&seed=77")
    cancel_once_under_way(page)
    page.get_by_role("button", name="Run again").click()
    cancel_once_under_way(page)


def test_the_next_page_inherits_neither_the_job_nor_the_screen_of_the_last(page, demo_server):
    visit(page, demo_server, "/?draws=201")
    started = []
    page.on(
        "request", lambda request: '"request.data"' in (request.post_data or "") and started.append(request)
    )
    for name in ("What changed", "At a glance"):
        page.get_by_role("navigation", name="Views").get_by_text(name).click()
        expect(page.get_by_role("link", name=name)).to_have_attribute("aria-current", "page")
        settle(page)
    expect(page.locator("#choices")).to_contain_text("Main measures")
    assert started == []


def test_result_opens_without_a_job_after_a_restart(page, tmp_path):
    with serving(tmp_path / "home") as server:
        visit(page, server, QUICK)
        finding = page.locator("#lead .text-finding").inner_text()
        page.goto("about:blank")
    polls = []
    page.on("request", lambda request: "cacheKey" in request.url and polls.append(request.url))
    with serving(tmp_path / "home") as server:
        visit(page, server, QUICK)
        assert page.locator("#lead .text-finding").inner_text() == finding
    assert polls == []


def test_chart_exports_carry_title_date_and_source(tab, demo_server):
    visit(tab, demo_server, f"{QUICK}&end=2012-12-31")
    exhibit = tab.locator(".exhibit:has(.js-plotly-plot)").first
    drawing = ElementTree.parse(download(tab, exhibit.get_by_text("SVG", exact=True)).path()).getroot()
    words = " ".join(drawing.itertext())
    for expected in (exhibit.locator("h2").inner_text(), "As of 31 December 2012", "Simulated data"):
        assert expected in words
    picture = download(tab, exhibit.get_by_text("PNG", exact=True)).path().read_bytes()
    assert picture.startswith(b"\x89PNG")
    assert struct.unpack(">I", picture[16:20])[0] == 3 * int(drawing.get("width"))


def test_table_downloads_hold_the_numbers(tab, demo_server, demo, tmp_path):
    visit(tab, demo_server, QUICK)
    expected = catalog.run("intervals", demo, {"measure": "beta", "method": "paper"})["intervals"]
    exhibit = tab.locator(".exhibit:has(.ag-root)").first
    saved = pd.read_csv(download(tab, exhibit.get_by_text("CSV", exact=True)).path())
    assert saved["Bank"].tolist() == expected["bank"].tolist()
    assert saved["Beta"].to_numpy() == pytest.approx(expected["estimate"].to_numpy())
    download(tab, exhibit.get_by_text("XLSX", exact=True)).save_as(tmp_path / "table.xlsx")
    rows = list(openpyxl.load_workbook(tmp_path / "table.xlsx")["Table"].values)
    assert "Simulated data" in rows[1][0]
    assert dict(zip(rows[3], rows[4], strict=True))["Beta"] == pytest.approx(expected["estimate"].iloc[0])


def test_table_sorts_by_value_and_searches(tab, demo_server, demo):
    visit(tab, demo_server, QUICK)
    banks = catalog.run("intervals", demo, {"measure": "beta", "method": "paper"})["intervals"]["bank"]
    exhibit = tab.locator(".exhibit:has(.ag-root)").first
    exhibit.locator(".ag-header-cell-text").get_by_text("Beta", exact=True).click()
    expect(exhibit.locator(".ag-row[row-index='0'] a")).to_have_text(banks.iloc[-1])
    exhibit.get_by_role("searchbox").fill(banks.iloc[30])
    expect(exhibit.locator(".ag-row a")).to_have_text([banks.iloc[30]])


def test_a_table_out_of_sight_follows_a_change(tab, demo_server, demo):
    visit(tab, demo_server, QUICK)
    table = tab.locator(".exhibit:has(.tool[download])").first
    expect(table).not_to_be_in_viewport()
    choose(tab, "Measure", "MES")
    banks = catalog.run("intervals", demo, {"measure": "mes", "method": "paper"})["intervals"]["bank"]
    expect(table.locator(".ag-header-cell-text").get_by_text("MES, %", exact=True)).to_be_attached()
    expect(table.locator(".ag-row[row-index='0'] a")).to_have_text(banks.iloc[0])
    expect(table).not_to_be_in_viewport()


def test_a_table_in_sight_drops_its_search_with_its_box(page, demo_server):
    page.set_viewport_size({"width": 1366, "height": 4000})
    visit(page, demo_server, QUICK)
    exhibit = page.locator(".exhibit:has(.ag-root)").first
    exhibit.get_by_role("searchbox").fill("no such bank")
    expect(exhibit.locator(".ag-row")).to_have_count(0)
    choose(page, "Show", "On the official list")
    expect(exhibit.get_by_role("searchbox")).to_have_value("")
    expect(exhibit.locator(".ag-row").first).to_be_visible()


def test_charts_fit_their_place_on_paper(page, demo_server):
    visit(page, demo_server, QUICK)
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 980, "height": 740})
    chart = page.locator(".main-svg").first
    assert chart.get_attribute("width") == "1318"  # as drawn on the screen
    assert chart.evaluate("svg => svg.getBoundingClientRect().right") <= 980
    expect(page.locator(".tools").first).to_be_hidden()


def test_leaving_a_running_job_does_not_block_the_next_page(page, demo_server):
    page.goto(f"{demo_server.url}/intervals?measure=delta_covar&draws=10000&seed=78")
    expect(page.locator("#progress-bar")).to_be_visible()
    page.get_by_role("navigation", name="Pages").get_by_text("Do measures agree?").click()
    expect(page.locator("h1")).to_have_text("Do the rankings agree?")
    settle(page)
    expect(page.locator("#panel")).to_have_class("panel done")
    page.go_back()
    cancel_once_under_way(page)


def test_a_setting_follows_the_reader_to_a_tab_that_shares_it(tab, demo_server):
    visit(tab, demo_server, f"{QUICK}&start=2016-01-04")
    tab.get_by_role("navigation", name="Views").get_by_role("link", name="Year by year").click()
    expect(tab).to_have_url(re.compile("measure=beta&method=paper&start=2016-01-04&view="))
    settle(tab)
    expect(field(tab, "Measure")).to_contain_text("Beta")

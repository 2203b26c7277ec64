"""A supervisor's everyday tasks on real data, each in at most five steps."""

import os
import re
import subprocess
import sys

from playwright.sync_api import expect

from tests.browser.driving import JOB_PATIENCE, choose, download, enter, field, settle, visit
from tests.servers import PROJECT

CLIPPED = """() => [...document.querySelectorAll('.ag-cell:not(.wrapped), .ag-header-cell-text')]
    .filter(cell => cell.scrollWidth > cell.clientWidth).map(cell => cell.textContent)"""


def finding(tab):
    return tab.locator("#lead .text-finding")


def menu(tab, text):
    tab.get_by_role("navigation", name="Pages").get_by_text(text).click()


def exhibit(tab, title):
    return tab.locator(".exhibit").filter(has=tab.get_by_role("heading", name=title))


def built(tab):
    choose(tab, "Format", "Web page")
    tab.get_by_role("button", name="Build the report").click()
    link = tab.locator("#report-file a")
    link.wait_for(timeout=JOB_PATIENCE)
    return download(tab, link).path().read_text(encoding="utf-8")


def test_the_front_page_says_what_needs_attention(tab, real_server):
    visit(tab, real_server, "/?end=2008-09-12")
    expect(exhibit(tab, "What needs attention")).to_contain_text("Lehman Brothers")
    expect(tab.locator(".key-figures")).to_contain_text("Citigroup")


def test_a_bank_is_found_and_compared_with_another(tab, real_server):
    visit(tab, real_server, "/")
    enter(tab, "Find a bank", "JPM")
    expect(tab.locator("h1")).to_have_text("How systemic is JPMorgan Chase?")
    settle(tab)
    assert tab.locator(".problem").all_inner_texts() == []
    tab.get_by_role("link", name="Compare it with another bank").click()
    expect(tab.locator("h1")).to_contain_text("compare")
    choose(tab, "Banks", "Citigroup")
    tab.keyboard.press("Escape")
    expect(finding(tab)).to_contain_text("the gap is real: Citigroup is the higher", timeout=JOB_PATIENCE)
    settle(tab)
    expect(exhibit(tab, "The regulatory score and its parts")).to_contain_text("JPMorgan Chase")


def test_the_measure_scenario_and_bank_follow_the_reader(tab, real_server):
    visit(tab, real_server, "/bank/C?measure=lrmes&crisis=30%25&network=false")
    menu(tab, "Who is hit?")
    expect(tab.locator("h1")).to_contain_text("who is hit")
    settle(tab)
    assert tab.locator(".problem").all_inner_texts() == []
    menu(tab, "How sure?")
    expect(finding(tab)).to_contain_text("on LRMES", timeout=JOB_PATIENCE)
    assert re.search(r"(?=.*crisis=30)(?=.*bank=C)", tab.url)


def test_the_last_data_set_is_remembered(page, real_server):
    visit(page, real_server, "/data?data=demo")
    page.goto(f"{real_server.url}/methods")
    assert page.url.endswith("/methods?data=demo")
    choose(page, "Data set", "Example_Large")
    page.wait_for_function("() => !document.cookie.includes('demo')")
    page.goto(f"{real_server.url}/methods")
    assert page.url.endswith("/methods")


def test_the_pack_has_the_number_on_the_screen(tab, real_server):
    visit(tab, real_server, "/?crisis=30%25&capital_ratio=5.5%25&sections=overview")
    on_screen = re.search(r"would lack (USD [\d.]+ billion)", finding(tab).inner_text())[1]
    menu(tab, "Reports")
    expect(field(tab, "Market fall").locator("input")).to_have_value("30%")
    visit(tab, real_server, f"{tab.url.removeprefix(real_server.url)}&sections=overview,intervals")
    page_one = built(tab).split("1. Who is most systemic?")[0]
    assert all(words in page_one for words in (on_screen, "Who matters on which count", "How sure this is"))


def test_a_report_of_ones_own_keeps_its_settings_and_runs_again(tab, real_server, shared_data, tmp_path):
    visit(tab, real_server, "/?crisis=30%25")
    exhibit(tab, "by SRISK").first.get_by_text("Add to report").click()
    tab.locator("a.added").click()
    tab.get_by_label("Title").fill("Stress <b>note</b>")
    tab.get_by_label("Classification").fill("Restricted")
    tab.get_by_role("button", name="Save these").click()
    expect(tab.locator(".notice")).to_contain_text("Saved the title")
    tab.get_by_text("Add text", exact=True).click()
    tab.get_by_label("Text", exact=True).fill("Click =1+1 stays text.")
    tab.get_by_role("button", name="Add the text").click()
    tab.get_by_role("button", name="Up: Click").click()
    expect(tab.locator(".report-items li").first).to_contain_text("stays text")
    paper = built(tab)
    assert paper.index("Click =1+1 stays text.") < paper.index("The top 12 by SRISK")
    assert all(words in paper for words in ("Stress &lt;b&gt;note", "Restricted", "a market fall of 30%"))

    again = ["report", "--report", "My report", "--data", shared_data / "us20", "--end", "2019-09-30"]
    command = [sys.executable, "-m", "sibrank", *again, "--out", tmp_path / "again.html"]
    subprocess.run(command, cwd=PROJECT, env=os.environ | {"SIBRANK_HOME": str(real_server.home)}, check=True)
    paper = (tmp_path / "again.html").read_text(encoding="utf-8")
    assert all(
        words in paper for words in ("30 September 2019", "a market fall of 30%", "The top 12 by SRISK")
    )


def test_no_number_is_clipped_in_a_wide_font(page, real_server):
    wide = (
        "document.addEventListener('DOMContentLoaded', () => document.body.style.setProperty('--sans', "
        "'monospace'))"
    )
    page.add_init_script(wide)
    visit(page, real_server, "/?columns=all")
    page.wait_for_function(f"() => ({CLIPPED})().length === 0")


def test_a_table_fills_the_window_at_any_width(page, real_server):
    is_filled = """table => {
        const widths = [...table.querySelectorAll('.ag-header-cell')].map(cell => cell.offsetWidth);
        return Math.abs(table.offsetWidth - widths.reduce((a, b) => a + b)) < 20 && widths.at(-1) < 200;
    }"""
    visit(page, real_server, "/")
    table = exhibit(page, "rank under other choices").element_handle()
    for width in (1366, 1920, 1200):
        page.set_viewport_size({"width": width, "height": 900})
        page.wait_for_function(is_filled, arg=table)


def test_the_search_box_suggests_the_banks(tab, real_server):
    visit(tab, real_server, "/")
    field(tab, "Find a bank").locator("input").focus()
    expect(tab.locator("#banks-to-find option[value='Citigroup']")).to_have_text("Citigroup (C)")


def test_back_returns_to_where_the_reader_was(tab, real_server):
    visit(tab, real_server, "/")
    exhibit(tab, "Every bank, by").get_by_role("link", name="Citigroup").hover()
    scrolled = tab.evaluate("scrollY")
    exhibit(tab, "Every bank, by").get_by_role("link", name="Citigroup").click()
    expect(tab.locator("h1")).to_contain_text("Citigroup")
    tab.go_back()
    assert scrolled > 500
    tab.wait_for_function("top => Math.abs(scrollY - top) < 5", arg=scrolled)


def test_paper_gets_every_row_and_a_view_says_how_to_repeat_it(tab, demo_server):
    visit(tab, demo_server, "/?crisis=30%25")
    tab.evaluate("() => dispatchEvent(new Event('beforeprint'))")
    ranked = int(re.search(r"of (\d+) banks", finding(tab).inner_text())[1])
    assert tab.locator(".on-paper tbody tr").count() == ranked > 30
    tab.evaluate("() => dispatchEvent(new Event('afterprint'))")
    assert tab.locator(".repeat code").all_text_contents() == [
        "sibrank run overview --set crisis=0.3 --out overview",
        "sibrank.run('overview', crisis='0.3')",
    ]


def test_a_view_that_the_data_cannot_support_says_so_before_the_click(tab, real_server):
    visit(tab, real_server, "/?end=2008-09-12")
    expect(tab.get_by_role("navigation", name="Pages")).to_contain_text(
        "Which bucket? (needs regulatory indicators)"
    )
    visit(tab, real_server, "/buckets?end=2008-09-12")
    expect(tab.locator(".problem")).to_contain_text("needs regulatory indicators")


def test_the_menu_and_the_tabs_follow_a_new_date(tab, real_server):
    visit(tab, real_server, "/buckets?end=2008-09-12")
    expect(tab.get_by_role("link", name="Weights")).to_have_count(0)
    enter(tab, "As of", "2018-12-31")
    expect(tab.get_by_role("link", name="Weights")).to_be_visible()
    expect(tab.get_by_role("navigation", name="Pages")).not_to_contain_text("needs")
    expect(finding(tab)).to_contain_text("scores highest", timeout=JOB_PATIENCE)


def test_an_emptied_box_shows_the_default_that_applies(tab, real_server):
    visit(tab, real_server, "/?crisis=30%25")
    enter(tab, "Market fall", "")
    expect(finding(tab)).to_contain_text("a market fall of 40%", timeout=JOB_PATIENCE)
    expect(field(tab, "Market fall").locator("input")).to_have_attribute("placeholder", "40%")

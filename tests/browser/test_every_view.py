"""Every view of every page, on banks with awkward names: it draws, reads well and is accessible."""

import re
from dataclasses import replace

import pytest
from axe_playwright_python.sync_playwright import Axe

from analytics.dataset import BANK_TABLES, REFERENCE_TABLES
from ingest.clean import write_clean
from ingest.demo import demo_truth
from pages import PAGES
from tests.browser.driving import visit
from tests.servers import serving

AWKWARD = ["=1+1", "<b>x</b>", "A/B #1", "Société Générale", "中国银行"]
CHEAP = "draws=200&permutations=500&particles=20"
ADDRESSES = [
    f"{page.path}{'/A%2FB%20%231' if page.argument else ''}?{view}"
    for page in PAGES
    for view in [f"view={view.name}" for view in page.views] or [""]
]
RAW_NAME = re.compile(r"\b[a-z]+_[a-z_]+\b|\bnan\b|\bNaN\b|\bNaT\b")
LONG_NUMBER = re.compile(r"\d\.\d{7,}")
OVERLAPPING_TICKS = """() => [...document.querySelectorAll('[class$=axislayer-above]')].flatMap(axis => {
    const slanted = tick => /rotate\\((?!0|-?90)/.test(tick.getAttribute('transform'));
    const ticks = [...axis.querySelectorAll('text')].filter(tick => !slanted(tick));
    const boxes = ticks.map(tick => tick.getBoundingClientRect());
    const overlap = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 2
        && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3;
    return ticks.filter((_, i) => i && overlap(boxes[i - 1], boxes[i])).map(tick => tick.textContent);
})"""


@pytest.fixture(scope="module", autouse=True)  # starts before the shared tab, and so outlives it
def awkward_server(browser, demo, tmp_path_factory):
    banks = [*demo_truth().hubs, *demo.returns.columns[::3]]
    small = demo.only(banks).between(end="2016-12-31")
    names = dict(zip(small.returns.columns[1:], AWKWARD, strict=False))
    tables = {}
    for name, table in small.tables.items():
        if name in BANK_TABLES:
            tables[name] = table.loc["2005":].rename(columns=names)
        elif name not in REFERENCE_TABLES:
            tables[name] = table.replace({"bank": names, "name": names})
    folder = tmp_path_factory.mktemp("awkward")
    write_clean(replace(small, tables=tables, peers=None, end=None), folder / "data")
    with serving(folder / "home", "--data", folder / "data") as server:
        yield server


@pytest.mark.parametrize("address", ADDRESSES)
def test_view_draws_reads_well_and_is_accessible(tab, awkward_server, address):
    visit(tab, awkward_server, f"{address}&{CHEAP}")
    assert tab.locator(".problem").all_inner_texts() == []
    if tab.locator("#panel").count():
        assert tab.locator("#lead .text-finding").inner_text()
        shown = tab.locator("#lead, .exhibit, .key-figures").all_inner_texts()
        assert RAW_NAME.findall(" ".join(shown)) == []
        assert LONG_NUMBER.findall(" ".join(shown)) == []
        assert tab.locator("#result b, #lead b").count() == 0
        assert "&lt;" not in " ".join(shown)
    assert tab.evaluate(OVERLAPPING_TICKS) == []
    assert tab.evaluate("() => document.documentElement.scrollWidth <= innerWidth")
    violations = Axe().run(tab, options={"resultTypes": ["violations"]}).response["violations"]
    serious = [v for v in violations if v["impact"] in ("serious", "critical")]
    assert [(v["id"], v["nodes"][0]["html"][:200]) for v in serious] == []

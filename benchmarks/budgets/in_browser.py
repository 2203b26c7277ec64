"""The demo in a real Chromium: from the start, a click or a key press until the charts are drawn."""

import shutil
import statistics
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.budgets.budget import waited
from benchmarks.harness import Line, duration
from pages import PAGES
from tests.browser.driving import JOB_PATIENCE, field
from tests.browser.fixtures import BROWSERS, QUIET
from tests.servers import serving

PATHS = [one.path for one in reversed(PAGES) if one.views]
"""The overview comes last, so that no page is opened from itself."""
MARK_AS_OLD = """() => {
    document.querySelectorAll('.js-plotly-plot').forEach(chart => { if (chart.data) chart.data.old = true; });
    const isTablesOnly = !document.querySelector('.js-plotly-plot');
    window.oldGrid = isTablesOnly ? document.querySelector('.ag-root') : null;
}"""
DRAWN = """extent => {
    const problem = document.querySelector('.problem');
    if (problem) throw new Error(problem.innerText);
    if ([...document.querySelectorAll('.js-plotly-plot')].some(chart => chart.data?.old)) return false;
    if (window.oldGrid?.isConnected) return false;
    if (extent === 'first chart') return document.querySelector('#panel.done .main-svg');
    const boxes = [...document.querySelectorAll('#panel.done .deferred')];
    const isLeftOut = box => extent === 'in sight' && box.getBoundingClientRect().top >= innerHeight;
    return boxes.length && boxes.every(box => box.querySelector('.main-svg, .ag-cell') || isLeftOut(box));
}"""
REMARK = (
    "Pages: the demo in headless Chromium, which shares the processors with the server. A start is timed "
    "from the command to the first chart, with an empty browser cache; a first start also has an empty home "
    "and no compiled kernels. The other rows end when every chart and table in the window of 1366 × 900 is "
    "drawn, and are the median of three. Those further down follow while the browser is idle."
)


def starts_and_pages() -> Iterator[Line]:
    with tempfile.TemporaryDirectory() as name, _chromium() as browser:
        with _started(browser, Path(name)) as (page, seconds):
            yield waited("First start to first chart", seconds, 12, REMARK)
            _tour(page)  # computes every page
        with _started(browser, Path(name)) as (page, seconds):
            yield waited("Later start to first chart", seconds, 3)
            yield from _cached_pages(page)
            yield from _changes(page)


@contextmanager
def _chromium() -> Iterator[Browser]:
    executable = next(filter(None, map(shutil.which, BROWSERS)), None)
    if executable is None:
        raise FileNotFoundError("Chromium is not on PATH (on Debian: apt-get install chromium).")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable, args=QUIET)


@contextmanager
def _started(browser: Browser, folder: Path) -> Iterator[tuple[Page, float]]:
    variables = {"NUMBA_CACHE_DIR": str(folder / "kernels"), "SIBRANK_CACHE_DIR": ""}
    with browser.new_context(viewport={"width": 1366, "height": 900}) as context:
        page = context.new_page()
        page.set_default_timeout(JOB_PATIENCE)
        began = time.perf_counter()
        with serving(folder / "home", environment=variables) as server:
            page.goto(server.url)
            _until_drawn(page, "first chart")
            yield page, time.perf_counter() - began


def _until_drawn(page: Page, extent: str) -> None:
    # Polling on each frame would keep the browser painting, and take a processor from the server.
    page.wait_for_function(DRAWN, arg=extent, polling=10)


class Wait(NamedTuple):
    in_sight: float
    whole_page: float


def _drawn_after(page: Page, action: Callable[[], object]) -> Wait:
    page.wait_for_timeout(200)  # a reader's pause
    page.evaluate(MARK_AS_OLD)
    began = time.perf_counter()
    action()
    _until_drawn(page, "in sight")
    in_sight = time.perf_counter() - began
    _until_drawn(page, "whole page")
    return Wait(in_sight, time.perf_counter() - began)


def _follow(page: Page, path: str) -> Wait:
    """As a click on a link does."""
    return _drawn_after(page, lambda: page.evaluate("path => sibrank.go(path)", path))


def _typical(waits: Iterable[Wait]) -> Wait:
    return Wait(*map(statistics.median, zip(*waits, strict=True)))


def _tour(page: Page) -> dict[str, Wait]:
    _until_drawn(page, "whole page")
    return {path: _follow(page, path) for path in PATHS}


def _cached_pages(page: Page) -> Iterator[Line]:
    first, *rounds = (_tour(page) for _ in range(4))
    waits = {path: _typical(times[path] for times in rounds) for path in PATHS}
    each = ", ".join(f"`{path}` {duration(wait.in_sight)}" for path, wait in waits.items())
    typical, slowest = _typical(waits.values()), Wait(*map(max, zip(*waits.values(), strict=True)))
    yield waited(f"A cached page, median of {len(PATHS)}", typical.in_sight, 0.5)
    yield waited("A cached page, the slowest", slowest.in_sight, 0.5, f"Cached pages: {each}.")
    yield waited("A cached page's first view after a restart, median", _typical(first.values()).in_sight, 0.5)
    yield waited("A cached page with all that is out of sight, median", typical.whole_page, 0.5)
    yield waited("A cached page with all that is out of sight, the slowest", slowest.whole_page)
    reloads = (_drawn_after(page, page.reload) for _ in range(3))
    yield waited("Reloading the browser on the overview", _typical(reloads).in_sight)


def _changes(page: Page) -> Iterator[Line]:
    for what, path, change in (
        ("scenario on the overview", "/", lambda turn: _type(page, "Market fall", f"{45 + turn}%")),
        ("bank on the bank sheet", "/bank", lambda turn: _pick(page, "Bank", 3 + turn)),
        ("month on the concordance page", "/concordance", lambda turn: _pick(page, "Month", turn)),
        ("month on the consensus page", "/consensus", lambda turn: _pick(page, "Month", turn)),
    ):
        if page.evaluate("() => location.pathname") != path:
            _follow(page, path)
        yield waited(f"A change of {what}", _typical(map(change, range(3))).in_sight, 1)
    refits = [_follow(page, f"/?end={year}-12-31") for year in (2015, 2016, 2017)]
    yield waited("A link to a new as-of date, which refits every model", _typical(refits).in_sight, 1.5)
    refits = [_type(page, "As of", f"{year}-09-30") for year in (2015, 2016, 2017)]
    yield waited("A new as-of date, typed on the overview", _typical(refits).in_sight, 1.5)


def _type(page: Page, label: str, text: str) -> Wait:
    box = field(page, label).locator("input").first
    box.fill(text)
    return _drawn_after(page, lambda: page.keyboard.press("Enter"))


def _pick(page: Page, label: str, position: int) -> Wait:
    field(page, label).locator(".dash-dropdown").click()
    option = page.locator(".dash-dropdown-content .dash-dropdown-option:not(.selected)").nth(position)
    option.hover()
    return _drawn_after(page, lambda: (page.mouse.down(), page.mouse.up()))

"""A real Chromium, and servers for it to visit. A console error or an outside request fails the test."""

import os
import shutil
from contextlib import contextmanager
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.driving import PATIENCE
from tests.servers import serving

# The headless shell is the same engine without the window, and much lighter.
BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "chrome")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-gpu"]


@pytest.fixture(scope="session")
def browser():
    executable = next(filter(None, map(shutil.which, BROWSERS)), None)
    if executable is None:
        complain = pytest.fail if os.environ.get("CI") else pytest.skip
        complain("the browser tests need Chromium on PATH (on Debian: apt-get install chromium)")
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=executable, args=QUIET)
        yield chromium
        chromium.close()


@contextmanager
def watched_tab(browser):
    context = browser.new_context(viewport={"width": 1366, "height": 900})
    context.set_default_timeout(PATIENCE)
    tab, faults = context.new_page(), []
    tab.on("console", lambda message: message.type == "error" and faults.append(message.text))
    tab.on("pageerror", lambda error: faults.append(str(error)))
    tab.on("request", lambda request: _is_outside(request.url) and faults.append(request.url))
    tab.faults = faults
    yield tab
    context.close()
    assert faults == []


@pytest.fixture
def page(browser):
    with watched_tab(browser) as tab:
        yield tab


@pytest.fixture(scope="module")
def module_tab(browser):
    with watched_tab(browser) as tab:
        yield tab


@pytest.fixture
def tab(module_tab):
    """As `page`, but shared by a module's tests, since starting Plotly takes longer than most of them."""
    yield module_tab
    faults, module_tab.faults[:] = list(module_tab.faults), []
    assert faults == []


def _is_outside(url):
    address = urlsplit(url)
    return address.scheme not in ("data", "blob") and address.hostname != "127.0.0.1"


@pytest.fixture(scope="session")
def demo_server(browser, tmp_path_factory):
    with serving(tmp_path_factory.mktemp("demo") / "home") as server:
        yield server


@pytest.fixture(scope="session")
def real_server(browser, shared_data, tmp_path_factory):
    files = (
        shared_data / "us20" / "Example_Large.xlsx",
        shared_data / "gsib" / "gsib_indicators_2013_2024.csv",
    )
    with serving(tmp_path_factory.mktemp("real") / "home", "--data", files[0], "--data", files[1]) as server:
        yield server

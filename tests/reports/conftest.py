import os

import pytest

import sibrank
from export.report.pictures import find_browser
from tests.cli.conftest import led_by_the_first, sibrank_command  # noqa: F401

ODD_NAMES = ["=1+1", "<b>x</b>", "A/B #1", "Société Générale", "中国银行", '</script> #panic("$x$")']


@pytest.fixture(scope="session")
def odd_names():
    return ODD_NAMES


@pytest.fixture(scope="session")
def odd_prices():
    return led_by_the_first(ODD_NAMES)


@pytest.fixture(scope="session")
def odd_banks(odd_prices):
    return sibrank.load(prices=odd_prices, name="Odd <names>")


@pytest.fixture(scope="session")
def chromium():
    if find_browser() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("PDF and Word need Chromium on PATH")

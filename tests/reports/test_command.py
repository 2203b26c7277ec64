import errno
import os
from pathlib import Path

import pytest

from analytics import catalog
from export.report.sections import SECTIONS
from tests.reports.reading import text_of


@pytest.fixture
def report(sibrank_command, odd_prices):
    odd_prices.to_csv("prices.csv")
    return lambda *arguments: sibrank_command("report", "--data", "prices.csv", *arguments)


def test_it_keeps_to_the_date_and_the_list_and_says_what_is_left_out(report, odd_prices):
    split = odd_prices.copy()
    split.loc["2021-03-01":, "=1+1"] /= 2
    split.loc["2022-02-01":, "=1+1"] /= 2
    split.to_csv("prices.csv")
    Path("peers.csv").write_text("bank\n=1+1\nA/B #1\n中国银行\n", encoding="utf-8")
    options = "--banks peers.csv --end 2021-12-31 --sections spillover,buckets --out new/pack.HTML"
    done = report(*options.split())
    text = text_of(Path("new/pack.HTML").rename("pack.html"))
    assert done.status == 0
    assert "Left out: Scores and buckets" in done.out
    assert "as of 31 December 2021" in text
    assert ("on 1 March 2021" in text, "February 2022" in text) == (True, False)
    assert ("中国银行" in text, "Société" in text) == (True, False)


@pytest.mark.parametrize("name", ["pack.html", "pack.xlsx"])
def test_the_demo_is_marked_and_needs_no_browser(sibrank_command, monkeypatch, name):
    monkeypatch.setenv("BROWSER_PATH", "absent")
    assert "SIMULATED" in sibrank_command("report", "--sections", "weights", "--out", name).out
    assert "Simulated data: the banks are fictional" in text_of(Path(name))[:300]


@pytest.mark.parametrize("name", ["pack.pdf", "pack.docx"])
def test_a_missing_browser_is_named_before_any_work(report, monkeypatch, name):
    monkeypatch.setenv("BROWSER_PATH", "absent")
    monkeypatch.setattr(catalog, "prepare", pytest.fail)
    done = report("--out", name)
    assert (done.status, "apt-get install chromium" in done.err) == (2, True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--out pack.txt", "ends in .pdf"),
        ("--out prices.csv/pack.html", "is a file"),
        ("--sections netwrok", "Did you mean 'network'?"),
        ("--sections ,", "at least one"),
        ("--sections buckets", "none of the sections"),
        ("--sections network --bank Elm", "not both"),
        ("--bank Elm", "Elm"),
        ("--set drawz=100", "Did you mean 'draws'?"),
        ("--set network.lags=many", "In the section 'network'"),
    ],
)
def test_bad_input_is_status_2_and_no_file(report, arguments, message):
    done = report("--out", "pack.html", *arguments.split())
    assert (done.status, message in done.err) == (2, True), done.err
    assert not Path("pack.html").exists()


def test_a_report_never_replaces_its_data(sibrank_command, odd_prices):
    odd_prices.iloc[:, 2:].to_excel("prices.xlsx")
    done = sibrank_command("report", "--data", "prices.xlsx", "--out", "prices.xlsx")
    assert (done.status, "part of the data" in done.err) == (2, True)


def test_a_full_disk_leaves_the_earlier_report_whole(report, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    Path("out").mkdir()
    Path("out/pack.xlsx").write_text("earlier")
    monkeypatch.setattr(os, "fsync", full)
    done = report("--sections", "spillover", "--out", "out/pack.xlsx")
    assert (done.status, "pack.xlsx': No space" in done.err) == (2, True)
    assert {path.name: path.read_text() for path in Path("out").iterdir()} == {"pack.xlsx": "earlier"}


def test_the_help_and_the_manual_list_every_section(sibrank_command, capsys):
    with pytest.raises(SystemExit):
        sibrank_command("report", "--help")
    help, manual = capsys.readouterr().out, (Path(__file__).parents[2] / "docs" / "reports.md").read_text()
    assert [name for name in SECTIONS if name not in help or f"`{name}`" not in manual] == []

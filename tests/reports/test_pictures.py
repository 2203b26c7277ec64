import plotly.graph_objects as go

from analytics.progress import silent
from export.report.blocks import Framed
from export.report.charts import Sheet
from export.report.pictures import draw_charts, find_browser

NAMES = ("Alder", "Birch")
SHEETS = [Sheet(go.Figure(go.Bar(x=[name], y=[1])), 400, 300) for name in NAMES]


def names_drawn():
    blocks = [Framed(title="", units="", content=sheet, caption="", source="") for sheet in SHEETS]
    drawn = draw_charts(blocks, "svg", silent)
    return [[name for name in NAMES if name.encode() in drawn[sheet]] for sheet in SHEETS]


def test_a_chart_holds_nothing_of_the_one_before(chromium):
    assert names_drawn() == [["Alder"], ["Birch"]]


def test_a_browser_that_cannot_run_as_one_process_still_draws(chromium, tmp_path, monkeypatch):
    program = tmp_path / "browser"
    program.write_text(
        f'#!/bin/sh\ncase "$*" in *--single-process*) exit 1;; esac\nexec {find_browser()} "$@"\n'
    )
    program.chmod(0o700)
    monkeypatch.setenv("BROWSER_PATH", str(program))
    assert names_drawn() == [["Alder"], ["Birch"]]

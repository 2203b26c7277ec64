"""Charts as SVG or PNG, drawn by one headless browser that can reach no other host."""

import asyncio
import logging
import os
import shutil
import sys
from base64 import b64encode
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, Literal

from choreographer.browsers import Chromium

from analytics.errors import InputError
from analytics.progress import Progress
from export.report.blocks import Block, Framed
from export.report.charts import Sheet

Kind = Literal["svg", "png"]
PRINT_SCALE = 2.5
SECONDS_A_CHART = 180
LIGHTEST = "chromium-headless-shell"
OFFLINE = ("--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND", "--no-proxy-server")
REMEDY = (
    "Install Chromium or Chrome (on Debian: apt-get install chromium; anywhere: kaleido_get_chrome), or set "
    "BROWSER_PATH to its program. The web page (.html) and the workbook (.xlsx) need no browser."
)
NOT_DRAWN = "This chart could not be drawn. The report's web page has it."

log = logging.getLogger(__name__)


class _OfflineChromium(Chromium):
    def get_cli(self) -> Sequence[str]:
        return [*super().get_cli(), *OFFLINE, "--no-zygote"]  # two processes fewer


class _SmallChromium(_OfflineChromium):
    """Takes under half the memory, but not every build runs so."""

    def get_cli(self) -> Sequence[str]:
        return [*super().get_cli(), "--single-process"]


def find_browser() -> str | None:
    path = os.environ.get("BROWSER_PATH") or shutil.which(LIGHTEST) or Chromium.find_browser(skip_local=False)
    return path if path and Path(path).is_file() else None


def require_browser() -> str:
    if path := find_browser():
        return path
    raise InputError(f"PDF and Word files need a browser to draw their charts, and none was found. {REMEDY}")


def draw_charts(blocks: Sequence[Block], kind: Kind, progress: Progress) -> dict[Sheet, bytes]:
    """The picture of each chart that could be drawn."""
    sheets = [b.content for b in blocks if isinstance(b, Framed) and isinstance(b.content, Sheet)]
    if not sheets:
        return {}
    drawing = _draw(require_browser(), sheets, kind, progress)
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        return asyncio.run(drawing)
    with ThreadPoolExecutor(1) as pool:  # a notebook's thread has an event loop already
        return pool.submit(asyncio.run, drawing).result()


async def _draw(path: str, sheets: Sequence[Sheet], kind: Kind, progress: Progress) -> dict[Sheet, bytes]:
    progress(0, "Starting to draw the charts")
    pictures: dict[Sheet, bytes] = {}
    for build in (_SmallChromium, _OfflineChromium) if sys.platform == "linux" else (_OfflineChromium,):
        if lacking := [sheet for sheet in sheets if sheet not in pictures]:
            pictures |= await _draw_in(build, path, lacking, kind, progress)
    if not pictures:
        raise InputError(f"The browser at '{path}' could not draw the charts. {REMEDY}")
    return pictures


async def _draw_in(
    build: type[Chromium], path: str, sheets: Sequence[Sheet], kind: Kind, progress: Progress
) -> dict[Sheet, bytes]:
    from kaleido import Kaleido  # slow to import

    class InOnePage(Kaleido):
        async def _return_kaleido_tab(self, tab: Any) -> None:
            await self.tabs_ready.put(tab)  # Kaleido would load Plotly afresh for each chart.

    pictures = {}
    try:
        async with InOnePage(path=path, browser_cls=build, mathjax=False, timeout=SECONDS_A_CHART) as browser:
            for done, sheet in enumerate(sheets):
                progress(done / len(sheets), f"Drawing chart {done + 1} of {len(sheets)}")
                try:
                    pictures[sheet] = await _picture(browser, sheet, kind)
                except Exception:
                    log.exception("A chart could not be drawn")
    except Exception as error:
        log.warning("The browser failed: %r", error)
    return pictures


async def _picture(browser: Any, sheet: Sheet, kind: Kind) -> bytes:
    scale = PRINT_SCALE if kind == "png" else 1
    size = {"format": kind, "width": sheet.width, "height": sheet.height, "scale": scale}
    picture = await browser.calc_fig(sheet.figure, size)
    if kind == "png" or b"<pattern" not in picture:
        return picture
    # As vectors in a PDF, hatched bars can go missing.
    pixels = b64encode(await _picture(browser, sheet, "png")).decode()
    extent = f'width="{sheet.width}" height="{sheet.height}"'
    image = f'<image {extent} href="data:image/png;base64,{pixels}"/>'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {extent}>{image}</svg>'.encode()

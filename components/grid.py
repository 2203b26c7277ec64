"""A table exhibit as a sortable, searchable grid."""

import heapq
from typing import Any

import dash_ag_grid as dag
import numpy as np
import pandas as pd

from components.deferred import Deferred, Fitted
from exhibits.formats import TEXT_KINDS, heading, written
from exhibits.kinds import Column, Table

MOST_CELLS = 40_000
"""A page sends no more than this. The downloads hold every row."""
ROW_HEIGHT = 28
ROWS_IN_VIEW = 22
WIDE_FROM = 14
"""With more columns a table may scroll sideways, so the banks' names are pinned."""
CHARACTER_WIDTH = 7.2
ROOM_FOR_CAPITALS = 12


def rows_sent(table: Table) -> int:
    return min(len(table.frame), MOST_CELLS // len(table.columns))


def grid(table: Table, grid_id: dict[str, Any]) -> Fitted:
    frame = table.frame.head(rows_sent(table))
    # Fields go by position, since the grid reads a dot in a name as a path.
    cells: dict[str, list[Any]] = {}
    definitions = []
    for position, (name, column) in enumerate(table.columns.items()):
        cells[f"t{position}"] = texts = [written(value, column) for value in frame[name]]
        if column.kind not in TEXT_KINDS:
            cells[f"v{position}"] = _sort_values(frame[name])
        definitions.append(_definition(position, column, texts))
    kinds = [column.kind for column in table.columns.values()]
    if len(kinds) > WIDE_FROM and "bank" in kinds[:2]:
        for definition in definitions[: kinds.index("bank") + 1]:
            definition["pinned"] = "left"
    definitions[-1]["flex"] = 1  # It takes what is left of the width that assets/grid.js shares out.
    if table.highlight:
        cells["marked"] = [bool(pd.notna(mark) and mark) for mark in frame[table.highlight]]
    scrolls = len(frame) > ROWS_IN_VIEW + 3
    height = (ROWS_IN_VIEW + 2 if scrolls else len(frame) + 1) * ROW_HEIGHT
    drawn = dag.AgGrid(
        id=grid_id,
        className="scrolling-grid" if scrolls else "",
        rowData=[dict(zip(cells, row, strict=True)) for row in zip(*cells.values(), strict=True)],
        columnDefs=definitions,
        defaultColDef={"wrapHeaderText": True, "autoHeaderHeight": True, "suppressMovable": True},
        rowClassRules={"marked": "params.data.marked"},
        dashGridOptions={
            "rowHeight": ROW_HEIGHT,
            "domLayout": "normal" if scrolls else "autoHeight",
            "enableCellTextSelection": True,
            "ensureDomOrder": True,
            "animateRows": False,
            "rowBuffer": 3,
            "suppressPaginationPanel": True,  # or the hidden panel is built, and lays out the page again
            "paginationPageSizeSelector": False,
            "quickFilterText": "",  # or a grid that takes a new result keeps a search that its box has lost
            "suppressContentVisibilityAuto": True,  # or a grid below the fold prints blank
            "tooltipShowDelay": 300,
        },
        eventListeners={"cellKeyDown": ["followBankLink(params)"]},
        style={"height": f"{height}px" if scrolls else None},
    )
    return Fitted(Deferred(drawn, height), grid_id)


def _sort_values(values: pd.Series) -> list[float | None]:
    numbers = values.to_numpy(dtype=float, na_value=np.nan)
    return [float(f"{number:.8g}") if np.isfinite(number) else None for number in numbers]


def _definition(position: int, column: Column, texts: list[str]) -> dict[str, Any]:
    label = heading(column)
    longest = max(map(len, texts), default=0)
    width = 22 + CHARACTER_WIDTH * max(min(longest, 44), len(label) / 2.4, *map(len, label.split() or [""]))
    definition: dict[str, Any] = {
        "field": f"t{position}",
        "headerName": label,
        "headerTooltip": column.help,
        "minWidth": round(width),
        # For assets/grid.js, which measures them in the reader's own fonts.
        "context": {
            "widest": heapq.nlargest(3, set(texts), key=lambda text: (len(text), text))
            if longest <= 44
            else []
        },
    }
    if column.kind not in TEXT_KINDS:
        definition |= {
            "field": f"v{position}",
            "type": "rightAligned",
            "cellDataType": False,
            "valueFormatter": {"function": f"params.data.t{position}"},
            "comparator": {"function": "missingLast"},
        }
    else:
        definition["comparator"] = {"function": "naturalOrder"}  # '2 to 5' before '10 to 12'
    if column.kind == "bank":
        definition["cellRenderer"] = "BankLink"
        definition["minWidth"] += ROOM_FOR_CAPITALS
    if longest > 44:
        definition |= {"wrapText": True, "autoHeight": True, "cellClass": "wrapped"}
    return definition

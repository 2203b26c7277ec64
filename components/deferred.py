"""Boxes that decide, in the browser, when and how wide their content is drawn."""

from typing import Any

from dash.development.base_component import Component


class _Box(Component):
    _namespace = "sibrank_components"

    def __init__(self, **properties: Any) -> None:
        self._prop_names = self.available_properties = list(properties)
        self._valid_wildcard_attributes = self.available_wildcard_properties = []
        super().__init__(**properties)


class Deferred(_Box):
    """Filled once it is in sight or the browser is idle; see assets/deferred.js.

    At least `height` pixels high, so that the page does not jump when `children` are drawn.
    """

    _type = "Deferred"

    def __init__(self, children: Component, height: int) -> None:
        super().__init__(children=children, height=height)


class Fitted(_Box):
    """Shares its width among the columns of the `grid` inside it; see assets/grid.js."""

    _type = "Fitted"

    def __init__(self, children: Component, grid: dict[str, Any]) -> None:
        super().__init__(children=children, grid=grid)

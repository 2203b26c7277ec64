"""A box that is filled once it is in sight or the browser is idle; see assets/deferred.js."""

from dash.development.base_component import Component


class Deferred(Component):
    """At least `height` pixels high, so that the page does not jump when `children` are drawn."""

    _namespace = "sibrank_components"
    _type = "Deferred"

    def __init__(self, children: Component, height: int) -> None:
        self._prop_names = self.available_properties = ["children", "height"]
        self._valid_wildcard_attributes = self.available_wildcard_properties = []
        super().__init__(children=children, height=height)

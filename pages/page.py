"""What a page is."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from dash.development.base_component import Component

from components.exhibits import View


@dataclass(frozen=True)
class Page:
    """A question, answered by views (one tab each) or by a `layout` of its own, built from the address.

    With `argument`, the rest of the path goes into the address under that name, as in `/bank/<bank>`.
    At an address that is not `is_scoped`, the bar for the data set, list and dates is hidden.
    """

    path: str
    label: str
    question: str
    views: tuple[View, ...] = ()
    layout: Callable[[Mapping[str, str]], Component] | None = None
    argument: str = ""
    is_scoped: Callable[[Mapping[str, str]], bool] = lambda query: True

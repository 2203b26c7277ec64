"""A report of the analyst's own: charts, tables and text, to be run on any data set and date."""

from pydantic import BaseModel, ConfigDict


class Item(BaseModel):
    """An exhibit of the view at `page` and `query`. Without a page, `text` under the heading `title`."""

    model_config = ConfigDict(frozen=True)

    title: str = ""
    text: str = ""
    page: str = ""
    query: dict[str, str] = {}
    """The view's name, settings and choices; not the data set, bank list or dates."""
    position: int = 0
    """Among the view's exhibits. It tells apart those with the same title, dates aside."""


class Outline(BaseModel):
    model_config = ConfigDict(frozen=True)

    title: str = ""
    author: str = ""
    classification: str = ""
    items: tuple[Item, ...] = ()

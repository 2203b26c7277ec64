"""A saved report of every chart and table. `python -m tests.reports.every_exhibit` prints it."""

import json

from exhibits.kinds import Chart, Table, flattened
from export.report.outline import Item
from ingest.demo import demo_dataset
from pages import PAGES
from pages.addresses import view_at
from tests.packaging.public import CHEAP


def part_of_the_demo(end="2016-12-31"):
    demo = demo_dataset()
    return demo.only(demo.returns.columns[:40:2]).between("2005-01-01", end)


def added_from(dataset, path, name):
    """What 'Add to report' saves of each exhibit of a view."""
    query = {"view": name}
    offered = view_at(path, query, dataset)[0].settings_in(CHEAP)
    query |= {setting: str(value) for setting, value in offered.items()}
    view, read = view_at(path, query, dataset)
    result = view.task(dataset, view.settings_in(read)).run()
    return [
        Item(title=exhibit.title, page=path, query=query, position=position)
        for position, exhibit in enumerate(flattened(view.exhibits(result, view.chosen(result, read))))
        if isinstance(exhibit, Chart | Table)
    ]


if __name__ == "__main__":
    dataset = part_of_the_demo()
    items = [
        item for page in PAGES for view in page.views for item in added_from(dataset, page.path, view.name)
    ]
    lines = (json.dumps(item.model_dump(exclude={"text"}), ensure_ascii=False) for item in items)
    print('{"items": [', ",\n".join(lines), "]}", sep="\n")

"""Write a committee pack, a one-bank sheet or a saved report, as PDF, Word, HTML or a workbook."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from analytics.errors import InputError
from server.garbage import collect_less_often
from sibrank.commands.data import add_data_options, add_span_options, dataset_in_span, parse_settings

if TYPE_CHECKING:
    from analytics.dataset import Dataset
    from analytics.progress import Progress
    from export.report.document import Document


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out", type=Path, required=True, metavar="FILE", help="it ends in .pdf, .docx, .html or .xlsx"
    )
    parser.add_argument(
        "--bank",
        nargs="?",
        const="",
        metavar="NAME",
        help="write this bank's sheet instead of the pack; with no name, the top-ranked bank's",
    )
    parser.add_argument(
        "--report", metavar="NAME", help="write this saved report of your own instead of the pack"
    )
    parser.add_argument(
        "--sections",
        metavar="A,B,...",
        help="the pack's sections in order, or all (default: overview, intervals, network, buckets, "
        "concordance, consensus, drivers; also: dominance, events, sectors, track-record, "
        "spillover, weights)",
    )
    add_span_options(
        parser, "[SECTION.]KEY=VALUE", "change a setting, in every section that has it or in one"
    )
    add_data_options(parser)


def execute(arguments: argparse.Namespace) -> int:
    collect_less_often()
    from export.report import build
    from export.report.order import checked_order
    from server.cache import MEGABYTE, use_disk_cache
    from sibrank.destinations import check_report_file, write_report_file
    from sibrank.terminal import SIMULATED, progress_line, wrapped

    if arguments.report and (arguments.sections or arguments.bank is not None or arguments.settings):
        raise InputError("A saved report has its own parts and settings. Drop --sections, --bank and --set.")
    order = checked_order(arguments.sections, arguments.bank, parse_settings(arguments.settings))
    kind = check_report_file(arguments.out, arguments.data, arguments.banks)
    dataset = dataset_in_span(arguments)
    use_disk_cache(memory_bytes=32 * MEGABYTE)  # the charts' browser needs the room
    with progress_line() as progress:
        if arguments.report:
            document, content = _build_saved(arguments.report, dataset, kind, progress)
        else:
            document, content = build(dataset, order, kind, progress)
    write_report_file(arguments.out, content)

    lines = [SIMULATED] * document.simulated
    lines += [finding for _, finding in document.findings]
    lines += [f"Left out: {label}. {reason}" for label, reason in document.left_out]
    print(*map(wrapped, lines), f"Wrote {arguments.out}.", sep="\n\n")
    return 0


def _build_saved(name: str, dataset: "Dataset", kind: str, progress: "Progress") -> tuple["Document", bytes]:
    from export.report import build_own
    from pages.addresses import view_at
    from server.store.reports import REPORTS, open_report

    return build_own(dataset, open_report(REPORTS.find(name).id)[1], view_at, kind, progress)

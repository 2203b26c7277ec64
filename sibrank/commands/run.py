"""Run one analysis, and write its tables as CSV with a manifest; or repeat the run of a manifest."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from analytics.errors import InputError
from analytics.wording import counted, listing
from server.garbage import collect_less_often
from sibrank import __version__
from sibrank.commands.data import add_data_options, add_span_options, dataset_in_span, parse_settings
from sibrank.commands.reading import corrections_from

if TYPE_CHECKING:
    from analytics.catalog import Task
    from ingest.cells.sources import File

DIFFERS = 3


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("analysis", nargs="?", metavar="ANALYSIS", help="`sibrank analyses` lists them")
    parser.add_argument("--out", type=Path, metavar="DIR", help="the folder to write to")
    parser.add_argument(
        "--from",
        dest="manifest",
        type=Path,
        metavar="manifest.json",
        help="compute that run afresh, and say what differs; --out is then optional",
    )
    add_span_options(parser, "KEY=VALUE", "change a setting; `sibrank analyses ANALYSIS` lists them")
    add_data_options(parser)


def execute(arguments: argparse.Namespace) -> int:
    collect_less_often()
    from analytics import catalog
    from server.cache import use_disk_cache

    if arguments.manifest:
        return _repeat(arguments)
    if not arguments.analysis or not arguments.out:
        raise InputError("Give an analysis and --out DIR, or --from manifest.json to repeat a run.")
    settings = parse_settings(arguments.settings)
    catalog.find(arguments.analysis).settings.parse(settings)  # a typing error need not wait for the files
    sources = _checked_sources(arguments)
    dataset = dataset_in_span(arguments)
    task = catalog.prepare(arguments.analysis, dataset, settings)
    use_disk_cache()
    _write(arguments.out, _run(task, arguments, sources, sorted(settings)), sources)
    return 0


def _repeat(given: argparse.Namespace) -> int:
    from analytics.steps import uncached
    from export.differences import compare
    from export.run_folder import read_manifest
    from sibrank.repeating import recorded_arguments, recorded_task
    from sibrank.terminal import wrapped

    path, earlier = read_manifest(given.manifest)
    arguments = recorded_arguments(earlier, given)
    sources = _checked_sources(arguments)
    dataset = dataset_in_span(arguments)
    with uncached():
        files = _run(recorded_task(earlier, dataset), arguments, sources, earlier.request.settings)
    found = compare(earlier, path.parent, files)
    same, verdict = found.repeated, f"This run differs from the one in {path}."
    if same:
        verdict = f"Repeated exactly: the same data, settings and {counted(len(earlier.tables), 'table')}."
    elif found.corrected:
        verdict += f" The data and settings are the same: a correction since {earlier.version} changed it."
    print(verdict)
    for line in found.lines:
        print(wrapped(f"- {line}", indent="  "))
    if arguments.out and not same and arguments.out.resolve() == path.parent.resolve():
        print("Nothing was written, so that the earlier run is kept. Give --out another folder.")
    elif arguments.out:
        _write(arguments.out, files, sources)
    return 0 if same else DIFFERS


def _run(
    task: "Task", arguments: argparse.Namespace, sources: Sequence["File"], stated: Sequence[str]
) -> dict[str, bytes]:
    from export.run_folder import checksum, run_files
    from sibrank.repeating import request_of
    from sibrank.terminal import print_summary, progress_line

    inputs = {
        "request": request_of(arguments, stated).model_dump(),
        "sources": [
            {"file": file.label, "role": file.role, "sha256": checksum(file.read())} for file in sources
        ],
        "corrections": corrections_from(arguments).model_dump(mode="json", exclude_defaults=True),
        "peer_group": task.dataset.peers,
    }
    with progress_line() as progress:
        result = task.run(progress)
    print_summary(result)
    return run_files(result, version=__version__, inputs=inputs)


def _write(out: Path, files: dict[str, bytes], sources: Sequence["File"]) -> None:
    from export.run_folder import write_run_folder
    from sibrank.destinations import spare_inputs

    spare_inputs([out / name for name in files], [Path(file.path) for file in sources])
    write_run_folder(out, files)
    print(f"Wrote {counted(len(files), 'file')} to {out}: {listing(files, most=30)}.")


def _checked_sources(arguments: argparse.Namespace) -> list["File"]:
    """The input files, once it is clear that --out can take the result."""
    from sibrank.destinations import check_folder, input_files, spare_inputs

    sources = input_files(arguments.data, arguments.banks)
    if arguments.out:
        check_folder(arguments.out)
        # A run's folder is passed over when data are read, so it must not be one that data were found in.
        found_in = [Path(file.path).parent for file in sources if not file.is_named]
        spare_inputs([arguments.out], [*map(Path, arguments.data), *found_in])
    return sources

"""Where results go. A place that cannot take one is refused before the work; data are never replaced."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from analytics.errors import InputError
from ingest.bank_lists import bank_list_file
from ingest.cells.sources import File, files_of
from server.home import write_atomically


def input_files(sources: Sequence[Any], banks: Any = None) -> list[File]:
    files = files_of(sources) if sources else []
    return files if banks is None else [*files, bank_list_file(banks)]


def check_folder(folder: Path) -> None:
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not nearest.is_dir():
        raise InputError(f"'{nearest}' is a file, so the result cannot go in it. Choose another place.")
    if not os.access(nearest, os.W_OK):
        raise InputError(f"You may not write to '{nearest}'. Choose another folder.")


def spare_inputs(targets: Iterable[Path], sources: Sequence[Path]) -> None:
    for target in filter(Path.exists, targets):
        if any(source.exists() and target.samefile(source) for source in sources):
            raise InputError(
                f"'{target}' is part of the data, and could be overwritten. Choose another place."
            )


def check_report_file(path: Path, sources: Sequence[Any], banks: Any = None) -> str:
    """The format that the file's name asks for, if it can be written there."""
    from export.report import FORMATS, usable_format

    kind = path.suffix.lower().removeprefix(".")
    if kind not in FORMATS or path.is_dir():
        raise InputError(
            f"'{path}' is no name for a report. Give a file that ends in .pdf, .docx, .html or .xlsx."
        )
    usable_format(kind)
    check_folder(path.parent)
    spare_inputs([path], [Path(file.path) for file in input_files(sources, banks)])
    return kind


def write_report_file(path: Path, content: bytes) -> None:
    try:
        write_atomically(path, content, private=False)
    except OSError as error:  # which would name the draft, or no file at all
        raise OSError(error.errno, error.strerror, str(path)) from None

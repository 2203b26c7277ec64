"""The clean tables as CSV files, with a manifest by which they load back exactly."""

import hashlib
import io
import json
import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from analytics.dataset import BANK_TABLES, CLEAN_TABLES, SERIES_TABLES, Dataset
from analytics.errors import InputError
from ingest.assembly.names import banks_in
from ingest.cells.sources import MANIFEST, File
from ingest.corrections import UNITS, FileCorrections
from ingest.notes import restored_notes, stored_notes
from ingest.tables.currencies import Money
from ingest.tables.piece import MONEY_ROLES, Piece

FORMAT = 1
FACTS = ("simulated", "frequency", "currency", "scale", "indicator_scale")
"""What is stored of a data set beside its name, tables, notes and peers."""
_NAMED_FACTS = ("name", *FACTS)
_GUARDED = r"^(?=[-=+@'])"
"""Text that a spreadsheet would run as a formula is written behind an apostrophe, and so is an apostrophe."""
_DATED = (*BANK_TABLES, *SERIES_TABLES)


def write_clean(dataset: Dataset, folder: str | os.PathLike[str]) -> list[Path]:
    """Write `NAME.csv` for each table, and the manifest. Only files written this way before are replaced."""
    folder = Path(folder)
    paths = {name: folder / f"{name}.csv" for name in CLEAN_TABLES}
    try:
        earlier = (
            _manifest((folder / MANIFEST).read_bytes(), MANIFEST)["tables"]
            if (folder / MANIFEST).exists()
            else {}
        )
        if foreign := [path for name, path in paths.items() if path.exists() and name not in earlier]:
            raise InputError(
                f"'{foreign[0]}' is there already, and sibrank did not write it. Choose an empty folder."
            )
        folder.mkdir(parents=True, exist_ok=True)
        tables = {
            name: _write(dataset.tables[name], path) for name, path in paths.items() if name in dataset.tables
        }
        for name in earlier.keys() & paths.keys() - tables.keys():
            paths[name].unlink(missing_ok=True)
        facts = {name: getattr(dataset, name) for name in _NAMED_FACTS}
        manifest = {
            "format": FORMAT,
            **facts,
            "peers": dataset.peers,
            "notes": stored_notes(dataset.notes),
            "tables": tables,
        }
        _replace(folder / MANIFEST, json.dumps(manifest, indent=1, ensure_ascii=False).encode())
    except OSError as error:
        raise InputError(
            f"Cannot write to '{folder}': {error.strerror or error}. Choose another folder."
        ) from None
    return [*(paths[name] for name in tables), folder / MANIFEST]


def _write(table: pd.DataFrame, path: Path) -> dict[str, Any]:
    table = table.rename_axis("date").reset_index(allow_duplicates=True) if path.stem in _DATED else table
    data = (
        _respelled(table, _GUARDED, "'")
        .to_csv(index=False, date_format="%Y-%m-%d", lineterminator="\n")
        .encode()
    )
    _replace(path, data)
    kinds = [
        "date" if kind.kind == "M" else {"f": "float", "i": "int", "b": "bool"}.get(kind.kind, "str")
        for kind in table.dtypes
    ]
    return {"sha256": hashlib.sha256(data).hexdigest(), **({} if path.stem in _DATED else {"kinds": kinds})}


def _respelled(table: pd.DataFrame, pattern: str, replacement: str) -> pd.DataFrame:
    """The table with a pattern replaced in its headings and its text."""
    texts = {name: pattern for name, kind in table.dtypes.items() if kind.kind == "O"}
    table = table.replace(texts, replacement, regex=True) if texts else table
    return table.rename(columns=lambda name: re.sub(pattern, replacement, str(name)))


def _replace(path: Path, data: bytes) -> None:
    partial = path.with_name(f".{path.name}.partial")
    partial.write_bytes(data)
    partial.replace(path)


def _manifest(data: bytes, label: str) -> dict[str, Any]:
    try:
        manifest = json.loads(data)
        is_newer = manifest["format"] > FORMAT
        if (
            not is_newer
            and all(name in manifest for name in (*_NAMED_FACTS, "notes", "peers"))
            and all("sha256" in entry for entry in manifest["tables"].values())
        ):
            return dict(manifest)
    except (ValueError, KeyError, TypeError, AttributeError):
        is_newer = False
    if is_newer:
        raise InputError(f"{label} was written by a newer sibrank. Upgrade to open it.")
    raise InputError(f"{label} is damaged. Remove it, and the tables beside it are read as ordinary files.")


@dataclass(frozen=True)
class CleanFolder:
    """A folder that `write_clean` wrote."""

    file: File
    manifest: dict[str, Any]

    @classmethod
    def of(cls, file: File) -> "CleanFolder":
        return cls(file, _manifest(file.read(), file.label))

    def holds(self, file: File) -> bool:
        is_table = file.path.suffix == ".csv" and file.path.stem in self.manifest["tables"]
        return is_table and file.path.parent == self.file.path.parent

    def piece(self, file: File) -> Piece | None:
        """The table exactly as it was written; None if the file has been edited since."""
        role, data = file.path.stem, file.read()
        entry = self.manifest["tables"][role]
        if hashlib.sha256(data).hexdigest() != entry["sha256"]:
            return None
        frame = _read(data, entry.get("kinds"))
        money = self._money(role)
        banks = [""] if role in ("indicators", "exposures") else banks_in(role, frame)
        return Piece(
            role, frame, file.label, "stated", money=dict.fromkeys(banks, money), said=self.declared(file)
        )

    def _money(self, role: str) -> Money:
        if role == "indicators":
            return Money(scale=self.manifest["indicator_scale"])
        return (
            Money(self.manifest["currency"], self.manifest["scale"])
            if role in (*MONEY_ROLES, "exposures")
            else Money()
        )

    def declared(self, file: File) -> FileCorrections:
        """What the manifest says of a file, which holds even after the file is edited."""
        money = self._money(file.path.stem)
        unit = UNITS.get(money.scale or 0)
        return FileCorrections.model_validate({"currency": money.currency, "unit": unit})

    def dataset(self, pieces: list[Piece]) -> Dataset:
        tables = {piece.role: piece.frame for piece in pieces}
        return Dataset(
            {name: tables[name] for name in CLEAN_TABLES if name in tables},
            notes=restored_notes(self.manifest["notes"]),
            peers=self.manifest["peers"] and tuple(self.manifest["peers"]),
            **{name: self.manifest[name] for name in _NAMED_FACTS},
        )


def _read(data: bytes, kinds: list[str] | None) -> pd.DataFrame:
    """Without `kinds`, a table of floats by date."""
    names = pd.read_csv(io.BytesIO(data), header=None, nrows=1, dtype=str, na_filter=False).iloc[0].tolist()
    own_kinds = kinds or ["date", *["float"] * (len(names) - 1)]
    types = {n: "str" if kind == "date" else kind for n, kind in enumerate(own_kinds)}
    table = pd.read_csv(
        io.BytesIO(data),
        header=0,
        names=list(types),
        dtype=types,
        na_values=[""],
        keep_default_na=False,
    )
    for n in (n for n, kind in enumerate(own_kinds) if kind == "date"):
        table[n] = pd.to_datetime(table[n], format="%Y-%m-%d").dt.as_unit("us")
    if kinds:
        table = table.set_axis(names, axis=1)
    else:
        table = pd.DataFrame(table.iloc[:, 1:].to_numpy(), pd.DatetimeIndex(table[0], name="date"), names[1:])
    return _respelled(table, "^'", "") if b"'" in data else table

"""The earlier revisions of one saved thing, each a whole archive, within a bound on their number and size."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from analytics.environment import whole_number
from analytics.errors import InputError
from server.home import OWNER_ONLY, home, patiently, write_atomically
from server.store import archive
from server.store.archive import Entry
from server.store.files import is_id


@dataclass(frozen=True)
class Revisions:
    shelf_name: str
    entry_id: str

    @property
    def folder(self) -> Path:
        return home() / "revisions" / self.shelf_name / self.entry_id

    def path(self, revision: str) -> Path | None:
        path = self.folder / f"{revision}.zip"
        return path if is_id(revision) and path.exists() else None

    def entries(self) -> list[Entry]:
        """Those that can be read, newest first."""
        found = []
        for path in self.folder.glob("*.zip"):
            with suppress(InputError):
                found.append(_described(path, self.entry_id))
        return sorted(found, key=lambda entry: -entry.number)

    @contextmanager
    def keeping(self, current: Path, revision: str) -> Iterator[None]:
        """Keep `current` while the `with` replaces it. If that fails, nothing has changed."""
        kept = self.folder / f"{revision}.zip"
        self.folder.mkdir(mode=OWNER_ONLY, parents=True, exist_ok=True)
        try:
            os.link(current, kept)
        except OSError:  # the disk has no hard links, or a crash left this one
            write_atomically(kept, current.read_bytes())
        try:
            yield
        except Exception:
            kept.unlink(missing_ok=True)
            raise

    def cite(self, revision: str) -> None:
        """Something refers to it, so it is among the last to go."""
        with suppress(OSError):
            write_atomically(self.folder / f"{revision}.cited", b"")

    def prune(self, spared: str) -> None:
        """The oldest go first, the cited last, and `spared` never."""
        most, room = whole_number("SIBRANK_REVISIONS", 100), whole_number("SIBRANK_REVISIONS_MB", 500) * 2**20
        numbers = {entry.revision: entry.number for entry in self.entries()}

        def worth(path: Path) -> tuple[bool, bool, int]:
            return path.stem == spared, path.with_suffix(".cited").exists(), numbers.get(path.stem, 0)

        for count, path in enumerate(sorted(self.folder.glob("*.zip"), key=worth, reverse=True), start=1):
            with suppress(OSError):  # the change itself is saved, and the next one tries again
                room -= path.stat().st_size
                if path.stem != spared and (count > most or room < 0):
                    path.unlink()
                    path.with_suffix(".cited").unlink(missing_ok=True)

    def erase(self) -> None:
        if self.folder.exists():
            patiently(lambda: shutil.rmtree(self.folder))


@lru_cache(maxsize=4096)
def _described(path: Path, entry_id: str) -> Entry:
    return archive.described(path, entry_id, "revision")

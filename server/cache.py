"""Results and shared steps on disk, for every process and across restarts. A fault in it is only a miss."""

import functools
import hashlib
import logging
import os
import pickle
import shutil
import sqlite3
import sys
import threading
import time
import zlib
from collections import OrderedDict
from contextlib import closing, suppress
from importlib import metadata
from io import BytesIO
from pathlib import Path
from typing import Any

import diskcache

import analytics
from analytics.environment import whole_number
from analytics.errors import InputError
from analytics.steps import Store, current_store, use_store
from server import origins
from server.home import OWNER_ONLY, home, is_on_network_disk, private_folder

MEGABYTE = 2**20
MEMORY_BYTES = 256 * MEGABYTE
NUMERICAL_LIBRARIES = ("numpy", "pandas", "scipy", "numba", "statsmodels", "arch")
BUSY_SECONDS = 10
"""The longest wait for another writer. diskcache's `retry` would wait for ever, also on a full disk."""
STORAGE_FAULTS = (OSError, sqlite3.Error, diskcache.Timeout)
TOO_LARGE = "it is too large for the cache; raise SIBRANK_CACHE_MB"
_SQLITE = {
    # No write-ahead log and no mapping: a mapped file that is cut short ends the process with SIGBUS.
    "sqlite_journal_mode": "delete",
    "sqlite_mmap_size": 0,
    "sqlite_synchronous": 0,  # A database that a power cut damages is begun afresh.
    "sqlite_secure_delete": 1,
}

log = logging.getLogger(__name__)


def use_disk_cache(version: str | None = None, memory_bytes: int = MEMORY_BYTES) -> "DiskStore":
    """Keep results in `cache_folder()`. Calling it again is free. A job is given its server's `version`."""
    folder, store = cache_folder() / "results", current_store()
    if isinstance(store, DiskStore) and store.folder == folder and version in (None, store.version):
        return store
    if is_on_network_disk(folder):
        raise InputError(
            f"The cache in '{folder.parent}' would be on a network disk, where its database gets damaged. "
            "Set SIBRANK_CACHE_DIR to a folder on this machine."
        )
    store = DiskStore(folder, version or code_version(), size_limit(), memory_bytes)
    use_store(store)
    return store


def cache_folder() -> Path:
    chosen = os.environ.get("SIBRANK_CACHE_DIR")
    return private_folder(chosen, "SIBRANK_CACHE_DIR") if chosen else home() / "cache"


def size_limit() -> int:
    return whole_number("SIBRANK_CACHE_MB", 2048) * MEGABYTE


@functools.cache
def code_version() -> str:
    """A hash of the code that can change a number: the analytics source and the libraries under it."""
    releases = [sys.version_info[:2], *map(metadata.version, NUMERICAL_LIBRARIES)]
    return source_hash(Path(analytics.__file__).parent, salt=repr(releases))


def source_hash(folder: Path, salt: str = "") -> str:
    digest = hashlib.sha256(salt.encode())
    for path in sorted(folder.rglob("*.py")):
        digest.update(path.relative_to(folder).as_posix().encode() + b"\0" + path.read_bytes() + b"\0")
    return digest.hexdigest()[:16]


def open_cache(folder: Path, **settings: Any) -> diskcache.Cache:
    """The cache in `folder`, begun afresh if its database is damaged."""
    folder.parent.mkdir(mode=OWNER_ONLY, parents=True, exist_ok=True)
    try:
        return diskcache.Cache(folder, **settings)
    except sqlite3.Error as error:
        if not _is_damage(error):
            raise
    shutil.rmtree(folder, ignore_errors=True)
    return diskcache.Cache(folder, **settings)


def _is_damage(error: Exception) -> bool:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


class RecentValues:
    """The most recently used values that fit in `capacity` bytes."""

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._entries: OrderedDict[str, tuple[Any, int]] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: str) -> Any:
        with self._lock:
            if key not in self._entries:
                return None
            self._entries.move_to_end(key)
            return self._entries[key][0]

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()

    def keep(self, key: str, value: Any, size: int) -> None:
        with self._lock:
            self._entries.pop(key, None)
            if size <= self._capacity:
                self._entries[key] = (value, size)
            used = sum(size for _, size in self._entries.values())
            while used > self._capacity:
                used -= self._entries.popitem(last=False)[1][1]


class DiskStore:
    """An `analytics.steps.Store`. Past `size_limit` bytes, the oldest entries go."""

    def __init__(self, folder: Path, version: str, size_limit: int, memory_bytes: int = MEMORY_BYTES) -> None:
        self.folder = folder
        self.version = version
        self.write_fault: str | None = None
        """Why the latest value is not on disk, if it is not."""
        self.shared: Store | None = None
        """The store that workers use, if there are any. It is asked on a miss, and given every value."""
        self._size_limit = size_limit
        self._recent = RecentValues(memory_bytes)
        self._cache: diskcache.Cache | None = None
        self._opened_file: int | None = None
        self._lock = threading.Lock()

    def get(self, key: str) -> Any:
        value = self._get_here(key)
        if value is None and self.shared is not None and (value := self.shared.get(key)) is not None:
            self._set_here(key, value)
        return value

    def set(self, key: str, value: Any) -> None:
        self._set_here(key, value)
        if self.shared is not None:
            self.shared.set(key, value)

    def resupply(self, key: str, origin: str) -> None:
        """Write a value from memory again if the disk has lost it, since a job reads only the disk."""
        if (value := self._recent.get(key)) is None:
            return
        with suppress(*STORAGE_FAULTS):
            if (kept := self._disk().get(f"{self.version}:{key}", read=True)) is not None:
                if not isinstance(kept, bytes):
                    kept.close()
                return
        sealed = _seal(value)
        if len(sealed) <= self._size_limit and self._write(key, sealed, origin):
            self._write(key, sealed, origin)

    def erase(self, entry_id: str) -> None:
        """Remove, beyond recovery from the folder, whatever may have been made from this saved thing."""
        self._recent.clear()
        if not self.folder.exists():
            return
        try:
            cache, rows = self._disk(), self._rows()
            for key, origin, _ in rows:
                if origins.may_hold(origin, entry_id):
                    cache.delete(key)
            _remove_strays(self.folder, {self.folder / file for _, _, file in rows if file})
        except sqlite3.Error as error:
            self._recover(error)
            if not _is_damage(error):
                raise

    def _get_here(self, key: str) -> Any:
        if (value := self._recent.get(key)) is not None:
            return value
        try:
            cache, entry = self._disk(), f"{self.version}:{key}"
            # The second try finds a value whose file another process has just replaced.
            sealed = cache.get(entry) or cache.get(entry)
            if sealed is None:
                return None
            value = _unseal(sealed)
        except Exception as error:  # unpickling damaged bytes can raise anything
            self._recover(error)
            return None
        self._recent.keep(key, value, len(sealed))
        return value

    def _set_here(self, key: str, value: Any) -> None:
        sealed, origin = _seal(value), origins.current()
        self._recent.keep(key, value, len(sealed))
        if len(sealed) > self._size_limit:
            self.write_fault = TOO_LARGE
        else:
            # The second try finds a damaged database replaced.
            self.write_fault = self._write(key, sealed, origin) and self._write(key, sealed, origin)

    def _write(self, key: str, sealed: bytes, origin: str) -> str | None:
        try:
            cache, entry = self._disk(), f"{self.version}:{key}"
            self._make_room(cache, self._size_limit - len(sealed))
            is_long = len(sealed) >= cache.disk_min_file_size  # diskcache would write such bytes line by line
            cache.set(entry, BytesIO(sealed) if is_long else sealed, read=is_long, tag=origin)
            if origins.is_deleted(origin):  # while this was being computed
                cache.delete(entry)
        except Exception as error:  # diskcache can raise anything on a database that is still being made
            self._recover(error)
            return getattr(error, "strerror", None) or str(error) or "the cache is busy"
        return None

    def _make_room(self, cache: diskcache.Cache, target: int) -> None:
        # diskcache's own culling takes ten entries at a time, and its `peekitem` loops on a missing file.
        for key, _, _ in self._rows() if cache.volume() > target else ():
            cache.delete(key)
            if cache.volume() <= target:
                return

    def _rows(self) -> list[tuple[str, str | None, str | None]]:
        """Each entry's key, origin and file, the oldest first."""
        sql = "SELECT key, tag, filename FROM Cache ORDER BY store_time, rowid"
        with closing(sqlite3.connect(self.folder / diskcache.core.DBNAME, timeout=BUSY_SECONDS)) as database:
            return database.execute(sql).fetchall()

    def _disk(self) -> diskcache.Cache:
        # A deleted database stays readable through its open connection, blind to what other processes add.
        with self._lock:
            if self._cache is None or self._database_file() != self._opened_file:
                self._cache = open_cache(self.folder, eviction_policy="none", timeout=BUSY_SECONDS, **_SQLITE)
                self._opened_file = self._database_file()
            return self._cache

    def _database_file(self) -> int | None:
        try:
            return (self.folder / diskcache.core.DBNAME).stat().st_ino
        except OSError:
            return None

    def _recover(self, error: Exception) -> None:
        log.warning("The cache in %s could not be used: %s", self.folder, error)
        if isinstance(error, diskcache.Timeout):
            return
        with self._lock:
            self._cache = None  # Opening it again makes the tables of a database that has lost them.
            if _is_damage(error):
                shutil.rmtree(self.folder, ignore_errors=True)


def _remove_strays(folder: Path, known: set[Path]) -> None:
    """A process that was killed while it wrote leaves a file that no entry names."""
    for path in set(folder.rglob("*.val")) - known:
        with suppress(FileNotFoundError):
            if time.time() - path.stat().st_mtime > 2 * BUSY_SECONDS:  # or its entry is about to be made
                path.unlink()


def _seal(value: Any) -> bytes:
    pickled = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
    return zlib.crc32(pickled).to_bytes(4) + pickled


def _unseal(sealed: bytes) -> Any:
    pickled = memoryview(sealed)[4:]
    if zlib.crc32(pickled).to_bytes(4) != sealed[:4]:
        raise ValueError("an entry fails its checksum")
    return pickle.loads(pickled)

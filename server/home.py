"""The folder that holds sibrank's state, and the safe way to write to it."""

import os
import secrets
from contextlib import suppress
from functools import partial
from pathlib import Path

import psutil
from platformdirs import user_data_path

from analytics.errors import InputError

OWNER_ONLY = 0o700
NETWORK_FILE_SYSTEMS = (
    "nfs", "nfs4", "cifs", "smb3", "smbfs", "afs", "afpfs", "ceph", "lustre", "fuse.glusterfs", "fuse.sshfs",
)  # fmt: skip


def home() -> Path:
    """`SIBRANK_HOME`, or the platform's user data folder. Made if need be, and private to its owner."""
    chosen = os.environ.get("SIBRANK_HOME")
    return private_folder(chosen or user_data_path("sibrank", appauthor=False), "SIBRANK_HOME")


def private_folder(path: str | Path, variable: str) -> Path:
    folder = Path(path).expanduser().absolute()
    try:
        folder.mkdir(mode=OWNER_ONLY, parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"sibrank cannot keep its state in '{folder}' ({error.strerror}). "
            f"Set {variable} to a folder that you can write to."
        ) from None
    mode = folder.stat().st_mode
    # A sticky folder, such as /tmp, is shared on purpose; a mounted volume may not be ours to change.
    if mode & 0o077 and not mode & 0o1000:
        with suppress(OSError):
            folder.chmod(OWNER_ONLY)
    return folder


def is_on_network_disk(folder: Path) -> bool:
    folder = folder.resolve()
    mounts = [disk for disk in psutil.disk_partitions(all=True) if folder.is_relative_to(disk.mountpoint)]
    nearest = max(reversed(mounts), key=lambda disk: len(disk.mountpoint), default=None)
    return folder.drive.startswith("\\\\") or (nearest is not None and nearest.fstype in NETWORK_FILE_SYSTEMS)


def write_atomically(path: Path, content: bytes | str, *, private: bool = True) -> None:
    """After a crash or a full disk, `path` has all of the new content or all of the old. Text is UTF-8."""
    folder_mode, file_mode = (OWNER_ONLY, 0o600) if private else (0o777, 0o666)
    path.parent.mkdir(mode=folder_mode, parents=True, exist_ok=True)
    draft = path.with_name(f".{secrets.token_hex(8)}.part")
    try:
        with open(draft, "xb", opener=partial(os.open, mode=file_mode)) as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)

"""The disk cache of machine code, with one file per digest.

A file holds a SHA-256 checksum followed by a pickle. Any failure to read or write is treated as a
cache miss, so it only costs time.
"""

from __future__ import annotations

import contextlib
import hashlib
import io
import os
import pickle
import tempfile
import time
from pathlib import Path
from typing import Any

from hillwalk._errors import InputError
from hillwalk._io.files import replace_file
from hillwalk._link.reach import Reach

_UNUSED_SECONDS = 30 * 24 * 3600
_CHECKSUM_BYTES = 32


def folder() -> Path:
    """Return the cache folder: ``HILLWALK_CACHE``, or ``hillwalk`` in the user's cache folder."""
    if chosen := os.environ.get("HILLWALK_CACHE"):
        return Path(chosen)
    base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    return (Path(base) if base else Path.home() / ".cache") / "hillwalk"


def require_writable() -> None:
    """Raise InputError if the cache folder cannot be written."""
    try:
        folder().mkdir(mode=0o700, parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder()):
            pass
    except OSError as error:
        advice = "set HILLWALK_CACHE to another folder"
        raise InputError(f"cannot be written: {error.strerror}; {advice}", folder()) from None


def load(digest: str, reach: Reach) -> Any:
    """Return what was stored under a digest, or None if it is missing or damaged."""
    if not reach.cacheable:
        return None
    try:
        path = folder() / f"{digest}.kernel"
        content = path.read_bytes()
    except (OSError, RuntimeError):
        return None
    checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
    if hashlib.sha256(payload).digest() != checksum:
        return None
    with contextlib.suppress(OSError):
        path.touch()  # the modification time records the last use
    with contextlib.suppress(Exception):  # recompiling replaces any faulty entry
        return _Reader(payload, reach).load()
    return None


def store(digest: str, reach: Reach, thing: Any) -> None:
    """Store an object under a digest, and delete the entries that were not used for 30 days."""
    if not reach.cacheable:
        return
    with contextlib.suppress(OSError, RuntimeError, AttributeError, pickle.PicklingError):
        stream = io.BytesIO()
        _Writer(stream, reach).dump(thing)
        payload = stream.getvalue()
        folder().mkdir(mode=0o700, parents=True, exist_ok=True)
        replace_file(folder() / f"{digest}.kernel", hashlib.sha256(payload).digest() + payload)
        for path in folder().glob("*.kernel"):
            if path.stat().st_mtime < time.time() - _UNUSED_SECONDS:
                path.unlink()


class _Writer(pickle.Pickler):
    """Pickles each object in ``reach.things`` as its index, since it may not be importable."""

    def __init__(self, stream: io.BytesIO, reach: Reach) -> None:
        super().__init__(stream)
        self._reach = reach

    def persistent_id(self, thing: Any) -> int | None:
        return self._reach.index_of(thing)


class _Reader(pickle.Unpickler):
    def __init__(self, payload: bytes, reach: Reach) -> None:
        super().__init__(io.BytesIO(payload))
        self._reach = reach

    def persistent_load(self, index: int) -> Any:
        return self._reach.things[index]

"""Write files so that a failure never destroys existing data."""

from __future__ import annotations

import contextlib
import os
import shutil
from collections.abc import Iterator
from pathlib import Path

from hillwalk._errors import InputError
from hillwalk._io.inputs import RESERVED, TAKEN, identity


def replace_file(path: Path, content: bytes) -> None:
    """Write a file atomically, so that a reader sees either the old content or the new."""
    if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
        path.write_bytes(content)
        return
    path = path.resolve()
    temporary = _temporary_for(path)
    try:
        with temporary.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, temporary)
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def write_file(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Write a file atomically. Raises InputError if that fails.

    Parameters
    ----------
    path
        The file to create or replace.
    content
        Bytes, or text to be encoded as UTF-8.
    """
    if (RESERVED.get() or {}).get(identity(path)):
        raise InputError(TAKEN, path)
    try:
        replace_file(Path(path), content.encode() if isinstance(content, str) else content)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", path) from None


def check_writable(path: str | os.PathLike[str]) -> None:
    """Raise InputError if ``path`` cannot be written. Call this before a long search."""
    file = Path(path)
    try:
        if file.is_dir():
            raise InputError("cannot be written: it is a folder", path)
        if file.exists() and not os.access(file, os.W_OK):
            raise InputError("cannot be written: Permission denied", path)
        if file.is_file() or not file.exists():
            temporary = _temporary_for(file.resolve())
            temporary.touch(exist_ok=False)
            temporary.unlink()
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", path) from None


@contextlib.contextmanager
def writing(*outputs: str | os.PathLike[str] | None) -> Iterator[None]:
    """Declare a command's output files for a ``with`` block, so that they overwrite no input.

    Raises InputError on entry if an output is named twice or cannot be written. Inside the block,
    an attempt to read an output raises InputError, and `write_file` then refuses that file too.

    Parameters
    ----------
    outputs
        The files that will be written. None is ignored.
    """
    reserved = dict(RESERVED.get() or {})
    for path in filter(None, outputs):
        check_writable(path)
        if identity(path) in reserved:
            raise InputError(TAKEN, path)
        reserved[identity(path)] = False
    token = RESERVED.set(reserved)
    try:
        yield
    finally:
        RESERVED.reset(token)


def _temporary_for(path: Path) -> Path:
    return path.with_name(f".{path.name[:100]}.{os.urandom(4).hex()}.part")


def is_path(given: object) -> bool:
    return isinstance(given, str | os.PathLike)

"""Standard output and error, which may go away while a run still has a result to write."""

from __future__ import annotations

import contextlib
import errno
import io
import logging
import os
import sys
from collections.abc import Iterator
from typing import Any

import click

from hillwalk._io.inputs import forget_notes

_NOBODY_LISTENS = (errno.EPIPE, errno.EIO, errno.EBADF)


class _Forgiving(io.FileIO):
    """Drops what it is given once its reader or its terminal is gone."""

    def write(self, content: Any, /) -> int:
        try:
            return super().write(content)
        except OSError as error:
            # A full disk under the result is worth an error, but not one under the progress.
            if error.errno not in _NOBODY_LISTENS and self.fileno() == 1:
                raise
            return len(content)


def outlive_readers() -> None:
    """Keep a closed pipe or terminal from ending the process."""
    for number, name in ((1, "stdout"), (2, "stderr")):
        stream = getattr(sys, name)
        if stream is None:  # closed from the start, so the next file opened would take its number
            os.dup2(os.open(os.devnull, os.O_WRONLY), number)
            os.set_inheritable(number, True)
        elif stream is not getattr(sys, f"__{name}__") or os.name != "posix":
            continue
        raw = io.BufferedWriter(_Forgiving(number, "w", closefd=False))
        encoding = getattr(stream, "encoding", None)
        setattr(sys, name, io.TextIOWrapper(raw, encoding, line_buffering=True))


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        click.echo(f"Note: {record.getMessage()}", err=True)


@contextlib.contextmanager
def showing_notes() -> Iterator[None]:
    """Print the notes on the input as the command's own lines."""
    logger = logging.getLogger("hillwalk")
    handler = _Notes()
    forget_notes()
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)

"""Keep a run going when its standard output or error is closed, so it can write its result."""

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

_READER_GONE = (errno.EPIPE, errno.EIO, errno.EBADF)


class _DiscardingFile(io.FileIO):
    """A file that discards its output once the pipe or the terminal has been closed."""

    def write(self, content: Any, /) -> int:
        try:
            return super().write(content)
        except OSError as error:
            # Other failures, such as a full disk, matter for the result (standard output), but
            # not for progress messages (standard error).
            if error.errno not in _READER_GONE and self.fileno() == 1:
                raise
            return len(content)


def outlive_readers() -> None:
    """Replace the standard streams so that a closed pipe or terminal does not end the process."""
    for number, name in ((1, "stdout"), (2, "stderr")):
        stream = getattr(sys, name)
        if stream is None:  # closed from the start, so the next file opened would take its number
            os.dup2(os.open(os.devnull, os.O_WRONLY), number)
            os.set_inheritable(number, True)
        elif stream is not getattr(sys, f"__{name}__") or os.name != "posix":
            continue
        raw = io.BufferedWriter(_DiscardingFile(number, "w", closefd=False))
        encoding = getattr(stream, "encoding", None)
        setattr(sys, name, io.TextIOWrapper(raw, encoding, line_buffering=True))


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        click.echo(f"Note: {record.getMessage()}", err=True)


@contextlib.contextmanager
def showing_notes() -> Iterator[None]:
    """Print notes about the input to standard error, prefixed with "Note:", within the block."""
    logger = logging.getLogger("hillwalk")
    handler = _Notes()
    forget_notes()
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)

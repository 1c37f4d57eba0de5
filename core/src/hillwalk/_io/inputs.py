"""The record of a run's input: which files it read, and what in them it did not."""

from __future__ import annotations

import contextlib
import hashlib
import os
import re
import stat
import warnings
from collections.abc import Callable, Hashable, Iterator
from contextvars import ContextVar
from pathlib import Path
from typing import Protocol, TypeAlias, TypeVar, cast

from hillwalk._errors import HillwalkWarning, InputError

Source: TypeAlias = str | os.PathLike[str]

TAKEN = "is already an input or an output of this run; pick another name"

RESERVED: ContextVar[dict[Hashable, bool] | None] = ContextVar("reserved", default=None)
"""The files that a command means to write, each with whether something has tried to read it."""

_CURRENT: ContextVar[Inputs | None] = ContextVar("inputs", default=None)
_SAID: set[str] = set()
_PLURAL = re.compile(r"(the )?([\d,]+ )?[a-z]*[a-rt-z]s\b")


class Account(Protocol):
    """A reader's record of what it has used of one file or table."""

    def settle(self) -> None:
        """Call `note_unread` for all that was not used."""


AnyAccount = TypeVar("AnyAccount", bound=Account)


class Inputs:
    """What is known of the files that were read within `recording`.

    Attributes
    ----------
    unread
        A sentence for each thing that holds data and was not used.
    warnings
        A sentence for each thing that was read on an assumption.
    """

    def __init__(self) -> None:
        self.unread: list[str] = []
        self.warnings: list[str] = []
        self._files: set[Hashable] = set()
        self._contents: dict[Path, bytes] = {}
        self._accounts: dict[Hashable, Account] = {}
        self._passed_over: dict[str, list[str]] = {}
        self._notes: list[str] = []

    @contextlib.contextmanager
    def recording(self) -> Iterator[None]:
        """Note all that is read within the block. Each file is read from the disk only once."""
        token = _CURRENT.set(self)
        try:
            yield
        finally:
            _CURRENT.reset(token)

    def add(self, path: Source) -> None:
        """Count a file as read. Raises InputError if the command means to write it."""
        refuse_if_reserved(path)
        if Path(path).is_file():
            self._files.add(identity(path))

    def refuse_to_replace(self, path: Source) -> None:
        """Raise InputError if a file is one of those read."""
        if identity(path) in self._files:
            raise InputError(TAKEN, path)

    def settle(self) -> None:
        """Have each reader name what it did not use, and sum the harmless things up by file."""
        for account in list(self._accounts.values()):
            account.settle()
        for source, things in self._passed_over.items():
            self.unread.append(f"{source}: not read: {'; '.join(things)}")
            self._notes.append(self.unread[-1])

    def doubts(self) -> list[str]:
        """Give what the readers passed over that may be the cause of a refusal."""
        asked = (getattr(account, "doubts", list) for account in self._accounts.values())
        return [doubt for ask in asked for doubt in ask()]

    def digests(self) -> list[str]:
        """Give a digest of each file's content, in the order in which they were read."""
        return [hashlib.sha256(content).hexdigest() for content in self._contents.values()]

    def close(self) -> None:
        """Show the notes, now that the input is accepted, and let go of the files' contents."""
        self._contents = {}
        self._accounts = {}
        for note in self._notes:
            _show(note)
        self._notes = []


def identity(path: Source) -> Hashable:
    """Give what two names of one file share, whatever their links, folders or case."""
    try:
        status = Path(path).stat()
    except (OSError, ValueError):
        return os.path.realpath(os.fspath(path).replace("\0", ""))
    # Writing to a terminal or a pipe replaces nothing, so no two uses of one clash.
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else object()


def refuse_if_reserved(path: Source) -> None:
    reserved = RESERVED.get()
    if reserved and (file := identity(path)) in reserved:
        reserved[file] = True
        raise InputError(TAKEN, path)


def read_once(path: Source, read: Callable[[Source], bytes]) -> bytes:
    """Give a file's content, which for a pipe cannot be fetched a second time."""
    inputs = _CURRENT.get()
    if inputs is None:
        refuse_if_reserved(path)
        return read(path)
    key = Path(path).absolute()
    if key not in inputs._contents:
        inputs.add(path)
        inputs._contents[key] = read(path)
    return inputs._contents[key]


def account_of(key: Hashable, make: Callable[[], AnyAccount]) -> AnyAccount:
    """Give the one account that a reader keeps under a key while an instance is read.

    Its ``settle()`` is called once the problem has read the whole instance. If the instance is
    refused instead, the sentences from its ``doubts()``, if it has that, are added to the error.

    Parameters
    ----------
    key
        What the account is of, such as a format's name and a path.
    make
        Makes the account at the first call. Outside a run, every call gets a new one.
    """
    inputs = _CURRENT.get()
    if inputs is None:
        return make()
    if key not in inputs._accounts:
        inputs._accounts[key] = make()
    return cast("AnyAccount", inputs._accounts[key])


def note_unread(what: str, source: Source, line: int | None = None, *, why: str = "") -> None:
    """Tell the user that part of a file is not used, on standard error and in the result.

    Parameters
    ----------
    what
        The part, such as ``the key "COLOR"``.
    source, line
        Where it is.
    why
        Give this if the part may have been meant as a rule. It then gets a `HillwalkWarning` of
        its own. All the other parts of a file share one calm line.
    """
    inputs = _CURRENT.get()
    if why:
        verb = "are" if _PLURAL.match(what) else "is"
        sentence = str(InputError(f"{what} {verb} not read; {why}", source, line))
        _warn_once(sentence, inputs.unread if inputs else [])
    elif inputs is None:
        _show(f"{os.fspath(source)}: not read: {what}")
    elif what not in (things := inputs._passed_over.setdefault(os.fspath(source), [])):
        things.append(what)


def warn(
    message: str, source: Source | None = None, line: int | None = None, *, calm: bool = False
) -> None:
    """Tell the user of an assumption about the input, on standard error and in the result.

    Parameters
    ----------
    message
        What was assumed, and what to do if that is wrong.
    source, line
        The file and its line, where known.
    calm
        Whether the assumption is almost surely right. It is then a note, not a `HillwalkWarning`.
    """
    inputs = _CURRENT.get()
    sentence = str(InputError(message, source, line))
    if not calm:
        _warn_once(sentence, inputs.warnings if inputs else [])
    elif inputs is None:
        _show(sentence)
    elif sentence not in inputs.warnings:
        inputs.warnings.append(sentence)
        inputs._notes.append(sentence)


def forget_notes() -> None:
    """Let each note be shown once more."""
    _SAID.clear()


def _warn_once(sentence: str, said: list[str]) -> None:
    if sentence not in said:
        said.append(sentence)
        warnings.warn(sentence, HillwalkWarning, stacklevel=3)


def _show(note: str) -> None:
    """Log a note once, however many runs read the file. Unlike a warning, it can never raise."""
    import logging

    if note not in _SAID:
        _SAID.add(note)
        logging.getLogger("hillwalk").warning(note)

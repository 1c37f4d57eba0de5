"""The ``compiled`` decorator: one source that runs as machine code or as plain Python."""

from __future__ import annotations

import contextlib
import dis
import functools
import inspect
import os
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from types import CodeType
from typing import Any, Protocol, TypeVar, cast, overload

from hillwalk._link.record import MARK, Kind, kind_of

Function = TypeVar("Function", bound=Callable[..., Any])


class Watcher(Protocol):
    """Whoever must keep the time spent on linking out of a budget."""

    interrupted: bool

    def linking(self) -> contextlib.AbstractContextManager[None]:
        """Enclose the loading or compiling of one kernel."""

    def compiling(self) -> None:
        """Hear that the cache missed."""


WATCHER: ContextVar[Watcher | None] = ContextVar("watcher", default=None)
ENABLED: ContextVar[bool] = ContextVar(
    "enabled",
    default=os.environ.get("HILLWALK_COMPILE") != "0"
    and os.environ.get("NUMBA_DISABLE_JIT", "0") == "0",
)


@contextlib.contextmanager
def uncompiled(active: bool = True) -> Iterator[None]:
    """Run every ``@compiled`` function as plain Python within the block."""
    token = ENABLED.set(ENABLED.get() and not active)
    try:
        yield
    finally:
        ENABLED.reset(token)


class Kernel:
    """A compiled function: its source, and its machine code for each set of argument types."""

    def __init__(self, source: Any, inline: bool) -> None:
        self.source = source
        self.inline = inline
        self.versions: dict[tuple[Kind | None, ...], Callable[..., Any]] = {}

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        if not ENABLED.get():
            return self.source(*arguments, **keywords)
        if keywords or len(arguments) != self.source.__code__.co_argcount:
            bound = inspect.signature(self.source).bind(*arguments, **keywords)
            bound.apply_defaults()
            arguments = bound.args
        kinds = tuple(map(kind_of, arguments))
        if kinds not in self.versions:
            self.versions[kinds] = self.source if None in kinds else self._link(kinds)
        return self.versions[kinds](*arguments)

    def _link(self, kinds: tuple[Any, ...]) -> Callable[..., Any]:
        watcher = WATCHER.get()
        with watcher.linking() if watcher else contextlib.nullcontext():
            from hillwalk._link import native

            return native.link(self, kinds, watcher.compiling if watcher else lambda: None)


@overload
def compiled(function: Function, /) -> Function: ...
@overload
def compiled(*, inline: bool) -> Callable[[Function], Function]: ...
def compiled(function: Any = None, /, *, inline: bool | None = None) -> Any:
    """Let a function, or a method of a record, run as machine code.

    The body must be in the subset of Python that numba compiles, and may call other compiled
    functions and methods. It is compiled on first use for the types of its arguments, together
    with all that it calls, and cached on disk. The same source runs as plain Python when an
    argument cannot be compiled. Called from Python, a function without a loop also runs plain,
    since entering machine code would cost more than it saves.

    Parameters
    ----------
    inline
        Whether compiled callers must take in a copy of the body. By default they do when it has
        no loop.
    """
    if function is None:
        return functools.partial(compiled, inline=inline)
    loops = _has_loop(function.__code__)
    kernel = Kernel(function, not loops if inline is None else inline)

    @functools.wraps(function)
    def enter(*arguments: Any, **keywords: Any) -> Any:
        return (kernel if ENABLED.get() else function)(*arguments, **keywords)

    public = enter if loops else function
    setattr(public, MARK, kernel)
    return public


def kernel_of(function: object) -> Kernel | None:
    """Give the kernel behind a ``@compiled`` function or method."""
    return cast("Kernel | None", getattr(function, MARK, None)) if callable(function) else None


def _has_loop(code: CodeType) -> bool:
    inner = (constant for constant in code.co_consts if isinstance(constant, CodeType))
    return not _BACKWARD_JUMPS.isdisjoint(code.co_code[::2]) or any(map(_has_loop, inner))


_BACKWARD_JUMPS = frozenset(code for name, code in dis.opmap.items() if "JUMP_BACKWARD" in name)

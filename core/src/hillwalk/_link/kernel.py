"""The ``compiled`` decorator: one source that runs as machine code or as plain Python."""

from __future__ import annotations

import contextlib
import functools
import inspect
import os
import sys
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import Any, Protocol, TypeVar, cast, overload

from hillwalk._errors import PluginError
from hillwalk._link.names import MARK, SOURCES, has_loop
from hillwalk._link.record import RelinkError, kind_of

Function = TypeVar("Function", bound=Callable[..., Any])


class EndlessLoopError(PluginError):
    """In checked code, an author's ``while`` loop has exceeded the iteration limit."""


class Watcher(Protocol):
    """Is told about linking, so that it can exclude that time from a run's budget."""

    interrupted: bool

    def linking(self) -> contextlib.AbstractContextManager[None]:
        """Return a context manager that encloses the loading or compiling of one kernel."""

    def compiling(self) -> None:
        """Note that the kernel was not in the cache and is about to be compiled."""


WATCHER: ContextVar[Watcher | None] = ContextVar("watcher", default=None)
"""The watcher of the current run, if there is one."""

ENABLED: ContextVar[bool] = ContextVar(
    "enabled",
    default=os.environ.get("HILLWALK_COMPILE") != "0"
    and os.environ.get("NUMBA_DISABLE_JIT", "0") == "0",
)
"""Whether kernels run as machine code, and not as plain Python."""

CHECKED: ContextVar[bool] = ContextVar(
    "checked", default=os.environ.get("NUMBA_BOUNDSCHECK", "0") != "0"
)
"""Whether machine code checks every index, and limits the iterations of authors' while loops."""

BRIEF: ContextVar[bool] = ContextVar("brief", default=False)
"""Whether machine code will run so briefly that optimizing it would cost more than it saves."""

_TRANSLATOR = os.environ.get("HILLWALK_COMPILE")
DIRECT: ContextVar[bool] = ContextVar(
    "direct",
    default=_TRANSLATOR == "direct" or (_TRANSLATOR != "numba" and sys.platform == "linux"),
)
"""Whether the direct translator is tried before numba."""


@contextlib.contextmanager
def setting(variable: ContextVar[bool], value: bool) -> Iterator[None]:
    """Set one of the context variables above for the duration of a ``with`` block."""
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


@contextlib.contextmanager
def uncompiled(active: bool = True) -> Iterator[None]:
    """Run every ``@compiled`` function as plain Python within a ``with`` block.

    Parameters
    ----------
    active
        If false, the block changes nothing.
    """
    with setting(ENABLED, ENABLED.get() and not active):
        yield


class Version(Protocol):
    """Machine code for one set of argument kinds."""

    def is_current(self) -> bool:
        """Say whether everything that the code was compiled from is unchanged."""

    def call(self, arguments: tuple[Any, ...]) -> Any:
        """Run the code and return its result."""


class Kernel:
    """A compiled function: its source, and its machine code for each set of argument kinds."""

    def __init__(self, source: Any, inline: bool) -> None:
        self.source = source
        self.inline = inline
        self.versions: dict[tuple[Any, ...], Version] = {}

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        if not ENABLED.get():
            return self.source(*arguments, **keywords)
        if keywords or len(arguments) != self.source.__code__.co_argcount:
            bound = inspect.signature(self.source).bind(*arguments, **keywords)
            bound.apply_defaults()
            arguments = bound.args
        kinds = tuple(map(kind_of, arguments))
        if None in kinds:  # an argument cannot be passed to machine code
            return self.source(*arguments)
        key = (kinds, CHECKED.get(), BRIEF.get(), DIRECT.get())
        version = self.versions.get(key)
        if version is None or not version.is_current():
            version = self.versions[key] = self._link(kinds)
        try:
            return version.call(arguments)
        except RelinkError:
            return self(*arguments)

    def _link(self, kinds: tuple[Any, ...]) -> Version:
        watcher = WATCHER.get()
        with watcher.linking() if watcher else contextlib.nullcontext():
            from hillwalk._link import linker

            return linker.link(self.source, kinds, watcher.compiling if watcher else lambda: None)


@overload
def compiled(function: Function, /) -> Function: ...
@overload
def compiled(*, inline: bool) -> Callable[[Function], Function]: ...
def compiled(function: Any = None, /, *, inline: bool | None = None) -> Any:
    """Let a function, or a method of a record, run as machine code.

    The body must be in the subset of Python that numba compiles, and may call other functions and
    methods in that subset. It is compiled on first use for the types of its arguments, together
    with everything that it calls, and cached on disk. It is recompiled if a function or a constant
    that it uses has changed.

    The same source runs as plain Python when an argument cannot be passed to machine code. A
    function without a loop also runs as plain Python when Python calls it, since entering machine
    code would cost more than it saves.

    Parameters
    ----------
    function
        The function to decorate. Omit it to pass options, as in ``@compiled(inline=False)``.
    inline
        Whether to force the body to be inlined into compiled callers. By default it is forced when
        the body has no loop.
    """
    if function is None:
        return functools.partial(compiled, inline=inline)
    loops = has_loop(function.__code__)
    kernel = Kernel(function, not loops if inline is None else inline)

    @functools.wraps(function)
    def enter(*arguments: Any, **keywords: Any) -> Any:
        current = vars(enter)[MARK]  # reloading in a notebook replaces the kernel
        return (current if ENABLED.get() else current.source)(*arguments, **keywords)

    public = enter if loops else function
    setattr(public, MARK, kernel)
    SOURCES.add(function)
    return public


def kernel_of(function: object) -> Kernel | None:
    """Return the kernel behind a ``@compiled`` function or method, or None for anything else."""
    return cast("Kernel | None", getattr(function, MARK, None)) if callable(function) else None

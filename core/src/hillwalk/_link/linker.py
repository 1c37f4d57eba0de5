"""Load a kernel's machine code from the cache, or compile it."""

from __future__ import annotations

import contextlib
import itertools
import sys
import threading
from collections.abc import Callable
from types import CodeType
from typing import Any, NamedTuple

import numpy as np

from hillwalk._collector import without_collection
from hillwalk._link import cache
from hillwalk._link.direct import engine
from hillwalk._link.guards import Guards
from hillwalk._link.kernel import BRIEF, CHECKED, DIRECT, WATCHER
from hillwalk._link.kinds import ArrayKind, Kind, Layout, TupleKind
from hillwalk._link.mistakes import blaming_author
from hillwalk._link.reach import Reach
from hillwalk._link.record import refresh_mirrors

_LOCK = threading.RLock()


class Image(NamedTuple):
    """The output of the direct translator, in the form that the cache stores.

    Attributes
    ----------
    code
        The object code, or None if the kernel itself has to be compiled by numba.
    result
        The kind of the result if it is a tuple or an array, which Python must rebuild.
    sites
        For each place that can raise: the function, the line's offset in it, the exception's class
        and its arguments.
    externals
        What each symbol ``external.N`` refers to: a global array, or a function for numba to
        compile together with its argument kinds.
    """

    code: bytes | None = None
    result: Any = None
    sites: tuple[Any, ...] = ()
    externals: tuple[Any, ...] = ()


class Version:
    """A kernel's machine code for one set of argument kinds."""

    def __init__(
        self, run: Callable[[tuple[Any, ...]], Any], reach: Reach, guards: list[Guards]
    ) -> None:
        self._run = run
        self._guards = guards
        layouts = (each for each in reach.things if isinstance(each, Layout))
        self._mirrored = frozenset(name for each in layouts for name in each.mirrored & reach.names)

    def is_current(self) -> bool:
        """Say whether everything that the code was compiled from is unchanged."""
        return all(map(Guards.hold, self._guards, itertools.repeat(WATCHER.get())))

    def call(self, arguments: tuple[Any, ...]) -> Any:
        """Run the code, updating mirrored containers before it and copying changes back after."""
        if not self._mirrored:
            return self._run(arguments)
        mirrors = refresh_mirrors(arguments, self._mirrored)
        try:
            return self._run(arguments)
        finally:
            for mirror in mirrors:
                mirror.copy_back()


def link(source: Any, kinds: tuple[Kind, ...], announce: Callable[[], None]) -> Version:
    """Return machine code for a function. ``announce`` is called before anything is compiled."""
    with _LOCK, without_collection():
        reach = Reach([source], kinds)
        image = _image(source, kinds, reach, announce) if DIRECT.get() else Image()
        if image.code is None:
            from hillwalk._link.general import native

            unit = native.link(source, kinds, announce, for_python=True)
            return Version(lambda arguments: unit.entry(*arguments), reach, [unit.guards])
        addresses = []
        guards = [reach.guards]
        for external in image.externals:
            if isinstance(external, np.ndarray):
                addresses.append(external.ctypes.data)
            else:
                unit = _numba_unit(external, announce)
                addresses.append(unit.entry)
                guards.append(unit.guards)
        return Version(_runner(engine.load(image.code, addresses), image), reach, guards)


def _image(
    source: Any, kinds: tuple[Kind, ...], reach: Reach, announce: Callable[[], None]
) -> Image:
    """Load the direct translator's output from the cache, or translate and store it."""
    digest = reach.digest(sys.version, engine.target(), CHECKED.get(), BRIEF.get(), __debug__)
    if (image := cache.load(digest, reach)) is None:
        announce()
        image = _translated(source, kinds, announce)
        cache.store(digest, reach, image)
    return Image(*image)


def _translated(source: Any, kinds: tuple[Kind, ...], announce: Callable[[], None]) -> Image:
    """Run the direct translator. The image has no code if the kernel is beyond it."""
    from hillwalk._link.direct import entry, program, values

    def numba_result(callee: program.NumbaCallee) -> Any:
        unit = _numba_unit(callee, announce)
        values.require(unit.entry, "a result that numba's code cannot pass back")
        return unit.result

    whole = program.Program(CHECKED.get(), numba_result)
    with (
        contextlib.suppress(values.UnsupportedError),
        blaming_author(lambda: whole.last_author_function),
    ):
        function = whole.translate(source, kinds, None)
        text = entry.module_text(whole, function, kinds)
        return Image(
            engine.object_code(text, quickly=BRIEF.get()),
            function.result if isinstance(function.result, TupleKind | ArrayKind) else None,
            tuple((*site.place, site.error, site.arguments) for site in whole.sites),
            tuple(tuple(x) if isinstance(x, program.NumbaCallee) else x for x in whole.externals),
        )
    return Image()


def _numba_unit(callee: tuple[Any, tuple[Kind, ...]], announce: Callable[[], None]) -> Any:
    """Compile or load a function with numba, to be called from directly translated code."""
    from hillwalk._link.general import native

    return native.link(*callee, announce, for_python=False)


def _runner(entry: Callable[[tuple[Any, ...]], Any], image: Image) -> Callable[..., Any]:
    """Wrap an entry point so that it returns Python values and raises Python exceptions."""

    def run(arguments: tuple[Any, ...]) -> Any:
        try:
            result = entry(arguments)
        except engine.FaultError as fault:
            site, *details = fault.args
        else:
            if isinstance(image.result, ArrayKind):
                return np.asarray(_View(image.result, result, arguments))
            return _named(result, image.result) if image.result else result
        return _raise_at(image.sites[site], details)

    return run


class _View:
    """Presents memory that a kernel returned as an array, and keeps the call's arguments alive."""

    def __init__(self, kind: ArrayKind, described: Any, owners: Any) -> None:
        address, shape, strides = described
        self.owners = owners
        self.__array_interface__ = {
            "version": 3,
            "typestr": kind.dtype,
            "data": (address, False),
            "shape": shape,
            "strides": strides,
        }


def _named(value: Any, kind: Any) -> Any:
    """Restore the class of each named tuple in a result."""
    if not isinstance(kind, TupleKind):
        return value
    return tuple.__new__(kind.cls, map(_named, value, kind.members))


def _raise_at(site: tuple[Any, ...], details: list[int]) -> None:
    """Raise an exception whose traceback ends at the source line where the machine code failed."""
    function, offset, error, arguments = site
    if error in (IndexError, ValueError) and arguments and str(arguments[0]).count("{}") == 2:
        arguments = [arguments[0].format(*details)]
    own = function.__code__
    code: CodeType = compile("raise error", own.co_filename, "exec")
    line = own.co_firstlineno + offset
    code = code.replace(co_firstlineno=line, co_name=own.co_name, co_qualname=own.co_qualname)
    exec(code, {"error": error(*arguments), "__name__": function.__module__})

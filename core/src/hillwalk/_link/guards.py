"""Guards: a quick test that all which machine code was compiled from is still as it was."""

from __future__ import annotations

import itertools
import operator
import weakref
from collections.abc import Callable
from typing import Any

import numpy as np

from hillwalk._link.origin import is_authors_module

_LARGEST_COPY = 10**6  # numba copies an array of at most this many bytes into its code


class Guards:
    """The lookups that some machine code depends on.

    An author's are tested before every call. Those in Hillwalk's own code are hundreds, which would
    slow a search that Python directs, so within a run they are tested only at the first call.
    """

    def __init__(self) -> None:
        self.authors = Lookups()
        self._shipped = Lookups()
        self._tested_in: Callable[[], object] = lambda: None

    def within(self, module: str | None) -> Lookups:
        """Give the lookups of a module's kind."""
        return self.authors if is_authors_module(module) else self._shipped

    def hold(self, run: object = None) -> bool:
        """Say whether nothing has changed. ``run`` stands for the run under way, if one is."""
        if run is None or run is not self._tested_in():
            if not self._shipped.hold():
                return False
            self._tested_in = (lambda: None) if run is None else weakref.ref(run)
        return self.authors.hold()


class Lookups:
    """Remembers what some lookups gave. The test is written so that it stays in C."""

    def __init__(self) -> None:
        self._spaces: list[dict[str, Any]] = []
        self._keys: list[str] = []
        self._entries: list[Any] = []
        self._owners: list[Any] = []
        self._names: list[str] = []
        self._attributes: list[Any] = []
        self._arrays: list[tuple[Any, bool, Any]] = []
        self._seen: set[tuple[int, str]] = set()

    def entry(self, space: dict[str, Any], key: str) -> None:
        """Watch a module's variable, or that it has none of the name."""
        if self._is_new(space, key):
            self._spaces.append(space)
            self._keys.append(key)
            self._entries.append(space.get(key))

    def attribute(self, owner: Any, name: str) -> None:
        """Watch an attribute of a class, a function or a closure's cell."""
        value = getattr(owner, name, None)
        if value is not getattr(owner, name, None):  # a class method is made anew each time
            return
        if self._is_new(owner, name):
            self._owners.append(owner)
            self._names.append(name)
            self._attributes.append(value)

    def array(self, array: Any, with_contents: bool) -> None:
        """Watch an array's place and shape, and its contents too if they were copied."""
        is_copied = with_contents and array.nbytes <= _LARGEST_COPY
        self._arrays.append((array, is_copied, _state(array, is_copied)))

    def hold(self) -> bool:
        """Say whether nothing has changed."""
        if not (self._seen or self._arrays):
            return True
        entries = map(dict.get, self._spaces, self._keys)
        attributes = map(getattr, self._owners, self._names, itertools.repeat(None))
        return (
            all(map(operator.is_, entries, self._entries))
            and all(map(operator.is_, attributes, self._attributes))
            and all(_state(array, copied) == state for array, copied, state in self._arrays)
        )

    def _is_new(self, owner: Any, name: str) -> bool:
        new = (id(owner), name) not in self._seen
        self._seen.add((id(owner), name))
        return new


def _state(array: np.ndarray[Any, Any], with_contents: bool) -> Any:
    contents = array.tobytes() if with_contents else None
    return array.ctypes.data, array.shape, array.strides, array.dtype, contents

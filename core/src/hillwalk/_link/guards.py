"""Guards: fast checks that the values which machine code was compiled from have not changed."""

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
    """The globals, attributes and arrays that some machine code depends on.

    Those in an author's code are checked before every call. Hillwalk's own code has hundreds, and
    checking them each time would slow a search whose outer loop is in Python. Within a run they are
    therefore checked only at the first call.
    """

    def __init__(self) -> None:
        self.authors = Lookups()
        self._shipped = Lookups()
        self._tested_in: Callable[[], object] = lambda: None

    def within(self, module: str | None) -> Lookups:
        """Return the lookups that belong to a module's origin: an author's, or all others."""
        return self.authors if is_authors_module(module) else self._shipped

    def hold(self, run: object = None) -> bool:
        """Say whether nothing has changed. ``run`` identifies the current run, if there is one."""
        if run is None or run is not self._tested_in():
            if not self._shipped.hold():
                return False
            self._tested_in = (lambda: None) if run is None else weakref.ref(run)
        return self.authors.hold()


class Lookups:
    """Records the results of some lookups, and checks later that they are the same objects.

    The records are parallel lists, so that the check is a chain of ``map`` calls with no Python
    loop: ``_spaces[i].get(_keys[i])`` was ``_entries[i]``, and ``getattr(_owners[i], _names[i])``
    was ``_attributes[i]``.
    """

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
        """Watch an entry of a namespace, such as a module's variable, or its absence."""
        if self._is_new(space, key):
            self._spaces.append(space)
            self._keys.append(key)
            self._entries.append(space.get(key))

    def attribute(self, owner: Any, name: str) -> None:
        """Watch an attribute of a class, a function or a closure's cell."""
        value = getattr(owner, name, None)
        if value is not getattr(owner, name, None):  # each lookup binds a class method again
            return
        if self._is_new(owner, name):
            self._owners.append(owner)
            self._names.append(name)
            self._attributes.append(value)

    def array(self, array: Any, with_contents: bool) -> None:
        """Watch an array's address, shape and type, and its contents if the code holds a copy."""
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

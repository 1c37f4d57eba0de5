"""A copy of an instance's data, for a trial to work on."""

from __future__ import annotations

import contextlib
import copy
import itertools
from typing import Any

import numpy as np

from hillwalk._contracts.problem import Problem
from hillwalk._link.record import fields_of

_IMMUTABLE = {bool, int, float, str}


def copied_fields(original: Problem, fresh: Problem) -> dict[str, Any]:
    """Copy an instance's data, so that the trial cannot change the run's.

    Only what is read-only, or cannot be copied, is shared.
    """
    fields = fields_of(original)
    memo: dict[int, Any] = {id(original): fresh}
    for value in fields.values():
        if isinstance(value, np.ndarray):
            memo[id(value)] = _copied_array(value, memo)
        elif type(value) is list and _is_flat(value):  # many times faster than a deep copy
            memo[id(value)] = value.copy()
    for name, value in fields.items():
        with contextlib.suppress(Exception):
            fields[name] = copy.deepcopy(value, memo)
    return fields


def _is_flat(items: list[Any]) -> bool:
    """Say whether a list holds only numbers and text, or only tuples of them."""
    if set(map(type, items)) == {tuple}:
        items = list(itertools.chain.from_iterable(items))
    return set(map(type, items)) <= _IMMUTABLE


def _copied_array(array: Any, memo: dict[int, Any]) -> Any:
    """Copy an array so that views of one memory stay views of one memory."""
    base = array.base if isinstance(array.base, np.ndarray) else array
    if not base.flags.writeable:
        return array
    if not base.flags.c_contiguous or base.dtype.hasobject or type(array) is not np.ndarray:
        return copy.deepcopy(array)
    if id(base) not in memo:
        memo[id(base)] = base.copy()
    if array is base:
        return memo[id(base)]
    offset = array.ctypes.data - base.ctypes.data if array.size else 0
    return np.ndarray(array.shape, array.dtype, memo[id(base)], offset, array.strides)

"""A run's state as plain data: every field that differs from what setup left."""

from __future__ import annotations

import hashlib
import itertools
import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from hillwalk._contracts.termination import Termination
from hillwalk._link.record import Record, fields_of, plain_method
from hillwalk._values.clock import Clock
from hillwalk._values.score import Array, Move, Score

_STATELESS = (Clock, Termination)  # a resumed run makes these anew, perhaps with another budget
_MOST_ADDED = 3
_CONTAINERS: dict[str, Any] = {
    "list": list,
    "tuple": tuple,
    "set": set,
    "dict": dict,
    "Score": Score._make,
    "Move": Move._make,
    "objects": lambda items: np.array(items, object),
}


class State:
    """Saves and restores the fields of some parts, and of all the records that they hold.

    Numbers, text, arrays and containers of them are saved. Any other object, such as an LP solver,
    counts as a cache that its part can do without.

    A field is saved under its name. A class that renames a field maps the new name to the old one
    in ``__stored_as__``, so that the checkpoints which exist still fit it. A field that only serves
    to describe solutions is mapped to None there, and is then no part of the state. So is a cache
    that the class rebuilds in ``__restored__``, and a field that only an earlier release had.
    """

    def __init__(self, parts: list[Any]) -> None:
        self._parts = parts
        self._initial = {key: digest_of(value) for key, value in _fields(parts)}

    def save(self) -> tuple[dict[str, Any], list[Array]]:
        """Give the changed fields in JSON's types, and the arrays that they refer to by index."""
        arrays: list[Array] = []
        changed = {
            key: _encode(value, arrays)
            for key, value in _fields(self._parts)
            if digest_of(value) not in (None, self._initial.get(key))
        }
        return changed, arrays

    def restore(self, changed: dict[str, Any], arrays: list[Array]) -> bool:
        """Undo `save`. Returns False, and changes nothing, if the parts have other fields now."""
        records = dict(_records(self._parts, "run", set()))
        updates = []
        for key, encoded in changed.items():
            owner, _, stored_name = key.rpartition(".")
            if owner not in records:
                return False
            record = records[owner]
            current_names = {old: new for new, old in _stored_names(record).items()}
            name = current_names.get(stored_name, stored_name)
            if _stored_names(record).get(name, name) is None:
                continue
            value = _decode(encoded, arrays)
            if not _same_form(getattr(record, name, None), value) and not plain_method(record):
                return False
            updates.append((record, name, value))
        for record, name, value in updates:
            current = getattr(record, name, None)
            if isinstance(current, np.ndarray) and _same_form(current, value):
                current[...] = value  # other records may hold the same array
            else:
                setattr(record, name, value)
        for record in records.values():
            record.__restored__()
        return True


def fingerprints(record: Record) -> Iterator[str]:
    """Yield the digest of a record's data, then those that it had in earlier releases.

    An optional parameter that is added to a problem must not spoil the checkpoints that exist.
    So the further digests leave out, in turn, each small set of the fields that are None.
    """
    digests = sorted((key, digest_of(value)) for key, value in _fields(record))
    unset = [f"run.{name}" for name, value in _stored_fields(record).items() if value is None]
    for count in range(_MOST_ADDED + 1):
        for added in itertools.combinations(unset, count):
            older = [each for each in digests if each[0] not in added]
            yield hashlib.sha256(repr(older).encode()).hexdigest()


def _stored_names(record: Record) -> dict[str, str | None]:
    """Map each renamed field of a record to the name that checkpoints have for it."""
    tables = (vars(base).get("__stored_as__", {}) for base in reversed(type(record).__mro__))
    return {new: old for table in tables for new, old in table.items()}


def _stored_fields(record: Record) -> dict[str, Any]:
    stored_names = _stored_names(record)
    named = ((stored_names.get(name, name), value) for name, value in fields_of(record).items())
    return {name: value for name, value in named if name is not None}


def _fields(root: Any) -> Iterator[tuple[str, Any]]:
    for owner, record in _records(root, "run", set()):
        for name, value in _stored_fields(record).items():
            yield f"{owner}.{name}", value


def _records(value: Any, key: str, seen: set[int]) -> Iterator[tuple[str, Record]]:
    if isinstance(value, list | tuple) and value and isinstance(value[0], Record):
        for index, item in enumerate(value):
            yield from _records(item, f"{key}.{index}", seen)
    elif isinstance(value, Record) and not (isinstance(value, _STATELESS) or id(value) in seen):
        seen.add(id(value))
        yield key, value
        for name, field in sorted(_stored_fields(value).items()):
            yield from _records(field, f"{key}.{name}", seen)


def _same_form(current: Any, value: Any) -> bool:
    if isinstance(current, np.ndarray):
        return isinstance(value, np.ndarray) and (current.shape, current.dtype) == (
            value.shape,
            value.dtype,
        )
    return not isinstance(value, np.ndarray)


def digest_of(value: Any) -> str | None:
    """Digest numbers, text, arrays and containers of them. Anything else gives None."""
    arrays: list[Array] = []
    try:
        digest = hashlib.sha256(json.dumps(_encode(value, arrays)).encode())
    except TypeError:
        return None
    for array in arrays:
        digest.update(f"{array.dtype}{array.shape}".encode())
        digest.update(np.ascontiguousarray(array).data)
    return digest.hexdigest()


def _encode(value: Any, arrays: list[Array]) -> Any:
    if value is None or isinstance(value, int | float | str):
        return value
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, np.ndarray):
        if value.dtype == object:
            return {"objects": [_encode(item, arrays) for item in value.tolist()]}
        arrays.append(value)
        return {"array": len(arrays) - 1}
    if (kind := type(value).__name__) not in _CONTAINERS:
        raise TypeError
    items = value.items() if kind == "dict" else sorted(value, key=repr) if kind == "set" else value
    return {kind: [_encode(item, arrays) for item in items]}


def _decode(encoded: Any, arrays: list[Array]) -> Any:
    if not isinstance(encoded, dict):
        return encoded
    ((kind, content),) = encoded.items()
    if kind == "array":
        return arrays[content]
    return _CONTAINERS[kind]([_decode(item, arrays) for item in content])

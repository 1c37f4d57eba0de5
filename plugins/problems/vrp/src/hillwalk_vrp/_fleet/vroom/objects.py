"""The objects of a JSON document, read with their paths for messages."""

from __future__ import annotations

import json
import numbers
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from hillwalk import InputError, quote, suggest

LARGEST = 2**53
"""The largest figure that a float holds exactly."""


def shown(value: Any) -> str:
    """Format a value for a message as JSON has it."""
    if isinstance(value, str):
        return quote(value)
    try:
        return quote(json.dumps(value))[1:-1]
    except (TypeError, ValueError):
        return quote(value)


def expected(path: str, what: str, value: Any) -> InputError:
    return InputError(f"{path}: expected {what}, got {shown(value)}")


def is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def is_array(value: Any) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def whole(path: str, value: Any, most: int = LARGEST) -> int:
    if not (is_number(value) and 0 <= value <= most and value % 1 == 0):
        bound = f"to {most:,}" if most < LARGEST or (is_number(value) and value > most) else "up"
        raise expected(path, f"a whole number from 0 {bound}", value)
    return int(value)


def _asks_for_nothing(value: Any) -> bool:
    """Say whether a value is null, false or empty. A 0 can be a limit, so it does ask."""
    if isinstance(value, Mapping):
        return all(map(_asks_for_nothing, value.values()))
    return value is None or value is False or (isinstance(value, str | list) and not value)


class JsonObject:
    """An object and its path. A key whose value is null counts as absent.

    Each method raises InputError with the path of the value that is wrong.
    """

    def __init__(self, data: Any, path: str) -> None:
        if not isinstance(data, Mapping):
            raise expected(path or "the request", "an object", data)
        self.data = data
        self.path = path

    def __contains__(self, key: str) -> bool:
        return self.data.get(key) is not None

    def path_of(self, key: str) -> str:
        return f"{self.path}.{key}" if self.path else key

    def refusal(self, key: str, reason: str) -> InputError:
        return InputError(f"{self.path_of(key)} is not supported: {reason}")

    def allow(self, keys: Collection[str], refused: Mapping[str, str] | None = None) -> None:
        """Refuse every other key that asks for something. ``refused`` has the reasons for some."""
        for key, value in self.data.items():
            if key in keys or _asks_for_nothing(value):
                continue
            if refused and key in refused:
                raise self.refusal(key, refused[key])
            name = quote(str(key))[1:-1]
            raise InputError(f"{self.path_of(name)} is an unknown key; {suggest(name, keys)}")

    def require(self, *keys: str) -> None:
        for key in (key for key in keys if key not in self):
            raise InputError(f"{self.path_of(key)} is missing")

    def whole(self, key: str, default: int = 0, most: int = LARGEST) -> int:
        return whole(self.path_of(key), self.data[key], most) if key in self else default

    def id(self) -> int:
        self.require("id")
        return self.whole("id", most=2**64 - 1)

    def text(self, key: str, default: str = "") -> str:
        if key in self and not isinstance(self.data[key], str):
            raise expected(self.path_of(key), "text", self.data[key])
        return str(self.data[key]) if key in self else default

    def items(self, key: str) -> list[tuple[str, Any]]:
        """Return the path and the value of each item of an array."""
        if key not in self:
            return []
        if not is_array(self.data[key]):
            raise expected(self.path_of(key), "an array", self.data[key])
        return [(f"{self.path_of(key)}[{at}]", item) for at, item in enumerate(self.data[key])]

    def wholes(self, key: str) -> list[int]:
        return [whole(path, item) for path, item in self.items(key)]

    def object(self, key: str) -> JsonObject:
        return JsonObject(self.data[key] if key in self else {}, self.path_of(key))

    def objects(self, key: str) -> list[JsonObject]:
        return [JsonObject(item, path) for path, item in self.items(key)]

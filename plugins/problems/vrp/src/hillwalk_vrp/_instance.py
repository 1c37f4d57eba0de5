"""An instance as the readers return it, and the reader for Python objects."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from hillwalk import Array, InputError, as_numbers, checked, quote, suggest
from hillwalk_places import Places, places_from_memory
from hillwalk_vrp._description import Wording

Rounding: TypeAlias = Literal["nearest", "up", "down", "one-decimal", "none"]
_KEYS = (
    *("coordinates", "matrix", "latitude", "longitude", "names", "depot"),
    *("demands", "windows", "service", "capacity", "vehicles", "limit", "speed"),
)


class Instance(NamedTuple):
    """An instance as its source states it, before the problem's parameters override anything.

    Attributes
    ----------
    places
        The labels, distances and coordinates of the stops and the depot.
    depot
        The index of the depot among the places.
    demand, service, ready, due
        Arrays with an entry for each place, the depot included.
    capacity, vehicles, limit, speed
        The facts about the fleet, or None where the source does not state them.
    rounding
        The rounding of legs that is customary for this kind of file.
    has_clock
        Whether times were given as clock times. They are held as minutes after midnight.
    in_minutes
        Whether the times are minutes while the distances are not, so that a speed is needed.
    vehicle_cost
        The fixed cost of each vehicle in use.
    wording
        What a table of stops says that only the plan needs.
    """

    places: Places
    depot: int
    demand: Array
    service: Array
    ready: Array
    due: Array
    capacity: float | None = None
    vehicles: int | None = None
    limit: float | None = None
    speed: float | None = None
    rounding: Rounding = "none"
    has_clock: bool = False
    in_minutes: bool = False
    vehicle_cost: float = 0.0
    wording: Wording = Wording()


def numbered(count: int) -> Sequence[int]:
    """Return labels for places without names: their positions from 0, as in ``.sol`` files."""
    return list(range(count))


def from_memory(data: Any) -> Instance:
    """Read an instance from a mapping with some of the keys in ``_KEYS``."""
    if not isinstance(data, Mapping):
        raise InputError(f'expected a dict with keys such as "coordinates", got {quote(data)}')
    for key in data.keys() - _KEYS:
        raise InputError(f"unknown key {quote(key)}; {suggest(str(key), _KEYS)}")
    places = places_from_memory(data)
    count = len(places.labels)
    if data.get("names") is None:
        places = places._replace(labels=numbered(count))
    windows = _per_place(data, "windows", (count, 2), [0, math.inf])
    if (windows[:, 0] > windows[:, 1]).any() or np.isinf(windows[:, 0]).any():
        raise InputError("expected windows that open no later than they close")
    demand, service = (_per_place(data, key, (count,), 0) for key in ("demands", "service"))
    kinds = {"capacity": float, "vehicles": int, "limit": float, "speed": float}
    fleet = {
        key: checked(key, kind, data[key], above=0)
        for key, kind in kinds.items()
        if data.get(key) is not None
    }
    if "capacity" in fleet and data.get("demands") is None:
        raise InputError('"capacity" is set, but there are no "demands"')
    depot = checked("depot", int, data.get("depot", 0), at_least=0, below=max(count, 1))
    return Instance(places, depot, demand, service, windows[:, 0], windows[:, 1], **fleet)


def _per_place(data: Mapping[str, Any], key: str, shape: tuple[int, ...], default: Any) -> Array:
    """Return the array under a key. A single number, or else the default, applies to all places."""
    given = data.get(key)
    if given is None or np.isscalar(given):
        given = np.broadcast_to(default if given is None else given, shape)
    values = as_numbers(given, key, len(shape), finite=key != "windows").astype(float)
    if values.shape != shape or (values < 0).any():
        raise InputError(f"expected {key} for {shape[0]} places with the depot, and none negative")
    return values

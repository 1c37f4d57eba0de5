"""Annealers written by hand, each as one numba function with all its state in local variables.

They draw the same numbers and follow the same schedule as the recipes in ``moves``, so each ends at
the same cost as its recipe. The benchmark checks that.
"""

import math
from typing import Any

import numba
import numpy as np

from hillwalk import Array


@numba.njit(inline="always")  # type: ignore[untyped-decorator]
def _draw(state: Any) -> Any:
    state += np.uint64(0x9E3779B97F4A7C15)
    mixed = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return state, np.int64((mixed ^ (mixed >> np.uint64(31))) >> np.uint64(1))


@numba.njit(inline="always")  # type: ignore[untyped-decorator]
def _below(state: Any, count: int) -> Any:
    state, bits = _draw(state)
    return state, ((bits >> 31) * count) >> 32


@numba.njit(inline="always")  # type: ignore[untyped-decorator]
def _accept(state: Any, delta: int, temperature: float) -> Any:
    if delta <= 0 or delta > 20.0 * temperature:
        return state, delta <= 0
    state, bits = _draw(state)
    return state, (bits >> 10) * 2.0**-53 < math.exp(-delta / temperature)


@numba.njit(inline="always")  # type: ignore[untyped-decorator]
def _leg(points: Array, start: int, end: int) -> int:
    x, y = points[start, 0] - points[end, 0], points[start, 1] - points[end, 1]
    return int(math.sqrt(x * x + y * y) + 0.5)


@numba.njit  # type: ignore[untyped-decorator]
def assignment_swap(
    costs: Array, slots: Array, cost: int, state: Any, moves: int, hot: float, cold: float
) -> Any:
    size, best, best_cost, unsaved = len(slots), slots.copy(), cost, False
    temperature, next_update = hot, 0
    for move in range(moves):
        state, first = _below(state, size)
        state, second = _below(state, size - 1)
        second += second >= first
        one, other = slots[first], slots[second]
        delta = costs[first, other] + costs[second, one] - costs[first, one] - costs[second, other]
        if move >= next_update:
            temperature = hot * (cold / hot) ** (move / moves)
            next_update = move + 1 + min(move >> 7, 255)
        state, accepted = _accept(state, delta, temperature)
        if accepted:
            if unsaved and delta > 0:
                best[:], unsaved = slots, False
            slots[first], slots[second] = other, one
            cost += delta
            if cost < best_cost:
                best_cost, unsaved = cost, True
    return best_cost, slots if unsaved else best


@numba.njit  # type: ignore[untyped-decorator]
def tour_swap(
    points: Array, tour: Array, cost: int, state: Any, moves: int, hot: float, cold: float
) -> Any:
    size, best, best_cost, unsaved = len(tour), tour.copy(), cost, False
    temperature, next_update = hot, 0
    for move in range(moves):
        state, drawn = _below(state, size)
        state, second = _below(state, size - 1)
        second += second >= drawn
        first, second = min(drawn, second), max(drawn, second)
        if second - first == size - 1:
            first, second = second, first
        one, other = tour[first], tour[second]
        before, after = tour[first - 1], tour[second + 1 - size]
        delta = _leg(points, before, other) + _leg(points, one, after)
        delta -= _leg(points, before, one) + _leg(points, other, after)
        if tour[first + 1 - size] != other:
            behind, ahead = tour[first + 1 - size], tour[second - 1]
            delta += _leg(points, other, behind) + _leg(points, ahead, one)
            delta -= _leg(points, one, behind) + _leg(points, ahead, other)
        if move >= next_update:
            temperature = hot * (cold / hot) ** (move / moves)
            next_update = move + 1 + min(move >> 7, 255)
        state, accepted = _accept(state, delta, temperature)
        if accepted:
            if unsaved and delta > 0:
                best[:], unsaved = tour, False
            tour[first], tour[second] = other, one
            cost += delta
            if cost < best_cost:
                best_cost, unsaved = cost, True
    return best_cost, tour if unsaved else best

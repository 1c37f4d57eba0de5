"""A lower bound, from prices on the conservation of each commodity's flow at each node.

With those rows priced, each arc is a continuous knapsack. The best prices give the LP bound of the
strong model, in which no commodity sends more than its demand over an arc. The volume algorithm
approaches them, and its average opening of each arc says how promising the arc is.
"""

from __future__ import annotations

import numpy as np

from hillwalk import Array, compiled
from hillwalk_network_design._network import Network

_MOST_WORK = 1e8  # arcs times commodities times steps; up to a second
_PATIENCE = 12
_MEMORY = 0.95


def lagrangian(network: Network, steps: int) -> tuple[float, Array]:
    """Give the bound, and each arc's promise from 0 to 1."""
    lengths = network.unit_costs + network.fixed_costs / network.capacities
    reach = network.distances(lengths)[network.origins].T
    every = np.arange(network.commodities)
    center = np.ascontiguousarray(
        np.minimum(reach, reach[network.destinations, every]) * network.demands
    )
    best, direction, promise = _relaxed(network, center)
    pace = 0.5
    idle = 0
    for _ in range(min(steps, int(_MOST_WORK / (network.arcs * network.commodities)))):
        length = float(np.square(direction).sum())
        if length < 1e-9:
            break
        prices = center + pace * 0.1 * max(best, 1e-9) / length * direction
        value, imbalance, opened = _relaxed(network, prices)
        direction = _MEMORY * direction + (1 - _MEMORY) * imbalance
        promise = _MEMORY * promise + (1 - _MEMORY) * opened
        if value > best:
            best = value
            center = prices
            pace = min(2.0, 1.1 * pace)
            idle = 0
        elif (idle := idle + 1) == _PATIENCE:
            pace = 0.6 * pace
            idle = 0
    return max(best, 0.0), promise


def _relaxed(network: Network, prices: Array) -> tuple[float, Array, Array]:
    """Give the bound at some prices, each node's lack of each commodity, and the open arcs."""
    imbalance = np.zeros(prices.shape)
    opened = np.zeros(network.arcs)
    every = np.arange(prices.shape[1])
    imbalance[network.destinations, every], imbalance[network.origins, every] = 1.0, -1.0
    value = float((imbalance * prices).sum())
    scratch = np.zeros(len(every), np.int64), np.zeros(len(every)), np.zeros(len(every))
    return value + _open_arcs(network, prices, imbalance, opened, *scratch), imbalance, opened


@compiled
def _open_arcs(
    network: Network,
    prices: Array,
    imbalance: Array,
    opened: Array,
    riders: Array,
    rates: Array,
    amounts: Array,
) -> float:
    """Open each arc whose riders gain more than its fixed cost, and give the sum of the losses."""
    total = 0.0
    for arc in range(network.arcs):
        tail = network.tails[arc]
        head = network.heads[arc]
        count = 0
        hope = 0.0
        for commodity in range(network.commodities):
            demand = network.demands[commodity]
            gain = (
                prices[head, commodity] - prices[tail, commodity] - demand * network.unit_costs[arc]
            )
            if gain > 0.0:
                riders[count] = commodity
                rates[count] = gain / demand
                amounts[count] = demand
                count += 1
                hope += gain
        if hope <= network.fixed_costs[arc]:
            continue
        profit = _pack(rates[:count], amounts[:count], network.capacities[arc])
        if profit > network.fixed_costs[arc]:
            opened[arc] = 1.0
            total = total + network.fixed_costs[arc] - profit
            for rider in range(count):
                share = amounts[rider] / network.demands[riders[rider]]
                imbalance[head, riders[rider]] -= share
                imbalance[tail, riders[rider]] += share
    return total


@compiled
def _pack(rates: Array, amounts: Array, capacity: float) -> float:
    """Cut the amounts with the lowest rates until they fit, and give their gain."""
    cutoff = _cutoff(rates, amounts, capacity)
    gain = 0.0
    room = capacity - _amount_above(rates, amounts, cutoff)
    for rider in range(len(rates)):
        if rates[rider] <= cutoff:
            amounts[rider] = min(amounts[rider], room) if rates[rider] == cutoff else 0.0
            room -= amounts[rider]
        gain += rates[rider] * amounts[rider]
    return gain


@compiled
def _cutoff(rates: Array, amounts: Array, capacity: float) -> float:
    """Find the least rate above which all fit. It stays above ``low``, and at most ``high``."""
    if _amount_above(rates, amounts, 0.0) <= capacity:
        return 0.0
    low, high = 0.0, np.inf
    for rate in rates:
        if low < rate < high:
            fits = _amount_above(rates, amounts, rate) <= capacity
            low, high = (low, rate) if fits else (rate, high)
    return high


@compiled
def _amount_above(rates: Array, amounts: Array, rate: float) -> float:
    total = 0.0
    for rider in range(len(rates)):
        total += amounts[rider] * (rates[rider] > rate)
    return total

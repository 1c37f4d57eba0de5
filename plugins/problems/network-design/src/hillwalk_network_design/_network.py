"""An instance, its .dow file, and the generator."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from hillwalk import Array, InputError, Numbers, Record, read_text

_MOST_NODES = 3000
_MOST_FLOWS = 10**7
_LARGEST = 1e12
_ARC_NUMBERS = 7


class Network(Record):
    """Nodes count from 0. ``by_tail[starts[node]:starts[node + 1]]`` are the arcs that leave one.

    ``nearest[destination, node]`` is the least unit cost from a node, with every arc open.
    """

    def __init__(self, nodes: int, arcs: Array, commodities: Array) -> None:
        self.nodes = nodes
        self.arcs = len(arcs)
        self.commodities = len(commodities)
        self.tails, self.heads = np.array(arcs[:, :2].T - 1, np.int64, order="C")
        self.unit_costs, self.capacities, self.fixed_costs = np.array(
            arcs[:, 2:5].T, float, order="C"
        )
        self.origins, self.destinations = np.array(commodities[:, :2].T - 1, np.int64, order="C")
        self.demands = commodities[:, 2].astype(float)
        self.by_tail, self.starts = _grouped(self.tails, nodes)
        self.by_head, self.ends = _grouped(self.heads, nodes)
        self.nearest = np.ascontiguousarray(self.distances(self.unit_costs).T)
        # Less flow than this is the rounding error of an LP.
        self.trace = 1e-7 * float(self.demands.mean())

    def distances(self, lengths: Array) -> Array:
        from scipy.sparse import csgraph

        direct = np.full((self.nodes, self.nodes), np.inf)
        np.minimum.at(direct, (self.tails, self.heads), lengths)
        return np.asarray(csgraph.dijkstra(csgraph.csgraph_from_dense(direct, null_value=np.inf)))


def _grouped(nodes: Array, count: int) -> tuple[Array, Array]:
    order = np.argsort(nodes, kind="stable")
    return order, np.searchsorted(nodes[order], np.arange(count + 1))


def read_dow(path: Path) -> Network:
    text = read_text(path, "latin-1")
    title, _, rest = text.lstrip().partition("\n")
    skipped = text.count("\n") - rest.count("\n")
    numbers = Numbers(text, path) if title[:1].isdigit() else Numbers(rest, path, skipped + 1)
    nodes = numbers.integer("the number of nodes", 2, _MOST_NODES)
    count = numbers.integer("the number of arcs", 1, _MOST_FLOWS)
    wanted = numbers.integer("the number of commodities", 1, _MOST_FLOWS // count)
    arcs = _rows(numbers, count, _ARC_NUMBERS, nodes, "the arcs")
    numbers.require((arcs > 0) | (np.arange(_ARC_NUMBERS) != 3), "a capacity above 0")
    commodities = _rows(numbers, wanted, 3, nodes, "the commodities")
    numbers.require(commodities > 1e-6, "a demand above 0")
    network = Network(nodes, arcs, commodities)
    reachable = np.isfinite(network.nearest[network.destinations, network.origins])
    valid = reachable[:, None] | (np.arange(3) != 1)
    numbers.require(valid, "a destination that the arcs lead to")
    numbers.finish()
    return network


def _rows(numbers: Numbers, count: int, width: int, nodes: int, what: str) -> Array:
    """Read rows that begin with two different nodes."""
    rows = numbers.array(count * width, what).reshape(count, width)
    column = np.arange(width)
    is_node = (rows >= 1) & (rows <= nodes) & (rows % 1 == 0)
    numbers.require(is_node | (column > 1), f"a node from 1 to {nodes}")
    numbers.require((rows != rows[:, :1]) | (column != 1), "two different nodes")
    in_range = (rows >= 0) & (rows <= _LARGEST)
    numbers.require(in_range | (column > 4), f"a number from 0 to {_LARGEST:g}")
    return rows


def generate(nodes: int, commodities: int, tightness: float, rng: np.random.Generator) -> str:
    """Join near points, and all of them in a ring that has room for the whole demand."""
    commodities = commodities or nodes
    if not (
        2 <= nodes <= _MOST_NODES and 0 < 7 * nodes * commodities <= _MOST_FLOWS and tightness > 0
    ):
        raise InputError(
            "expected 2 to 3,000 nodes, not too many commodities, and tightness above 0"
        )
    points = rng.uniform(0, 100, (nodes, 2))
    lengths = np.linalg.norm(points[:, None] - points, axis=2)
    ring = {(node, (node + 1) % nodes) for node in range(nodes)}
    near = np.argsort(lengths, axis=1)[:, 1 : 1 + min(6, nodes // 3 + 1)].tolist()
    pairs = sorted(ring | {(node, other) for node in range(nodes) for other in near[node]})
    demands = rng.integers(5, 26, commodities)
    origins = rng.integers(nodes, size=commodities)
    destinations = (origins + rng.integers(1, nodes, commodities)) % nodes
    lines = ["MULTIGEN.DAT:", f"{nodes} {len(pairs)} {commodities}"]
    for number, (tail, head) in enumerate(pairs, 1):
        share = 1.0 if (tail, head) in ring else rng.uniform(0.1, 0.3) / tightness
        capacity = np.ceil(share * demands.sum())
        cost = np.ceil(lengths[tail, head] / 5)
        fixed = cost * rng.integers(15, 45)
        lines.append(f"{tail + 1} {head + 1} {cost:.0f} {capacity:.0f} {fixed:.0f} 1 {number}")
    lines += [
        f"{x + 1} {y + 1} {z}" for x, y, z in zip(origins, destinations, demands, strict=True)
    ]
    return "\n".join(lines) + "\n"

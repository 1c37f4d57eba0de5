"""What a published file says of its nodes, and the orders that follow from that."""

from __future__ import annotations

import math
from collections.abc import Sequence
from pathlib import Path

import attrs
import numpy as np

from hillwalk import Array, InputError
from hillwalk_vrp._fleet.statement import Order, Stop, Window


@attrs.define
class Nodes:
    """Arrays with a row for each node, the depots included.

    Attributes
    ----------
    deliveries, pickups
        The amounts from and to the depot, with a column for each kind of load.
    prizes
        A node with a prize above 0 is optional.
    shipments
        For the pickup of each shipment, its delivery and its load.
    vehicles
        If not empty, the vehicles that may serve each node.
    groups
        For each node that has alternatives, what it shares with them.
    """

    deliveries: Array
    pickups: Array
    windows: Array
    service: Array
    release: Array
    prizes: Array
    shipments: dict[int, tuple[int, float]] = attrs.field(factory=dict)
    vehicles: Sequence[frozenset[int]] = ()
    groups: dict[int, int] = attrs.field(factory=dict)

    @classmethod
    def plain(cls, count: int) -> Nodes:
        """Make nodes that ask for nothing."""
        deliveries, pickups = np.zeros((2, count, 1))
        service, release, prizes = np.zeros((3, count))
        return cls(
            deliveries, pickups, np.tile([0.0, math.inf], (count, 1)), service, release, prizes
        )

    def check_windows(self, lines: Sequence[int], path: Path) -> None:
        for node in np.flatnonzero(self.windows[:, 0] > self.windows[:, 1]).tolist():
            raise InputError(
                "expected a due time no earlier than the ready time", path, lines[node]
            )

    def take_shipments(
        self, loads: Array, partners: Array, lines: Sequence[int], path: Path
    ) -> None:
        """Pair the nodes. ``partners`` has each one's pickup and delivery, of which one is -1."""
        for node, (pickup, delivery) in enumerate(partners.tolist()):
            if pickup < 0 and delivery < 0 and not loads[node]:
                continue
            is_pickup = pickup < 0
            other = max(pickup, delivery)
            mirrored = [node, -1] if is_pickup else [-1, node]
            is_paired = min(pickup, delivery) < 0 <= other and partners[other].tolist() == mirrored
            if not (
                is_paired
                and loads[other] == -loads[node]
                and loads[node if is_pickup else other] >= 0
            ):
                wanted = (
                    "a pickup and a delivery that name each other, with a load and its negative"
                )
                raise InputError(f"expected {wanted}", path, lines[node])
            if is_pickup:
                self.shipments[node] = delivery, float(loads[node])


def window_of(nodes: Nodes, node: int) -> Window:
    return Window(*nodes.windows[node].tolist())


def orders_of(nodes: Nodes, depots: Sequence[int]) -> list[Order]:
    """Return an order for each node that is neither a depot nor the delivery of a shipment."""

    def stop(node: int) -> Stop:
        windows = (window_of(nodes, node),)
        return Stop(name=node, place=node, windows=windows, service=float(nodes.service[node]))

    def order(node: int) -> Order:
        delivery, load = nodes.shipments.get(node, (-1, 0.0))
        return Order(
            name=node,
            stops=(stop(node),) if delivery < 0 else (stop(node), stop(delivery)),
            delivery=tuple(nodes.deliveries[node].tolist()),
            pickup=tuple(nodes.pickups[node].tolist()),
            carried=(load,) * (delivery >= 0),
            release=float(nodes.release[node]),
            vehicles=nodes.vehicles[node] if nodes.vehicles else None,
            is_optional=bool(nodes.prizes[node]),
            skip_cost=float(nodes.prizes[node]) or None,
            group=nodes.groups.get(node),
        )

    passed_over = {*depots, *(delivery for delivery, _ in nodes.shipments.values())}
    return [order(node) for node in range(len(nodes.service)) if node not in passed_over]

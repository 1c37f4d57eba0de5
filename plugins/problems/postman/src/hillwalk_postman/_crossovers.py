"""Crossovers of two closed walks. A link keeps the direction that it has in its parent."""

from __future__ import annotations

import math
from typing import ClassVar

import numpy as np

from hillwalk import Array, Recombination, compiled
from hillwalk_permutation import Order, PartiallyMapped
from hillwalk_postman._problem import Postman


class _OnOrders(Recombination):
    """Reads each parent as an order of the links and a site for each link."""

    problem: Postman

    def setup(self) -> None:
        self.orders, self.sites = np.zeros((2, 2, self.problem.size), np.int64)
        self.order, self.chosen = np.zeros((2, self.problem.size), np.int64)  # the child's
        self.blank = self.problem.blank()

    @compiled
    def read(self, parents: Array) -> None:
        size = self.problem.size
        nodes = self.problem.network.nodes
        for parent in range(2):
            position = 0
            for depot in (size, size + 1):  # any unserved links come last
                link = parents[parent, depot]
                while link != depot:
                    self.orders[parent, position] = link
                    position += 1
                    self.sites[parent, link] = parents[parent, 2 * nodes + link]
                    link = parents[parent, link]

    @compiled
    def write(self, child: Array) -> None:
        size = self.problem.size
        nodes = self.problem.network.nodes
        for index in range(len(child)):
            child[index] = self.blank[index]
        node = size
        for link in self.order:
            child[node], child[nodes + link], child[2 * nodes + link] = link, 0, self.chosen[link]
            node = link
        child[node], child[size + 1] = size, size + 1


class _Signed(_OnOrders):
    unsigned: ClassVar[type[Recombination]]

    def setup(self) -> None:
        super().setup()
        self.inner = self.unsigned()
        self.inner.problem = self.problem
        self.inner.rng = self.rng
        self.inner.setup()

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        self.read(parents)
        self.inner.recombine(self.orders, self.order)
        for position in range(len(self.order)):
            link = self.order[position]
            self.chosen[link] = self.sites[int(link != self.orders[0, position]), link]
        self.write(child)


class SignedOrder(_Signed):
    """Keep a stretch of one parent, and add the other links in the order of the second (OX)."""

    unsigned = Order


class SignedMapped(_Signed):
    """Keep a stretch of one parent, and where possible the positions of the second (PMX)."""

    unsigned = PartiallyMapped


class DistancePreserving(_OnOrders):
    """Keep the connections that both parents have, and join the pieces by ones of neither (DPX).

    Each piece goes on to the nearest that is left.
    """

    def setup(self) -> None:
        super().setup()
        self.following = np.zeros((2, self.problem.size), np.int64)
        self.heads = np.zeros(self.problem.size, np.int64)

    @compiled
    def _is_shared(self, link: int) -> bool:
        ahead = self.following[0, link]
        sites = self.sites
        same = sites[0, link] == sites[1, link] and sites[0, ahead] == sites[1, ahead]
        return bool(same and self.following[1, link] == ahead)

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        self.read(parents)
        orders = self.orders
        size = self.problem.size
        pieces = 0
        for position in range(size):
            self.following[0, orders[0, position - 1]] = orders[0, position]
            self.following[1, orders[1, position - 1]] = orders[1, position]
        for link in range(size):
            self.heads[pieces] = self.following[0, link]
            self.chosen[link] = self.sites[0, link]
            pieces += int(not self._is_shared(link))
        link = orders[0, 0]
        for position in range(size):
            if pieces > 0 and (position == 0 or not self._is_shared(link)):
                piece = self._nearest(link, pieces) if position else self.rng.below(pieces)
                link = self.heads[piece]
                pieces -= 1
                self.heads[piece] = self.heads[pieces]
            else:
                link = self.following[0, link]
            self.order[position] = link
        self.write(child)

    @compiled
    def _nearest(self, link: int, pieces: int) -> int:
        travel = self.problem.network.travel
        found = 0
        least = math.inf
        for piece in range(pieces):
            head = self.heads[piece]
            site = self.chosen[head]
            gap = travel.between(self.chosen[link], site) - travel.own[site]
            if gap < least and head != self.following[0, link] and head != self.following[1, link]:
                found = piece
                least = gap
        return found

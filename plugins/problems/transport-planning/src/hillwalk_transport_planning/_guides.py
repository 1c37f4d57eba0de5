"""Guides that get tabu search off the plateaus of a peak load."""

from __future__ import annotations

import numpy as np

from hillwalk import InputError, Move, Neighborhood, Score, compiled, copy_values, parameter
from hillwalk_bits import Flip
from hillwalk_toolkit import Guide
from hillwalk_transport_planning._problem import TransportPlanning


class _OfFlips(Guide):
    problem: TransportPlanning

    def check_moves(self, neighborhood: Neighborhood) -> None:
        if not all(isinstance(each, Flip) for _, each in neighborhood.tags()):
            raise InputError('this guide rates only the neighborhood "flip"')


class Shortfall(_OfFlips):
    """Rate a flip by the peak, plus penalties for serving too few and for straying from the best.

    The defaults are the untuned search of Halim and Lau.
    """

    flat: float = parameter(1000.0, "The cost of serving too few.", at_least=0)
    graded: float = parameter(
        0.0, "The cost of each that is lacking, in units of the greatest demand plus 1.", at_least=0
    )
    power: float = parameter(1.0, "The number lacking is raised to this.", at_least=1, at_most=4)
    straying: float = parameter(0.0, "The cost of each flip beyond the radius.", at_least=0)
    radius: float = parameter(0.1, "A distance from the best, as a share of the size.", at_least=0)

    def setup(self) -> None:
        self.unit = float(self.problem.demands.max() + 1)
        self.home = self.solution.values.copy()
        self.home_score = self.solution.score
        self.away = 0.0

    @compiled
    def start(self) -> None:
        copy_values(self.solution.values, self.home)
        self.home_score = self.solution.score
        self.away = 0.0

    @compiled
    def rate(self, neighborhood: Neighborhood, move: Move, change: Score) -> Score:
        lacking = self.solution.score.violation
        crossing = int(lacking + change.violation > 0.0) - int(lacking > 0.0)
        growth = (lacking + change.violation) ** self.power - lacking**self.power
        rise = change.cost + self.flat * crossing + self.graded * self.unit * growth
        if self.away > self.radius * self.problem.size:
            rise += -self.straying if move.second == self.home[move.first] else self.straying
        return Score(0.0, rise)

    @compiled
    def update(self, neighborhood: Neighborhood) -> None:
        if self.solution.beats(self.home_score):
            self.start()
        self.away = self.problem.distance(self.solution.values, self.home)


class Overload(_OfFlips):
    """Aim at one vehicle fewer than the best, and rate a flip by the weighted load above that.

    It adds while too few are served, and else drops a request from one overloaded slot, drawn at
    random. A slot's weight grows for as long as it is overloaded.
    """

    fading: float = parameter(
        0.003, "The share of its weight that a slot loses in a round.", at_least=0, at_most=0.5
    )

    def setup(self) -> None:
        self.weights = np.ones(self.problem.slots)
        self.fleet = self.focus = 0

    @compiled
    def start(self) -> None:
        for slot in range(len(self.weights)):
            self.weights[slot] = 1.0
        self.fleet = 2**62
        self._aim()

    @compiled
    def update(self, neighborhood: Neighborhood) -> None:
        self._aim()

    @compiled
    def _aim(self) -> None:
        problem = self.problem
        overloaded = 0
        if problem.served < problem.wanted:
            return
        self.fleet = min(self.fleet, problem.onward[0] - 1)
        for slot in range(problem.slots):
            self.weights[slot] -= self.fading * (self.weights[slot] - 1.0)
            if problem.loads[slot] > self.fleet:
                self.weights[slot] += 1.0
                overloaded += 1
                self.focus = slot if self.rng.below(overloaded) == 0 else self.focus

    @compiled(inline=True)
    def rate(self, neighborhood: Neighborhood, move: Move, change: Score) -> Score:
        problem = self.problem
        request = move.first
        adds = move.second == 1
        first = problem.first[request]
        beyond = problem.beyond[request]
        if adds != (problem.served < problem.wanted) or not (adds or first <= self.focus < beyond):
            return Score(1.0, 0.0)
        # The part of the request's demand that lies above the fleet, in each slot.
        demand = problem.demands[request]
        total = 0.0
        room = self.fleet - (demand if adds else 0)
        for slot in range(first, beyond):
            total += self.weights[slot] * min(max(problem.loads[slot] - room, 0), demand)
        return Score(0.0, total if adds else -total)

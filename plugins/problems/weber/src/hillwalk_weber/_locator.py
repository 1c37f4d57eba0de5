"""The best place for one facility, given its customers' weights."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import Array, Record, compiled

_TOLERANCE = 1e-9
_MOST_CUTS = 500
_MOST_KNOWN = 2**15
_ACROSS = 2.0 / math.sqrt(3.0)  # a cut stretches an ellipse so much along the cut
_ALONG = 2.0 / 3.0  # and shrinks it so much across


class Locator(Record):
    """Minimizes the weighted sum of distances, in the norm ``power`` or else ``squared``.

    Set ``weights`` and call `locate`, which leaves the place in ``x`` and ``y``. The first
    ``count`` of ``served`` are the customers with any weight.
    """

    def __init__(self, points: Array, power: float, squared: bool) -> None:
        self.xs, self.ys = np.array(points.T, float, order="C")
        self.power = float(power)
        self.squared = squared
        self.by_x = np.argsort(self.xs)
        self.by_y = np.argsort(self.ys)
        self.weights = np.zeros(len(points))
        self.served = np.zeros(len(points), np.int64)
        self.count = 0
        self.x = self.y = 0.0
        # Recent answers, each as its key, x, y and cost. The key mixes the weights with the salts.
        self.salts = np.random.default_rng(0).uniform(1, 2, len(points))
        self.known = np.full((min(len(points) ** 3, _MOST_KNOWN), 4), -1.0)

    @compiled(inline=True)
    def length(self, across: float, up: float) -> float:
        if self.power == 2.0:
            square = across * across + up * up
            return square if self.squared else math.sqrt(square)
        if self.power == 1.0:
            return abs(across) + abs(up)
        return float((abs(across) ** self.power + abs(up) ** self.power) ** (1.0 / self.power))

    @compiled
    def locate(self) -> float:
        key = 0.0
        for customer in range(len(self.weights)):
            key += self.weights[customer] * self.salts[customer]
        answer = self.known[int(math.frexp(key)[0] * 2.0**52) % len(self.known)]
        if answer[0] != key:
            answer[3] = self._solve()
            answer[0] = key
            answer[1] = self.x
            answer[2] = self.y
        self.x, self.y = answer[1], answer[2]
        return float(answer[3])

    @compiled(inline=False)
    def _solve(self) -> float:
        total, heaviest = self._gather()
        if self.count == 0 or (not self.squared and self._holds_against_all(heaviest)):
            self.x = self.xs[heaviest]
            self.y = self.ys[heaviest]
        elif self.power == 1.0:
            self.x = self._median(self.xs, self.by_x, total)
            self.y = self._median(self.ys, self.by_y, total)
        else:
            self.x, self.y = self._mean(self.xs, total), self._mean(self.ys, total)
            if not self.squared:
                self._cut_down()
                self._snap()
        return self._cost(self.x, self.y)

    @compiled
    def _gather(self) -> tuple[float, int]:
        total = 0.0
        heaviest = 0
        count = 0
        for customer in range(len(self.weights)):
            if self.weights[customer] > 0.0:
                self.served[count] = customer
                count += 1
                total += self.weights[customer]
                heaviest = customer if self.weights[customer] > self.weights[heaviest] else heaviest
        self.count = count
        return total, heaviest

    @compiled
    def _holds_against_all(self, customer: int) -> bool:
        """Say whether a customer's weight makes up for the pull of the others, in the dual norm."""
        _, along_x, along_y = self._slope(self.xs[customer], self.ys[customer])
        one, other = abs(along_x) / self.weights[customer], abs(along_y) / self.weights[customer]
        dual = self.power / max(self.power - 1.0, 1e-9)
        return bool(max(one, other) < 1.0 and one**dual + other**dual < 1.0)

    @compiled
    def _cost(self, x: float, y: float) -> float:
        cost = 0.0
        for customer in self.served[: self.count]:
            cost += self.weights[customer] * self.length(
                x - self.xs[customer], y - self.ys[customer]
            )
        return cost

    @compiled
    def _median(self, coordinates: Array, order: Array, total: float) -> float:
        below = 0.0
        for customer in order:
            below += self.weights[customer]
            if 2.0 * below >= total:
                return float(coordinates[customer])
        return float(coordinates[order[-1]])

    @compiled
    def _mean(self, coordinates: Array, total: float) -> float:
        moment = 0.0
        for customer in self.served[: self.count]:
            moment += self.weights[customer] * coordinates[customer]
        return moment / total

    @compiled
    def _slope(self, x: float, y: float) -> tuple[float, float, float]:
        """Give the cost at a point, and its gradient; at a kink, one of its gradients."""
        cost = along_x = along_y = 0.0
        for customer in self.served[: self.count]:
            across = x - self.xs[customer]
            up = y - self.ys[customer]
            weight = self.weights[customer]
            first, second = self._raised(across), self._raised(up)
            total = first * across + second * up
            if total > 0.0:
                length = math.sqrt(total) if self.power == 2.0 else total ** (1.0 / self.power)
                cost += weight * length
                factor = weight * length / total
                along_x = along_x + factor * first
                along_y = along_y + factor * second
        return cost, along_x, along_y

    @compiled(inline=True)
    def _raised(self, offset: float) -> float:
        """Raise to one less than the power, and keep the sign."""
        if self.power == 2.0 or offset == 0.0:
            return offset
        return math.copysign(abs(offset) ** (self.power - 1.0), offset)

    @compiled
    def _cut_down(self) -> None:
        """Shrink an ellipse that holds the optimum, by the half that each gradient rules out.

        Its axes are the columns of [[xx, xy], [yx, yy]]. Unlike Weiszfeld's iteration, this does
        not stall on or near a customer, and `reach` bounds how much cost is left to gain.
        """
        x = self.x
        y = self.y
        least = math.inf
        xx = self._radius()
        xy = 0.0
        yx = 0.0
        yy = self._radius()
        for _ in range(_MOST_CUTS):
            cost, along_x, along_y = self._slope(x, y)
            if cost < least:
                self.x = x
                self.y = y
                least = cost
            first, second = xx * along_x + yx * along_y, xy * along_x + yy * along_y
            reach = math.sqrt(first * first + second * second)
            if reach <= cost - least + _TOLERANCE * least:
                return
            first, second = first / reach, second / reach
            step_x = xx * first + xy * second
            step_y = yx * first + yy * second
            x = x - step_x / 3.0
            y = y - step_y / 3.0
            lost = _ACROSS - _ALONG
            xx = _ACROSS * xx - lost * step_x * first
            xy = _ACROSS * xy - lost * step_x * second
            yx = _ACROSS * yx - lost * step_y * first
            yy = _ACROSS * yy - lost * step_y * second

    @compiled
    def _radius(self) -> float:
        """Some optimum lies among the customers, so within their greatest distance."""
        square = 0.0
        for customer in self.served[: self.count]:
            across = self.x - self.xs[customer]
            up = self.y - self.ys[customer]
            square = max(square, across * across + up * up)
        return math.sqrt(square)

    @compiled
    def _snap(self) -> None:
        """Go to the nearest customer, if that costs no more."""
        nearest = 0
        least = math.inf
        for customer in self.served[: self.count]:
            apart = abs(self.x - self.xs[customer]) + abs(self.y - self.ys[customer])
            if apart < least:
                nearest = customer
                least = apart
        if self._cost(self.xs[nearest], self.ys[nearest]) <= self._cost(self.x, self.y):
            self.x = self.xs[nearest]
            self.y = self.ys[nearest]

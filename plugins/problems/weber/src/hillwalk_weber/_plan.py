"""A solution written out: where the facilities stand, and what they ship."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Mapping

import numpy as np

from hillwalk import Array
from hillwalk_weber._locator import Locator


@dataclasses.dataclass(frozen=True)
class Labels:
    """What the instance's table says for people alone.

    Attributes
    ----------
    units
        The units that the headings state for distance and amount, or else blanks.
    facility_rows, customer_rows
        The index of each among the table's rows.
    """

    units: Mapping[str, str]
    facility_rows: Array
    customer_rows: Array


@dataclasses.dataclass(frozen=True)
class Plan:
    """``amounts[facility, customer]`` is shipped, from the best places for those amounts."""

    facilities: list[str]
    customers: list[str]
    labels: Labels
    locator: Locator
    rates: Array
    supplies: Array
    amounts: Array

    @functools.cached_property
    def points(self) -> Array:
        """The customers' x and y."""
        return np.column_stack([self.locator.xs, self.locator.ys])

    @functools.cached_property
    def places(self) -> Array:
        """The facilities' x and y."""
        places = np.zeros((len(self.facilities), 2))
        for facility, weights in enumerate(self.amounts * self.rates):
            self.locator.weights[:] = weights
            self.locator.locate()
            places[facility] = self.locator.x, self.locator.y
        return places

    @functools.cached_property
    def distances(self) -> Array:
        """How far each facility is from each customer. The metric squared gives it unsquared."""
        offsets = self.places[:, None] - self.points
        return np.asarray(np.linalg.norm(offsets, self.locator.power, axis=2))

    @functools.cached_property
    def unit_costs(self) -> Array:
        return np.asarray(self.rates * self.distances ** (2 if self.locator.squared else 1))

"""A solution written out: the sites that operate, and every shipment."""

from __future__ import annotations

import dataclasses
import functools
from typing import NamedTuple

import numpy as np

from hillwalk import Array
from hillwalk_location._allocation import Transshipment
from hillwalk_location._assignment import NOBODY, Assignment
from hillwalk_location._instance import Instance
from hillwalk_location._places import Places
from hillwalk_location._rules import SiteRules


class Model(NamedTuple):
    """An instance with all its rules. It has ``places`` only if it came from tables."""

    instance: Instance
    rules: SiteRules
    places: Places | None
    single_source: bool

    def unit(self, quantity: str) -> str:
        return self.places.units[quantity] if self.places else ""

    def has_max_distances(self) -> bool:
        return bool(self.places and np.isfinite(self.places.max_distances).any())


@dataclasses.dataclass(frozen=True)
class Plan:
    """``is_open[period, site]`` says who operates, and the other arrays list the shipments.

    A shipment's taker is a client's index, or the number of clients plus a site's index.
    """

    model: Model
    is_open: Array
    periods: Array
    sites: Array
    takers: Array
    amounts: Array

    @functools.cached_property
    def to_client(self) -> Array:
        return np.asarray(self.takers < self.model.instance.clients)

    @functools.cached_property
    def costs(self) -> Array:
        """What each shipment costs, which is infinite for a leg that is ruled out."""
        instance = self.model.instance
        costs = np.full(len(self.amounts), np.inf)
        last = self.to_client
        period, site, client = self.periods[last], self.sites[last], self.takers[last]
        demands = instance.demands[period, client]
        shares = self.amounts[last] / np.where(demands > 0, demands, self.amounts[last])
        costs[last] = instance.costs[period, site, client] * shares
        if instance.is_layered:
            receivers = self.takers[~last] - instance.clients
            links = instance.links[self.periods[~last], receivers, self.sites[~last]]
            costs[~last] = links * self.amounts[~last]
        return costs

    @functools.cached_property
    def distances(self) -> Array:
        """How long each shipment's leg is. The instance must have places."""
        places = self.model.places
        assert places is not None
        return places.distances(places.sites[self.sites], places.takers[self.takers])

    def by_site(self, numbers: Array) -> Array:
        """Add up a number for each shipment, by period and by the site that sends it."""
        totals = np.zeros(self.is_open.shape)
        np.add.at(totals, (self.periods, self.sites), numbers)
        return totals

    def by_taker(self, numbers: Array) -> Array:
        """Add up a number for each shipment, by period and by taker."""
        instance = self.model.instance
        totals = np.zeros((instance.periods, instance.clients + instance.sites))
        np.add.at(totals, (self.periods, self.takers), numbers)
        return totals

    @functools.cached_property
    def loads(self) -> Array:
        return self.by_site(self.amounts)

    @functools.cached_property
    def unserved(self) -> Array:
        """What each client lacks in each period. It is negative for one that gets too much."""
        demands = self.model.instance.demands
        lacking = demands - self.by_taker(self.amounts)[:, : demands.shape[1]]
        return np.where(np.abs(lacking) > 1e-9 * demands + 1e-12, lacking, 0.0)


def plan_of(model: Model, values: Array) -> Plan:
    """Write out a solution, with the shipments in the order of period, site and taker."""
    instance = model.instance
    is_open = instance.schedule(values)
    if model.single_source or not (instance.is_layered or instance.has_limits()):
        site_of = _sites_of_clients(model, values)
        periods, takers = np.nonzero(site_of != NOBODY)
        sites = site_of[periods, takers]
        amounts = instance.demands[periods, takers]
    else:
        allocator = Transshipment(instance)
        legs = np.array([allocator.legs(*each) for each in enumerate(is_open)])
        periods, sites, takers = np.nonzero(legs)
        amounts = legs[periods, sites, takers]
    order = np.lexsort((takers, sites, periods))
    return Plan(model, is_open, periods[order], sites[order], takers[order], amounts[order])


def _sites_of_clients(model: Model, values: Array) -> Array:
    instance = model.instance
    if model.single_source:
        assignment = Assignment(instance)
        for period in range(instance.periods):
            assignment.read(values, period)
        return assignment.site_of
    costs = np.where(instance.schedule(values)[:, :, None], instance.costs, np.inf)
    is_served = np.isfinite(costs.min(axis=1)) & (instance.demands > 0)
    return np.where(is_served, costs.argmin(axis=1), NOBODY)

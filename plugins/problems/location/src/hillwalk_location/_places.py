"""What tables of places say beside their costs: where things are, and the users' words."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping

import numpy as np

from hillwalk import Array
from hillwalk_tables import great_circle


@dataclasses.dataclass(frozen=True)
class Places:
    """The sites and the clients of an instance that came from tables.

    Attributes
    ----------
    sites, clients
        Their x and y, or their longitude and latitude if they are ``on_earth``.
    must_be
        For each site, one of OPEN, CLOSED and FREE.
    max_distances
        For each client, how far its site may be.
    periods
        The headings of the columns of demands.
    units
        The units that the headings state for distance, demand and money, or else blanks.
    site_rows, client_rows
        The name of their table, and the index of each among that table's rows.
    """

    sites: Array
    clients: Array
    on_earth: bool
    must_be: Array
    max_distances: Array
    periods: list[str]
    units: Mapping[str, str]
    site_rows: tuple[str, Array]
    client_rows: tuple[str, Array]

    @property
    def takers(self) -> Array:
        """The points of all that can take a shipment: the clients, and then the sites."""
        return np.concatenate([self.clients, self.sites])

    def distances(self, one: Array, other: Array) -> Array:
        """Measure between points that broadcast: on Earth, in kilometers along a great circle."""
        if self.on_earth:
            return great_circle(one, other)
        return np.asarray(np.linalg.norm(one - other, axis=-1))

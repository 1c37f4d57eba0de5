"""The problem's parameters, and how it comes by an instance."""

from __future__ import annotations

import dataclasses
import itertools
from collections.abc import Mapping
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from hillwalk import InputError, parameter, parse_json, read_text, warn
from hillwalk_location import _generator, _orlibrary, _tables
from hillwalk_location._instance import Instance
from hillwalk_location._layouts import CUSTOMERS, PLACES, SITES, TOWNS
from hillwalk_location._obstacles import obstacles
from hillwalk_location._places import Places
from hillwalk_location._plan import Model
from hillwalk_location._rules import FREE, SiteRules, with_named_sites
from hillwalk_tables import (
    ReadsTables,
    Table,
    find_columns,
    peek_text,
    starts_with_number,
    table_of,
)

_RULES = ("site_count", "max_sites", "keep_open", "keep_closed", "single_source", "max_distance")
_PLACES_BY_OTHER_NAMES = dataclasses.replace(
    PLACES, synonyms=[name for x in (SITES, CUSTOMERS) for name in (x.name, *x.synonyms)]
)
_ANY_CUSTOMERS = dataclasses.replace(CUSTOMERS, required=())  # whatever their header


class ReadsLocations(ReadsTables):
    """Reads an instance and its rules into ``instance``, ``rules`` and ``places``."""

    rate: float = parameter(
        1.0,
        "In a table of places, the cost of a unit over a unit of distance.",
        above=0,
        at_most=1e9,
    )
    capacity: float | None = parameter(
        None, "Replaces every site's capacity; 0 lifts the limit.", at_least=0
    )
    site_count: int | None = parameter(
        None, "Exactly this many sites operate in each period.", at_least=1
    )
    max_sites: int | None = parameter(
        None, "At most this many sites operate in each period.", at_least=1
    )
    keep_open: str | None = parameter(
        None, "The sites that must operate in all periods, with commas or semicolons between."
    )
    keep_closed: str | None = parameter(None, "The sites that must not operate, likewise.")
    single_source: bool = parameter(
        False, "Whether one site must serve a customer's whole demand in a period."
    )
    max_distance: float | None = parameter(
        None,
        "How far its site may be from a customer that has no limit of its own; km for degrees.",
        above=0,
    )
    customers: str | None = parameter(
        None, "The file with the table of customers, if the instance is a table of sites."
    )

    layouts = (PLACES, TOWNS, SITES, CUSTOMERS)
    python_only = frozenset({"places", "stated_rules"})

    # Checkpoints know an instance by its fields. `stated_rules` stands for all of these, and only
    # an instance with such rules has it, so that the others keep the digest that they have had.
    __stored_as__: ClassVar = dict.fromkeys([*_RULES, "customers", "rules", "places"])

    def read(self, path: Path) -> None:
        text = peek_text(path)
        if text.lstrip().startswith("{"):
            self._take(parse_json(read_text(path), path))
        elif starts_with_number(text):
            self._take(_orlibrary.read_orlibrary(text, path, self.capacity))
        else:
            self._take_rows(self._rows_at(path))

    def _rows_at(self, path: Path) -> _tables.Rows:
        """Read one table of places, or else a table of sites and one of customers."""
        main = self._table_by_name(path) or self.read_table(path)
        is_apart = self.customers or (
            self.has_table(path, _ANY_CUSTOMERS) and not find_columns(main, PLACES)
        )
        customers = self.other_table(path, CUSTOMERS, self.customers) if is_apart else None
        return self._rows_of(main, customers)

    def _table_by_name(self, path: Path) -> Table | None:
        """Find the main table among those that are named for sites or for customers."""
        if self.sheet is not None or self.has_table(path, PLACES):
            return None
        if self.has_table(path, _PLACES_BY_OTHER_NAMES):
            return self.other_table(path, _PLACES_BY_OTHER_NAMES, None)
        has_sites = self.has_table(path, SITES)
        has_customers = self.has_table(path, CUSTOMERS)
        # If one of the two tables is in order, reading the other says what is wrong with it.
        is_pair = has_customers or (has_sites and self.has_table(path, _ANY_CUSTOMERS))
        sites = self.other_table(path, SITES, None) if is_pair or self.customers else None
        if sites is None and path.is_dir() and (has_sites or has_customers):
            raise InputError("expected both sites.csv and customers.csv, or places.csv", path)
        return sites

    def load(self, data: Any) -> None:
        if isinstance(data, Mapping) and "costs" in data:
            self._take(data)
        elif isinstance(data, Mapping) and data.keys() == {SITES.name, CUSTOMERS.name}:
            self.refuse_unused("customers", because="the data has its own customers")
            tables = (table_of(data[layout.name]) for layout in (SITES, CUSTOMERS))
            self._take_rows(_tables.rows_of_two(*tables))
        else:
            self._take_rows(
                self._rows_of(table_of(data), self.other_table(None, CUSTOMERS, self.customers))
            )

    def _rows_of(self, main: Table, customers: Table | None) -> _tables.Rows:
        if customers:
            return _tables.rows_of_two(main, customers)
        return _tables.rows_of_one(main, bool(self.site_count or self.max_sites))

    def _take_rows(self, rows: _tables.Rows) -> None:
        self._take(*_tables.read_places(rows, self.rate, self.max_distance))

    def _take(self, given: Mapping[str, Any], places: Places | None = None) -> None:
        if places is None:
            because = "this instance gives its costs, not its places"
            self.refuse_unused("rate", "max_distance", "customers", because=because)
        self.instance = instance = Instance(given)
        if self.capacity is not None:
            instance.capacities[:] = np.maximum(self.capacity or np.inf, instance.minimums)
        if self.single_source and instance.is_layered:
            raise InputError("problem.single_source needs all sites on one level")
        self.places = places
        # These two are part of the digest that checkpoints have.
        self.points = np.concatenate([places.sites, places.clients]) if places else None
        self.on_earth = bool(places and places.on_earth)
        must_be = places.must_be if places else np.full(instance.sites, FREE)
        must_be = with_named_sites(must_be, instance, self.keep_open, self.keep_closed)
        self.rules = SiteRules(instance, must_be, self.site_count, self.max_sites)
        if self.rules.apply or self.single_source or self.model().has_max_distances():
            self.stated_rules = [self.rules.fewest, self.rules.most, must_be, self.single_source]
            for _, sentence in itertools.islice(obstacles(self.model()), 1):
                warn(sentence)  # now, so that nobody waits for a search that cannot succeed

    def model(self) -> Model:
        return Model(self.instance, self.rules, self.places, self.single_source)

    def generate(
        self,
        size: int,
        rng: np.random.Generator,
        *,
        sites: int = 0,
        periods: int = 3,
        levels: int = 1,
        limits: str = "none",
    ) -> str:
        return _generator.generate(size, sites or 2 + size // 5, periods, levels, limits, rng)

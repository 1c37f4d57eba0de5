"""The model: place facilities in the plane, and ship from them at the least cost."""

from __future__ import annotations

import collections
from collections.abc import Mapping
from pathlib import Path
from typing import Any, ClassVar, Literal

import numpy as np

from hillwalk import Array, Description, InputError, as_numbers, compiled, parameter, quote
from hillwalk_tables import (
    NAME,
    POINT,
    Column,
    Columns,
    Layout,
    ReadsTables,
    Table,
    folded,
    format_csv,
    format_table,
    require_columns,
    table_of,
    tidy,
    unit_of,
)
from hillwalk_transportation import Basis, Transportation
from hillwalk_weber import _description, _picture
from hillwalk_weber._edits import FLOW, nearest_vertex, read_amounts
from hillwalk_weber._locator import Locator
from hillwalk_weber._plan import Labels, Plan

_PLACES = Layout(
    "places",
    "A row for each facility and each customer. Under a facility's name, a customer can have its "
    "rate for that facility, which is 1 by default.",
    [
        Column("kind", "choice", "What the row is.", ("type",), choices=("facility", "customer")),
        Column("name", "name", "Its name.", NAME["name"]),
        *POINT[:2],
        Column("amount", "amount", "A facility's supply, or a customer's demand.", ("quantity",)),
    ],
    [("name", "kind", "x", "y", "amount")],
    others="facility",
)
_LARGEST = 1e12
_MOST_EDGES = 10**7


class Weber(ReadsTables, Transportation):
    """The capacitated multi-facility Weber problem. The flows decide the facilities' places."""

    example = Path(__file__).with_name("examples") / "depots.csv"
    full_example = example.with_name("concrete.csv")
    layouts = (_PLACES,)
    python_only = frozenset({"labels"})
    __stored_as__: ClassVar = {"labels": None}
    trial_evaluations: ClassVar[int] = 40
    trial_parameters: ClassVar[Mapping[str, Any]] = {"metric": "rectilinear"}

    metric: Literal["euclidean", "rectilinear", "squared", "lp"] = parameter(
        "euclidean", "How distance is measured."
    )
    power: float = parameter(1.5, "The p of the metric lp.", at_least=1, at_most=2)

    def read(self, path: Path) -> None:
        self._take(self.read_table(path))

    def load(self, data: Any) -> None:
        self._take(table_of(data))

    def _take(self, table: Table) -> None:
        columns = require_columns(table, _PLACES)
        facilities, customers = columns.by_kind(["facility", "customer"])
        self.facilities = facilities.text("name", distinct=True)
        self.customers = customers.text("name", distinct=True)
        if len(self.facilities) * len(self.customers) > _MOST_EDGES:
            raise InputError(f"expected at most {_MOST_EDGES:,} pairs of facility and customer")
        amounts = columns.numbers(["amount"])[:, 0]
        columns.require(
            (amounts > 0) & (amounts <= _LARGEST), "amount", "a number above 0, up to 1e12"
        )
        points = customers.numbers(["x", "y"])
        for axis, coordinates in zip("xy", points.T, strict=True):
            customers.require(np.abs(coordinates) <= _LARGEST, axis, "a number within 1e12 of 0")
        self.set_amounts(*(each.numbers(["amount"])[:, 0] for each in (facilities, customers)))
        self.rates = _rates(customers, self.facilities)
        facilities.pass_over("x", "y", why="the search finds the facilities' places")
        if self.metric != "lp":
            self.refuse_unused("power", because="problem.metric is not lp")
        power = {"rectilinear": 1.0, "lp": self.power}.get(self.metric, 2.0)
        self.locator = Locator(points, power, self.metric == "squared")
        headings = {"distance": columns.heading("x"), "amount": columns.heading("amount")}
        units = {quantity: unit_of(heading) or "" for quantity, heading in headings.items()}
        self.labels = Labels(units, facilities.positions(), customers.positions())

    def generate(self, size: int, rng: np.random.Generator, *, facilities: int = 0) -> str:
        """Supply equals demand, and each pair has its own rate."""
        count = facilities or 1 + size // 4
        if not 0 < count * size <= _MOST_EDGES:
            raise InputError(f"expected from 1 to {_MOST_EDGES:,} pairs of facility and customer")
        demands = rng.integers(1, 31, size) + count // size
        supplies = 1 + rng.multinomial(demands.sum() - count, rng.dirichlet(np.full(count, 4.0)))
        names = [f"F{number + 1}" for number in range(count)]
        rows: list[list[Any]] = [["kind", "name", "x", "y", "amount", *names]]
        rows += [["facility", name, "", "", x] for name, x in zip(names, supplies, strict=True)]
        for number, demand in enumerate(demands, 1):
            place = rng.integers(0, 101, 2)
            rates = rng.integers(1, 6, count)
            rows.append(["customer", f"C{number}", *place, demand, *rates])
        return format_csv(rows)

    @compiled
    def source_cost(self, basis: Basis, source: int) -> float:
        weights = self.locator.weights
        for sink in range(len(weights)):
            weights[sink] = self.unit * basis.flow(source, sink) * self.rates[source, sink]
        return self.locator.locate()

    # Solutions as users see them.

    def _plan(self, amounts: Array) -> Plan:
        supplies = self.supplies * self.unit
        names = self.facilities, self.customers
        return Plan(*names, self.labels, self.locator, self.rates, supplies, amounts)

    def _plan_of(self, values: Array) -> Plan:
        amounts = np.zeros(self.rates.shape)
        for facility, customer, amount in self.shipments(values):
            amounts[facility, customer] = amount
        return self._plan(amounts)

    def export(self, values: Array) -> Any:
        places = zip(self.facilities, self._plan_of(values).places.tolist(), strict=True)
        return {
            "facilities": [{"name": name, "x": tidy(x), "y": tidy(y)} for name, (x, y) in places],
            "flows": [
                {
                    "facility": self.facilities[x],
                    "customer": self.customers[y],
                    "amount": tidy(z, 15),
                }
                for x, y, z in self.shipments(values)
            ],
        }

    def parse(self, solution: Any, partial: bool = False) -> Array:
        flows = solution.get("flows") if isinstance(solution, Mapping) else solution
        if not (isinstance(flows, list) and all(isinstance(each, Mapping) for each in flows)):
            raise InputError(f"expected flows with the keys {', '.join(FLOW)}, got {quote(flows)}")
        amounts = np.zeros(self.rates.shape)
        edges = (
            _indices(flows, "facility", self.facilities),
            _indices(flows, "customer", self.customers),
        )
        np.add.at(amounts, edges, as_numbers([x.get("amount") for x in flows], "the amounts", 1))
        whole = np.round(amounts / self.unit)
        if (amounts < 0).any() or not np.allclose(
            whole, amounts / self.unit, rtol=1e-12, atol=1e-6
        ):
            raise InputError(f"expected amounts in steps of {self.unit:g}, and none below 0")
        for customer in np.flatnonzero(whole.sum(axis=0) != self.demands[: len(self.customers)]):
            totals = (
                f"{amounts[:, customer].sum():.12g} of {self.demands[customer] * self.unit:.12g}"
            )
            raise InputError(f"the customer {quote(self.customers[customer])} gets {totals}")
        for facility in np.flatnonzero(whole.sum(axis=1) > self.supplies):
            raise InputError(f"{quote(self.facilities[facility])} ships more than its supply")
        return self.from_amounts(amounts)

    def describe_solution(self, values: Array) -> Description:
        return _description.describe(self._plan_of(values))

    def format_solution(self, values: Array, suffix: str) -> str:
        return format_table(_description.flow_table(self._plan_of(values)))

    def read_solution(self, path: Path) -> Any:
        amounts = read_amounts(self.read_table(path), self.facilities, self.customers)
        return self.export(nearest_vertex(self, self._plan(amounts), path))["flows"]

    def plot(self, values: Array, axes: Any) -> None:
        _picture.plot(self._plan_of(values), axes)


def _rates(customers: Columns, facilities: list[str]) -> Array:
    """Read the columns that the facilities' names head; a blank is 1."""
    rates = np.ones((len(facilities), len(customers.rows)))
    headings = {index: customers.header.cell(index) for index in customers.others()}
    spellings = collections.Counter(map(folded, facilities))
    for number, name in enumerate(facilities):
        found = [index for index, heading in headings.items() if heading == name]
        if not found and spellings[folded(name)] == 1:
            found = [x for x, heading in headings.items() if _names(heading, folded(name))]
        if len(found) > 1:
            message = f"two columns are headed {quote(name)}"
            raise InputError(message, customers.table.path, customers.header.line)
        for index in found:
            column = customers.only(index, "rate")
            rates[number] = column.optional("rate", 1.0)
            column.require(rates[number] <= _LARGEST, "rate", "a number up to 1e12")
    return rates


def _names(heading: str, facility: str) -> bool:
    """Say whether a heading is a facility's name, perhaps with the word rate or cost."""
    return folded(heading) in (facility, f"{facility} rate", f"rate {facility}", f"{facility} cost")


def _indices(flows: list[Any], key: str, names: list[str]) -> Array:
    indices = {name: index for index, name in enumerate(names)}
    for flow in (each for each in flows if str(each.get(key)) not in indices):
        raise InputError(f"the {key} {quote(flow.get(key))} is not in the instance")
    return np.array([indices[str(flow[key])] for flow in flows], np.int64)

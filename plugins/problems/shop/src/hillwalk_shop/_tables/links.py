"""The precedences: from step to step, between jobs, and over the steps that may be left out."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from hillwalk import note_unread, quote
from hillwalk_schedules import Link, Origin
from hillwalk_shop._tables.cells import error_at, names_in, unknown
from hillwalk_shop._tables.clock import Clock
from hillwalk_shop._tables.jobs import Order, Step
from hillwalk_tables import key_of


class Precedences:
    """The steps that each step directly follows."""

    def __init__(self, orders: Sequence[Order]) -> None:
        self._orders = orders
        self._order_of = {step: order for order in orders for step in order.steps}
        self._before: dict[Step, dict[Step, None]] = {step: {} for step in self._order_of}
        self._named: dict[str, Order | Step] = {}
        if _name_others(orders) or _name_others(self._order_of):
            self._named |= {key_of(step.name): step for step in self._order_of}
            self._named |= {key_of(order.name): order for order in orders}
        outer = [
            pair for order in orders for route in order.routes for pair in self._chain(order, route)
        ]
        self._is_followed = {step for before in self._before.values() for step in before}
        for step, earlier in outer:
            steps = earlier.steps if isinstance(earlier, Order) else [earlier]
            lasts = [x for x in steps if x is earlier or x not in self._is_followed]
            self._before[step] |= dict.fromkeys(lasts)

    def _chain(self, order: Order, route: list[Step]) -> Iterator[tuple[Step, Order | Step]]:
        """Link the steps of a route, and give what each waits for in other jobs."""
        own = {key_of(step.label): step for step in route} if _name_others(route) else {}
        of_job = self._find(order.facts.get("after", ""), {}, order.origin)
        awaited: dict[Step, set[Order | Step]] = {}
        for previous, step in zip([None, *route], route, strict=False):
            named = self._find(step.facts.get("after", ""), own, step.origin)
            inner = [x for x in named if isinstance(x, Step) and self._order_of[x] is order]
            if order in named + of_job or step in inner:
                raise error_at(step.origin, f"{quote(step.name)} cannot come after itself")
            before = inner or ([previous] if previous else [])
            self._before[step] = dict.fromkeys(before)
            # What a job waits for may be repeated on each of its rows.
            known = set().union(*(awaited.get(each, ()) for each in before))
            outer = [x for x in named + of_job if x not in inner and x not in known]
            awaited[step] = known.union(outer)
            yield from ((step, each) for each in outer)

    def _find(self, cell: str, own: dict[str, Step], origin: Origin) -> list[Order | Step]:
        found: list[Order | Step] = []
        for name in names_in(cell, self._named) if cell else ():
            step = own.get(key_of(name))
            other = self._named.get(key_of(name))
            if step and other:
                advice = f"write {quote(step.name)} for the step, or name the job's last step"
                raise error_at(origin, f"{quote(name)} is both a job and a step; {advice}")
            if not (earlier := step or other):
                names = (each.name for each in self._named.values())
                raise unknown(origin, 'a job or a step under "after"', name, names)
            found.append(earlier)
        return found

    def last_steps(self) -> set[Step]:
        """Return the steps that can be the last that is done of their job."""
        followed = {
            earlier
            for step, before in self._before.items()
            for earlier in before
            if step.skip_cost is None and self._order_of[earlier] is self._order_of[step]
        }
        return self._before.keys() - followed

    def is_first(self, step: Step) -> bool:
        return not self._before[step]

    def links(self, clock: Clock) -> list[Link]:
        links = []
        for step, before in self._before.items():
            links += [self._link(earlier, step, clock) for earlier in before]
            # A link holds only if both steps are done, so further ones bridge the optional steps.
            reached = dict(before)
            waiting = [each for each in before if each.skip_cost is not None]
            while waiting:
                for earlier in self._before[waiting.pop()]:
                    if earlier not in reached and earlier is not step:
                        reached[earlier] = None
                        waiting += [earlier] * (earlier.skip_cost is not None)
                        lag = clock.span(_lag(earlier, step))
                        links.append(Link(earlier.index, step.index, lag=lag, source=step.origin))
        self._tell_of_last_waits()
        return links

    def _link(self, earlier: Step, step: Step, clock: Clock) -> Link:
        facts = earlier.facts
        lag = clock.span(_lag(earlier, step))
        is_next = (
            self._order_of[earlier] is self._order_of[step] or earlier not in self._is_followed
        )
        most = clock.span(facts["max wait"]) if "max wait" in facts else None
        if most is not None and most < lag and is_next:
            raise error_at(earlier.origin, 'the "max wait" is less than the transfer and the waits')
        most = lag if facts.get("no wait") else most
        blocks = facts.get("blocking", False)
        if not is_next or (most is None and not blocks):
            return Link(earlier.index, step.index, lag=lag, source=step.origin)
        if step.skip_cost is not None:
            message = "a step that blocks or has a max wait cannot come before an optional one"
            advice = "give the job a route with that step and a route without it"
            raise error_at(earlier.origin, f"{message}; {advice}")
        return Link(earlier.index, step.index, "FS", lag, most, blocks, earlier.origin)

    def _tell_of_last_waits(self) -> None:
        followed = {step for before in self._before.values() for step in before}
        for step in (x for x in self._before if x not in followed):
            if step.facts.get("transfer") or step.facts.get("wait"):
                why = 'a job ends with its last step; add a step on the machine "none" for it'
                what = "the time to move or wait after a last step"
                note_unread(what, step.origin.path, step.origin.line, why=why)
                return


def _name_others(owners: Iterable[Order | Step]) -> bool:
    return any("after" in each.facts for each in owners)


def _lag(earlier: Step, step: Step) -> float:
    facts = earlier.facts
    return float(facts.get("transfer", 0) + facts.get("wait", 0) + step.facts.get("queue", 0))

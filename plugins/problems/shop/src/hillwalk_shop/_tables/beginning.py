"""When a plan on real dates begins."""

from __future__ import annotations

from collections.abc import Sequence

from hillwalk import InputError, warn
from hillwalk_shop._tables.clock import DAY, Clock, datetime_of, weekday_of
from hillwalk_shop._tables.jobs import Order
from hillwalk_shop._tables.sources import Sources


def beginning(
    sources: Sources, clock: Clock, orders: Sequence[Order], first_day: float | None
) -> float:
    """Return the moment before which nothing is planned.

    That is the first release, if every job has one. A job without one can begin on the first listed
    working day, or else now, or else on the Monday before the first due date.
    """
    if not clock.has_dates or clock.begin is not None:
        return clock.begin or 0
    settings = sources.settings
    path = sources.routing.path
    stated = [_release(order) for order in orders]
    releases = [each for each in stated if each is not None]
    if len(releases) == len(stated):
        return min(releases)
    ends = [x.facts[end] for x in orders for end in ("due", "deadline") if end in x.facts]
    is_guess = first_day is None and (settings.now is None or bool(settings.earlier))
    if first_day is not None:
        releases.append(first_day)
    elif not is_guess:
        releases.append(clock.setting("now", str(settings.now)))
    elif ends:
        eve = int(min(ends) - 1) // DAY - 1
        releases.append(DAY * (eve - weekday_of(eve)))
    elif not releases:
        advice = "give the jobs a release, or --set 'problem.begins=2027-03-01 06:00'"
        raise InputError(f"the tables do not say when the plan begins; {advice}", path)
    begin = min(releases)
    message = f"the plan begins at {datetime_of(begin):%Y-%m-%d %H:%M}"
    warn(f"{message}; --set problem.begins=DATE says otherwise", path, calm=not is_guess)
    return begin


def _release(order: Order) -> float | None:
    first = order.routes[0][0].facts
    return order.facts.get("release", first.get("earliest start", first.get("pinned start")))

"""The order of the tasks by their links, or the circle that prevents one."""

from __future__ import annotations

from collections.abc import Sequence

from hillwalk_schedules._precedences import in_order
from hillwalk_schedules._statement import Link


def linked_order(count: int, links: Sequence[Link]) -> list[int]:
    """Order some tasks so that links point forward. Those in or after a circle are left out."""
    following: list[list[int]] = [[] for _ in range(count)]
    for link in links:
        following[link.before].append(link.after)
    return in_order(following, range(count))


def find_circle(count: int, links: Sequence[Link]) -> list[Link]:
    """Return the links of a circle in order, from its first task, or none if there is no circle."""
    ordered = set(linked_order(count, links))
    # Each task that is left has a predecessor that is left, so going back must come round.
    into = {link.after: link for link in links if link.before not in ordered}
    if not into:
        return []
    task = min(into)
    steps: dict[int, int] = {}
    while task not in steps:
        steps[task] = len(steps)
        task = into[task].before
    circle = [into[each] for each in reversed(list(steps)[steps[task] :])]
    first = min(range(len(circle)), key=lambda index: circle[index].before)
    return circle[first:] + circle[:first]

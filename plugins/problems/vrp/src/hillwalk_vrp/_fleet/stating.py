"""What several readers need to make a statement."""

from __future__ import annotations

from collections.abc import Iterable

from hillwalk_vrp._fleet.statement import Window


def merged(windows: Iterable[Window]) -> tuple[Window, ...]:
    """Return the times as sorted windows that do not overlap. Any time at all gives none."""
    kept: list[Window] = []
    for window in sorted(windows):
        if kept and window.ready <= kept[-1].due:
            kept[-1] = Window(kept[-1].ready, max(kept[-1].due, window.due))
        else:
            kept.append(window)
    return () if kept == [Window()] else tuple(kept)


def numbered_loads(count: int) -> list[str]:
    """Name kinds of load that are only known by their positions."""
    return ["load"] if count == 1 else [f"load {number + 1}" for number in range(count)]

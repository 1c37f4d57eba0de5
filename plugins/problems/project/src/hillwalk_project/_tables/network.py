"""From the links that a list states to links between the tasks that are planned."""

from __future__ import annotations

import collections
from collections.abc import Collection, Iterable

from hillwalk import quote, warn
from hillwalk_project._tables.cells import place
from hillwalk_project._tables.notation import Tie
from hillwalk_project._tables.outline import Item, Outline


class Network:
    """Links between tasks, of which two tasks have at most one of each kind.

    Parameters
    ----------
    outline
        The items.
    ties
        The stated links, which can join summaries.
    gone, optional, started
        The tasks that are not planned, that may be left out, and that have an actual start.
    """

    def __init__(
        self,
        outline: Outline,
        ties: Iterable[Tie],
        gone: Collection[Item],
        optional: Collection[Item],
        started: Collection[Item],
    ) -> None:
        self._columns = outline.columns
        self._into: dict[Item, dict[tuple[Item, str], Tie]] = collections.defaultdict(dict)
        self._out_of: dict[Item, dict[tuple[Item, str], Tie]] = collections.defaultdict(dict)
        self._irregular = {*gone, *optional, *started}
        # Links within a summary come first, since they tell its first and its last tasks.
        for tie in sorted(ties, key=_shared_summaries, reverse=True):
            self._expand(tie)
        for task in outline.tasks:
            if task in gone or task in optional:
                self._bridge(task)
        self.ties = [
            tie
            for task in outline.tasks
            for tie in self._into[task].values()
            if task not in gone and tie.before not in gone and not self._is_overtaken(tie, started)
        ]

    def _add(self, tie: Tie) -> None:
        known = self._into[tie.after].get((tie.before, tie.kind))
        if known is None or known.lag < tie.lag:
            self._into[tie.after][tie.before, tie.kind] = tie
            self._out_of[tie.before][tie.after, tie.kind] = tie

    def _expand(self, tie: Tie) -> None:
        befores = self._ends(tie.before, tie.kind[0])
        afters = self._ends(tie.after, tie.kind[1])
        # Waiting for any one of several tasks is no link, so the task waits for all of them.
        for summary, is_loose, verb in (
            (tie.before, tie.kind[0] == "S" and len(befores) > 1, "start"),
            (tie.after, tie.kind[1] == "F" and len(afters) > 1, "finish"),
        ):
            if is_loose:
                message = f"the link to the {verb} of {quote(summary.name)} holds for each of its"
                advice = "link one of them if that is too strict"
                warn(f"{message} tasks; {advice}", *place(self._columns, tie.row))
        for before in befores:
            for after in afters:
                self._add(tie._replace(before=before, after=after))

    def _ends(self, item: Item, side: str) -> list[Item]:
        """List the tasks of an item that can be its first to start (S), or its last to finish."""
        leaves = item.leaves()
        regular = set(leaves) - self._irregular
        links = self._into if side == "S" else self._out_of
        return [
            leaf
            for leaf in leaves
            if not any(
                {tie.before, tie.after} <= regular and tie.kind == "FS" and tie.lag >= 0
                for tie in links[leaf].values()
            )
        ]

    def _bridge(self, task: Item) -> None:
        """Keep what comes before a task ahead of what follows it, even if it is not done.

        A wait that belongs to the task goes with it. Each new link follows from the two that it
        joins, so it changes nothing if the task is done.
        """
        for first in list(self._into[task].values()):
            for second in list(self._out_of[task].values()):
                if first.kind[1] + second.kind[0] != "FS" and first.before is not second.after:
                    lag = min(first.lag, 0) + min(second.lag, 0)
                    kind = first.kind[0] + second.kind[1]
                    self._add(Tie(first.before, second.after, kind, lag, second.row))

    def _is_overtaken(self, tie: Tie, started: Collection[Item]) -> bool:
        """Say whether a task has started although what it waits for has not."""
        if tie.after not in started or tie.before in started:
            return False
        message = f"{quote(tie.after.name)} has started before {quote(tie.before.name)}"
        warn(f"{message}, so their link is not kept", *place(self._columns, tie.row))
        return True


def _shared_summaries(tie: Tie) -> tuple[int, bool]:
    shared = len(set(tie.before.lineage()) & set(tie.after.lineage()))
    return shared, not (tie.before.children or tie.after.children)

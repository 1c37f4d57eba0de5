"""The options that choose a part of a long benchmark."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple, TypeVar

SOLVERS = ("hillwalk", "peer")

_Item = TypeVar("_Item")


class Selection(NamedTuple):
    """What to run of a benchmark. Whatever is empty keeps its default."""

    instances: Collection[str] = ()
    seeds: Sequence[int] = ()
    seconds: float | None = None
    only: str | None = None

    def among(self, named: Mapping[str, _Item]) -> dict[str, _Item]:
        """Keep the chosen items. One named "family/file" is also chosen by either part."""
        spellings = {name: {name, *name.split("/")} for name in named}
        for each in self.instances:
            if not any(each in names for names in spellings.values()):
                raise SystemExit(f'expected instances among {", ".join(named)}, got "{each}"')
        chosen = set(self.instances) or set(named)
        return {name: item for name, item in named.items() if spellings[name] & chosen}

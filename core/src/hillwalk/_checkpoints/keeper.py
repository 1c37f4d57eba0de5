"""Keep a run's checkpoint up to date, and put a run back where a checkpoint left it."""

from __future__ import annotations

import hashlib
import itertools
import os
import time
import warnings
from pathlib import Path
from typing import Any

import attrs

from hillwalk._checkpoints.checkpoint import Checkpoint
from hillwalk._checkpoints.state import State, digest_of, fingerprints
from hillwalk._contracts.run import Run
from hillwalk._errors import HillwalkWarning, InputError
from hillwalk._instances import as_front
from hillwalk._io.files import check_writable, is_path
from hillwalk._io.inputs import TAKEN, Inputs, identity
from hillwalk._io.text import read_bytes
from hillwalk._recipes.compose import Composer
from hillwalk._recipes.recipe import Recipe, names_the_same

_SHORTEST_INTERVAL = 2.0
_INTERVAL_PER_WRITE = 50  # so that writing takes at most 2% of the run


class Keeper:
    """Writes one run's checkpoints. With ``saved``, the run goes on from that one."""

    def __init__(
        self,
        path: str | os.PathLike[str],
        outputs: dict[str, str] | None = None,
        saved: Checkpoint | None = None,
    ) -> None:
        check_writable(path)
        self.path = path
        self.saved = saved
        self._outputs = outputs or {}
        self._state: State | None = None  # stays None with several workers: theirs is not saved
        self._due = time.monotonic() + _SHORTEST_INTERVAL

    def protect_inputs(self, inputs: Inputs, start: Any, recipe: Recipe) -> None:
        """Raise InputError if the checkpoint would replace a file that the run has read."""
        inputs.refuse_to_replace(self.path)
        others = [start] * is_path(start) + [recipe.source] * bool(recipe.text)
        if identity(self.path) in map(identity, others):
            raise InputError(TAKEN, self.path)

    def identify(
        self, run: Run, composer: Composer, instance: Any, inputs: Inputs, start: Any
    ) -> None:
        """Note which run this is, and refuse a checkpoint that was made for another instance.

        This must come before any part has added state to the problem.
        """
        file = Path(instance).absolute() if is_path(instance) else None
        digests = _digests(file, inputs) if file else [digest_of(instance) or ""]
        candidates = fingerprints(run.problem)
        self._base = base = Checkpoint(
            recipe=composer.resolved,
            seed=run.seed,
            check=composer.check,
            versions=composer.versions(),
            instance=str(file) if file else None,
            file_digest=" ".join(digests),
            data_digest=next(candidates),
            outputs=self._outputs,
            start=start,
        )
        if not self.saved:
            base.write(self.path)
            return
        # A part may have gained parameters, which only the resolved form of the same recipe has.
        self._recipes = base.recipe, composer.recipe.table
        # Another release may hold the same file's data in other fields.
        # A checkpoint of the first release has the digest of the instance's main file alone.
        same_files = digests[0] and self.saved.file_digest in (base.file_digest, digests[0])
        self._same_data = self.saved.data_digest in itertools.chain([base.data_digest], candidates)
        # It has no digest of data from memory. If the fields differ too, the only test left is
        # whether its best solution fits, and the search begins again from that with a warning.
        is_unknown = self.saved.file_digest is None and self.saved.state is not None and not file
        if not (same_files or self._same_data or is_unknown):
            files = f"{file} and its other files as they are" if digests[1:] else f"{file} as it is"
            other = f"{files} now" if file else "this data"
            raise InputError(f"was made for another instance than {other}", self.path)

    def restore(self, parts: list[Any]) -> bool:
        """Start to track some parts that are set up. Return whether they got their saved state."""
        self._state = State(parts)
        saved = self.saved
        if not saved or saved.state is None:
            return False
        same_search = any(
            names_the_same(saved.recipe.get("search"), each.get("search")) for each in self._recipes
        )
        same = saved.versions == self._base.versions and self._same_data and same_search
        if same and self._state.restore(saved.state, saved.arrays):
            return True
        cause = "a plugin, the recipe or the data changed"
        message = f"{cause}; the search begins again from the best solution"
        warnings.warn(f"{os.fspath(self.path)}: {message}", HillwalkWarning, stacklevel=2)
        return False

    def has_same_recipe(self) -> bool:
        """Say whether the run goes on with the checkpoint's whole recipe, its budget included."""
        saved = self.saved
        return saved is not None and any(names_the_same(saved.recipe, x) for x in self._recipes)

    def write(self, run: Run, *, only_if_due: bool = False) -> None:
        """Write the run as it stands between two slices."""
        began = time.monotonic()
        if only_if_due and began < self._due:
            return
        state, arrays = self._state.save() if self._state else (None, [])
        best = as_front(run.problem, run.solutions())
        progress: dict[str, Any] = {
            "seconds": run.seconds,
            "iterations": run.iterations,
            "best": best,
        }
        try:
            attrs.evolve(self._base, state=state, arrays=arrays, **progress).write(self.path)
        except InputError as error:  # a full disk must not cost the run itself
            warnings.warn(f"no checkpoint was saved: {error}", HillwalkWarning, stacklevel=2)
        ended = time.monotonic()
        self._due = ended + max(_SHORTEST_INTERVAL, _INTERVAL_PER_WRITE * (ended - began))


def _digests(instance: Path, inputs: Inputs) -> list[str]:
    """Give a digest of each file that was read, the instance's first."""
    if not instance.is_file():  # a folder or a pipe
        return inputs.digests() or [""]
    with inputs.recording():
        own = hashlib.sha256(read_bytes(instance)).hexdigest()
    return list(dict.fromkeys([own, *inputs.digests()]))

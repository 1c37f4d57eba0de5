"""The files that a command writes for a solution."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

import attrs
import click

from hillwalk._contracts.result import Result, Verdict, check_plot
from hillwalk._contracts.run import Run
from hillwalk._errors import InputError
from hillwalk._io.files import write_file
from hillwalk._recipes.recipe import Recipe

out_option = click.option(
    "--out",
    multiple=True,
    metavar="FILE",
    help="Write the plan as .xlsx, .html, .csv, .json, .geojson or .gpx, or its picture as .png, "
    ".svg or .pdf. Any other suffix gives the problem's own format. Repeatable.",
)
plot_option = click.option(
    "--plot", metavar="FILE", help="Draw the solution, as .png, .svg or .pdf."
)


@attrs.frozen
class OutputFiles:
    """The paths that the options ``--out``, ``--plot`` and ``--save-recipe`` give."""

    out: Sequence[str] = ()
    plot: str | None = None
    save_recipe: str | None = None

    @classmethod
    def from_checkpoint(cls, stored: Mapping[str, str]) -> OutputFiles:
        out = [path for option, path in stored.items() if option.partition(" ")[0] == "out"]
        return cls(out, stored.get("plot"), stored.get("save_recipe"))

    def for_checkpoint(self) -> dict[str, str]:
        """Return the full paths by option. A second ``--out`` is stored as ``out 2``."""
        paths: dict[str, str | None] = {
            f"out {number}" if number > 1 else "out": path
            for number, path in enumerate(self.out, 1)
        }
        paths |= {"plot": self.plot, "save_recipe": self.save_recipe}
        return {option: str(Path(path).absolute()) for option, path in paths.items() if path}

    def paths(self) -> list[str]:
        return list(filter(None, [*self.out, self.save_recipe, self.plot]))

    def check(self, run: Run) -> None:
        """Raise InputError for a file that no solution of the instance could be written to."""
        if self.plot:
            check_plot(run.problem, self.plot)
        if self.out:
            first = run.verdict()
            for path in self.out:
                first.check(path)

    def write(self, verdict: Verdict, written: list[str]) -> None:
        """Write the files, and add each one's path to ``written``.

        One that fails does not keep the others from being written. Its error is raised at the end.
        """
        errors: list[Exception] = []
        for path in self.paths():
            try:
                if path == self.plot:
                    verdict.plot(path)
                elif path == self.save_recipe and isinstance(verdict, Result):
                    write_file(path, Recipe(verdict.recipe).to_toml())
                else:
                    verdict.write(path)
                written.append(path)
            except Exception as error:
                errors.append(error)
        if len(errors) > 1 and all(isinstance(error, InputError) for error in errors):
            raise InputError("; ".join(map(str, errors)))
        if errors:
            raise errors[0]

"""A problem's instances and solution files."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from hillwalk._contracts.problem.encoding import Encoding
from hillwalk._errors import InputError
from hillwalk._io.numbers import Numbers
from hillwalk._values.score import Array


class Files(Encoding):
    """Files: take instances from other sources, and write solutions in a format of one's own.

    `read` must accept what `generate` returns, and `read_solution` what `format_solution` returns.
    ``check-plugin`` tries the problem on its example and on generated instances.
    """

    __public__ = """
        example full_example full_example_settings trial_parameters trial_evaluations load
        generate format_solution read_solution
    """

    example: ClassVar[Path | None] = None
    """A small instance that ships with the plugin."""

    full_example: ClassVar[Path | None] = None
    """A realistic instance with every optional column, as a file or a folder of tables. It is what
    ``hillwalk example`` writes, if `example` is not such an instance."""

    full_example_settings: ClassVar[Mapping[str, Any]] = {}
    """The parameters that the instance of ``hillwalk example`` is to be solved with."""

    trial_parameters: ClassVar[Mapping[str, Any]] = {}
    """Parameters for ``check-plugin`` to use, where the defaults are too slow in plain Python."""

    trial_evaluations: ClassVar[int] = 300
    """The budget of each run of ``check-plugin``. Lower it if an evaluation is slow."""

    @classmethod
    def declared_tables_guide(cls) -> list[tuple[str, list[tuple[str, str]]]]:
        """Give ``hillwalk describe`` a paragraph on each table, and each column's name and text."""
        return []

    def complete_example_tables(
        self, folder: Path, read: Callable[[], Sequence[Any] | None]
    ) -> list[str]:
        """Add optional columns to a copy of the example, and say what it then has and lacks.

        ``hillwalk example`` calls this once the problem has read the copy, which is in ``folder``.
        ``read`` reads it again. That gives the readers' records from `account_of`, or None if a
        change has spoiled the instance.
        """
        return []

    def load(self, data: Any) -> None:
        """Take an instance from the Python objects in ``data``, with the same checks as `read`."""
        raise InputError(f"this problem reads files only, got {type(data).__name__}")

    def generate(self, size: int, rng: np.random.Generator) -> str:
        """Return the text of a random instance.

        Any keyword-only arguments that an override adds become the generator's options.

        Parameters
        ----------
        size
            How large the instance is to be, in the problem's own unit.
        rng
            The source of all its random numbers.
        """
        raise InputError("this problem has no generator")

    def format_solution(self, values: Array, suffix: str) -> str:
        """Return a solution's text in the problem's own format.

        Parameters
        ----------
        values
            The solution.
        suffix
            The suffix of the file to be written, such as ``.csv``, which may choose the format.
        """
        return " ".join(map(str, self.export(values))) + "\n"

    def read_solution(self, path: Path) -> Any:
        """Read the solution in the file at ``path``, and return it as `export` would."""
        numbers = Numbers.from_file(path)
        return numbers.array(numbers.remaining, "a solution's values").tolist()

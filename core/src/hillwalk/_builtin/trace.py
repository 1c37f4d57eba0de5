"""An observer that writes down how a run converged."""

from __future__ import annotations

from hillwalk._contracts.observer import Event, Observer
from hillwalk._files import check_writable, write_file
from hillwalk._parameters import parameter
from hillwalk._run import Run


class Trace(Observer):
    """Write a CSV file with a row for the start, each slice that found a new best, and the end."""

    oversees = True

    file: str = parameter("trace.csv", "The file to write.")

    def check(self) -> None:
        check_writable(self.file)

    def setup(self) -> None:
        self.rows = ["seconds,iterations,evaluations,objective,violation\n"]

    def __call__(self, event: Event, run: Run) -> None:
        if event in ("start", "best", "end"):
            counts = f"{run.seconds:.4f},{run.iterations},{run.evaluations}"
            self.rows.append(f"{counts},{run.objective},{run.violation}\n")
        if event == "end":
            write_file(self.file, "".join(self.rows))

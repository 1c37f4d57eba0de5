"""The observer ``trace``, which writes a run's convergence to a file."""

from __future__ import annotations

from hillwalk._contracts.observer import Observer
from hillwalk._contracts.run import Event, Run
from hillwalk._errors import InputError
from hillwalk._io.files import check_writable, write_file
from hillwalk._parameters import parameter
from hillwalk._running.composed import ComposedRun
from hillwalk._running.trace import BEST_COLUMNS


class TraceFile(Observer):
    """Write the history of the best objective to a CSV file when the run ends."""

    oversees = True

    file: str = parameter("trace.csv", "The file to write.")

    def check(self) -> None:
        check_writable(self.file)

    def __call__(self, event: Event, run: Run) -> None:
        assert isinstance(run, ComposedRun)
        if event == "start":
            run.inputs.refuse_to_replace(self.file)
        if event == "start" and not run.trace:
            raise InputError("the observer trace has nothing to write with trace = false")
        if event == "end" and run.trace:
            rows = [BEST_COLUMNS, *((round(row[0], 4), *row[1:]) for row in run.trace.bests)]
            write_file(self.file, "".join(",".join(map(str, row)) + "\n" for row in rows))

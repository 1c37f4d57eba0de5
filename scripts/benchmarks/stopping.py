"""How promptly runs stop: past their time budget, and after a signal."""

import json
import signal
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import hillwalk
from benchmarks import table

EXAMPLES = Path(__file__).resolve().parents[2] / "specs/examples"
RECIPES = [EXAMPLES / f"{name}.toml" for name in ("anneal", "tabu", "vns", "memetic", "sampling")]


def run(_data: Path) -> None:
    with TemporaryDirectory() as folder:
        instances = {
            ("tsp", "30,000 cities"): hillwalk.generate("tsp", 30_000),
            ("tsp", "30,000 identical points"): "x,y\n" + "1,1\n" * 30_000,
            ("gtsp", "5,000 clusters"): hillwalk.generate("gtsp", 5000),
            ("qap", "500 facilities"): hillwalk.generate("qap", 500),
        }
        table.header("Instance", "Longest past `--time 1`", "Longest after Ctrl-C")
        for (problem, label), text in instances.items():
            path = Path(folder) / "instance"
            path.write_text(text)
            commands = [
                ["solve", str(recipe), str(path), "--set", f"problem={problem}", "--json"]
                for recipe in (problem, *RECIPES)
            ]
            commands.append([*commands[0], "--workers", "2"])
            late = max((_overrun(command), _name(command)) for command in commands)
            slow = max((_reaction(command), _name(command)) for command in commands)
            table.row(
                f"`{problem}`, {label}", *(f"{time:.2f} s ({name})" for time, name in (late, slow))
            )


def _name(command: list[str]) -> str:
    return "two workers" if "--workers" in command else Path(command[1]).stem


def _launch(arguments: list[str]) -> subprocess.Popen[str]:
    command = [sys.executable, "-m", "hillwalk", *arguments]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def _overrun(arguments: list[str]) -> float:
    return float(json.loads(_launch([*arguments, "--time", "1"]).communicate()[0])["seconds"] - 1)


def _reaction(arguments: list[str]) -> float:
    """Time from the signal until the process has printed its result and ended."""
    process = _launch([*arguments, "--time", "60"])
    assert process.stderr is not None
    next(line for line in process.stderr if " best " in line)
    began = time.perf_counter()
    process.send_signal(signal.SIGINT)
    json.loads(process.communicate()[0])
    return time.perf_counter() - began

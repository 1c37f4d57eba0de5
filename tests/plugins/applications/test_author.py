import pytest
from support import cli, install, refusal, slow_if, spawn

SOUND = """
import random
import numpy as np
import hillwalk
from hillwalk import compiled
from hillwalk_permutation import Permutation

class Opaque:
    count = 0

class Plain(Opaque, hillwalk.Record):
    pass

class Sorting(Permutation):
    def read(self, path):
        self.size = int(path.read_text().split()[0])
        self.side = np.array([70_000], np.int64)

    def generate(self, size, rng):
        return f"{size} {rng.integers(99)}"

    @compiled
    def evaluate(self, values):
        total = int(self.side[0] * self.side[0])
        for place in range(self.size):
            total += place * values[place]
        return total

    @compiled
    def swap_delta(self, values, first, second):
        return (second - first) * (values[first] - values[second])

    # more

class Reversed(hillwalk.Construction):
    problem: Sorting

    def build(self, values):
        values[:] = range(len(values))

class Copy(hillwalk.Recombination):
    problem: Sorting

    def recombine(self, parents, child):
        child[:] = parents[1]

class Coin(hillwalk.Acceptance):
    problem: Sorting

    def setup(self):
        self.coin = Plain()

    def accept(self, current, change, search):
        self.coin.count += 1
        return change < 0 or self.coin.count % 7 == 0

@hillwalk.hookimpl
def hillwalk_encoding():
    return {"sorting": Sorting}

@hillwalk.hookimpl
def hillwalk_construction():
    return {"reversed": Reversed}

@hillwalk.hookimpl
def hillwalk_recombination():
    return {"copy": Copy}

@hillwalk.hookimpl
def hillwalk_acceptance():
    return {"coin": Coin}
"""
FAULTS = {
    "delta": (
        "(second - first) *",
        "(second - first + 1) *",
        "permutation:swap on sorting prices its moves right: the move",
    ),
    "construction": (
        "range(len(values))",
        "0",
        "the construction made an invalid solution: item 1 appears twice",
    ),
    "child": (
        "child[:] = parents[1]",
        "child[:] = parents.max(axis=0)",
        "copy on sorting makes valid children: the child of",
    ),
    "index": ("place in range(self.size)", "place in range(self.size + 1)", "IndexError at"),
    "generator": (
        "rng.integers(99)",
        "random.random()",
        "the same seed gave two different instances",
    ),
    "seed": (
        "self.coin.count % 7 == 0",
        "random.random() < 0.2",
        "the same seed gave another result",
    ),
    "file": (
        "# more",
        "def format_solution(self, values, suffix): return ' '.join(map(str, values[::-1] + 1))",
        "read back as",
    ),
    "plot": (
        "# more",
        "def plot(self, values, axes): axes.plot(values[1])",
        "sorting draws its solutions: IndexError at",
    ),
    "description": (
        "# more",
        "def describe_solution(self, values): self.side[0] += 1; return hillwalk.Description()",
        "describing a solution changed the run",
    ),
    "state": ("self.coin = Plain()", "self.coin = Opaque()", "a resumed run ended differently"),
    "overflow": ("np.int64", "np.int32", "plain and compiled runs differ"),
}


def check(tmp_path, source):
    install(tmp_path, "trial", source)
    return spawn("check-plugin", "trial", PYTHONPATH=tmp_path)


@pytest.mark.slow
def test_a_sound_plugin_passes(tmp_path):
    done = check(tmp_path, SOUND)
    assert done.returncode == 0, done.stdout
    assert "tabu:tabu on sorting runs, repeats and resumes" in done.stdout


@pytest.mark.parametrize("fault", [slow_if(fault != "delta", fault) for fault in FAULTS])
def test_each_kind_of_fault_is_caught(tmp_path, fault):
    old, new, expected = FAULTS[fault]
    assert old in SOUND
    done = check(tmp_path, SOUND.replace(old, new))
    assert done.returncode == 1
    assert any(
        line.startswith("FAILED") and expected in line for line in done.stdout.splitlines()
    ), done.stdout
    assert "Traceback" not in done.stderr


def test_an_unknown_plugin_is_refused():
    assert 'did you mean "anneal"?' in refusal("check-plugin", "aneal")


def test_new_plugin_overwrites_nothing_and_checks_its_name(tmp_path, write):
    write("taken/notes.txt", "mine")
    assert "already exists" in refusal("new-plugin", "fresh", "--out", tmp_path / "taken")
    assert "lowercase" in refusal("new-plugin", "../Up", "--out", tmp_path / "new")
    assert "already uses the name" in refusal("new-plugin", "tsp", "--out", tmp_path / "new")
    assert cli("new-plugin", "job-order", "--out", tmp_path / "new").exit_code == 0
    assert (tmp_path / "new/src/hillwalk_job_order/problem.py").is_file()

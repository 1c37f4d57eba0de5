import json
from importlib import metadata

import pytest
from support import example_of, install, spawn

from hillwalk import InputError
from hillwalk._registry import Registry

RIVAL = """
import hillwalk

class Metropolis(hillwalk.Acceptance):
    def accept(self, current, change, search):
        return change < 0

@hillwalk.hookimpl
def hillwalk_acceptance():
    return {"metropolis": Metropolis}
"""
SOLVE = ("solve", "tsp/anneal", example_of("tsp"), "--iterations", 50, "--json")


def test_a_broken_plugin_breaks_only_itself(tmp_path):
    install(tmp_path, "crashing", "import no_such_module")
    install(tmp_path, "exiting", "raise SystemExit(3)")
    install(tmp_path, "misspelled", RIVAL.replace("hillwalk_acceptance", "hillwalk_acceptence"))
    install(tmp_path, "unfinished", RIVAL.replace("def accept", "def other"))
    listing = json.loads(spawn("plugins", "--json", PYTHONPATH=tmp_path).stdout)["plugins"]
    errors = {plugin["name"]: plugin["error"] for plugin in listing if plugin["error"]}
    assert errors.keys() == {"crashing", "exiting", "misspelled", "unfinished"}
    assert "hillwalk_acceptence" in errors["misspelled"]
    assert "must define accept" in errors["unfinished"]
    assert spawn(*SOLVE, PYTHONPATH=tmp_path, HILLWALK_COMPILE=0).returncode == 0
    used = spawn(*SOLVE, "--set", "search.acceptance=crashing:rule", PYTHONPATH=tmp_path)
    assert used.returncode == 1
    assert "the plugin crashing failed to load: ModuleNotFoundError" in used.stderr


def test_plugins_that_load_in_turn_leave_nothing_to_the_next(tmp_path, monkeypatch):
    """They share a manager, so a refused hook or a part could be put down to the wrong one."""
    sources = {
        "turn_a": RIVAL.replace("hillwalk_acceptance", "hillwalk_acceptence"),
        "turn_b": RIVAL.replace("hillwalk_acceptance()", "hillwalk_acceptance(surplus)"),
        "turn_c": RIVAL,
        "turn_d": "",
    }
    for name, source in sources.items():
        install(tmp_path, name, source)
    monkeypatch.syspath_prepend(tmp_path)
    points = [metadata.entry_points(group="hillwalk")[name] for name in sources]
    plugins = Registry(points).plugins
    assert [bool(each.error) for each in plugins] == [True, True, False, False]
    assert [len(each.entries) for each in plugins] == [0, 0, 1, 0]
    assert [len(each.hooks.hillwalk_acceptance()) for each in plugins[2:]] == [1, 0]


def test_metadata_in_an_unusual_order_is_read(tmp_path, monkeypatch):
    install(tmp_path, "unusual", "")
    about = "Metadata-Version: 2.1\nVersion: 3.2\nName: odd\n\nName: wrong\nVersion: 0\n"
    (tmp_path / "hillwalk_unusual-1.0.dist-info/METADATA").write_text(about)
    monkeypatch.syspath_prepend(tmp_path)
    (plugin,) = Registry(metadata.entry_points(group="hillwalk", name="unusual")).plugins
    assert (plugin.package, plugin.version) == ("odd", "3.2")


@pytest.mark.parametrize(
    ("hook", "name", "package"),
    [("search", "tabu", "tabu"), ("acceptance", "metropolis", "anneal"), ("recipe", "qap", "qap")],
)
def test_a_part_that_is_not_installed_names_its_package(hook, name, package):
    core_alone = Registry(metadata.entry_points(group="hillwalk", name="core"))
    with pytest.raises(InputError, match=f"is not installed; install hillwalk-{package}"):
        core_alone.find(hook, name)


@pytest.mark.slow
@pytest.mark.parametrize("arguments", [["plugins"], ["--help"], ["describe", "tsp"], ["recipes"]])
def test_listing_imports_no_heavy_library(arguments):
    done = spawn(*arguments, PYTHONPROFILEIMPORTTIME=1)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert done.returncode == 0
    assert "hillwalk_tsp._moves" in imported
    assert not imported & {"numba", "scipy", "matplotlib", "openpyxl"}

"""Installing a plugin never changes or breaks a shipped or saved recipe."""

import itertools
import sys
import zipfile
from importlib import metadata

import pytest
from generated import catalog
from support import example_of, install

import hillwalk
from hillwalk import HillwalkWarning, InputError, _registry

pytestmark = pytest.mark.usefixtures("plain")

CITIES = example_of("tsp")
RULE = """
import hillwalk

class Rule(hillwalk.Acceptance):
    def accept(self, current, change, search):
        return change < 0

@hillwalk.hookimpl
def hillwalk_acceptance():
    return {"metropolis": Rule, "strict": Rule}
"""
RECIPES = """
from pathlib import Path

@hillwalk.hookimpl
def hillwalk_recipes():
    return Path(__file__).with_suffix(".recipes")
"""
IMPOSTOR = """
import hillwalk

def unusable(cls):
    def check(self):
        raise AssertionError("the impostor's part was chosen")
    return type(cls.__name__, (cls,), {{"check": check, "__module__": __name__}})

@hillwalk.hookimpl
def hillwalk_parts():
    import importlib
    parts = {parts!r}
    return [(name, unusable(getattr(importlib.import_module(module), cls))) for name, module, cls in parts]
"""


@pytest.fixture
def add(tmp_path, monkeypatch):
    """Install a plugin for this process, until the test ends."""
    monkeypatch.syspath_prepend(tmp_path)
    names = []

    def add_plugin(name, source, requires=(), recipes=None):
        install(tmp_path, name, source + RECIPES * bool(recipes))
        with next(tmp_path.glob(f"hillwalk_{name}-*/METADATA")).open("a") as file:
            file.writelines(f"Requires-Dist: {each}\n" for each in requires)
        for recipe, text in (recipes or {}).items():
            path = tmp_path / f"hillwalk_{name}.recipes" / f"{recipe}.toml"
            path.parent.mkdir(exist_ok=True)
            path.write_text(text)
        names.append(name)
        sys.path_importer_cache.pop(str(tmp_path), None)
        metadata.MetadataPathFinder().invalidate_caches()
        _registry.registry.cache_clear()
        assert hillwalk.installed(plugin=name)

    yield add_plugin
    for name in names:
        del sys.modules[f"hillwalk_{name}"]
    _registry.registry.cache_clear()


def annealing(acceptance):
    return {"problem": "tsp", "search": {"use": "anneal", "acceptance": acceptance}}


def packages(recipe):
    return hillwalk.requirements(recipe, CITIES).keys()


def test_every_default_recipe_survives_a_plugin_that_copies_every_name(add):
    problems = catalog.entries("encoding")
    before = {each.name: hillwalk.resolve(each.name, each.target.example) for each in problems}
    parts = [
        (each.name, each.target.__module__, each.target.__name__)
        for each in catalog.entries()
        if each.hook != "recipe"
    ]
    add("aaa", IMPOSTOR.format(parts=parts), recipes=dict.fromkeys(before, "wrong = 1"))
    for problem in problems:
        example = problem.target.example
        assert hillwalk.resolve(problem.name, example) == before[problem.name]
        assert hillwalk.resolve(before[problem.name], example) == before[problem.name]


def test_our_own_plugins_never_offer_one_problem_two_parts_of_a_name():
    """Otherwise installing one more of them could break a recipe."""
    entries = sorted(catalog.entries(), key=lambda each: (each.hook, each.name))
    problems = [each.target for each in catalog.entries("encoding")]
    for (hook, name), group in itertools.groupby(entries, lambda each: (each.hook, each.name)):
        rivals = list(group)
        if hook in ("recipe", "encoding"):
            assert len(rivals) == 1, name
            continue
        for kind in [*problems, *(_registry.problem_class(each.target) for each in rivals)]:
            assert sum(each.fits(kind) for each in rivals) <= 1, (name, kind)


def test_a_third_partys_part_of_the_same_name_is_reached_by_its_plugin(add):
    add("rival", RULE)
    assert "hillwalk-rival" not in packages(annealing("metropolis"))
    assert "hillwalk-rival" in packages(annealing("rival:metropolis"))


def test_a_saved_recipe_keeps_its_third_party_when_another_arrives(add):
    add("rival", RULE)
    saved = hillwalk.solve(annealing("strict"), CITIES, iterations=50)
    assert saved.recipe["search"]["acceptance"]["use"] == "rival:strict"
    add("another", RULE)
    again = hillwalk.solve(saved.recipe, CITIES)
    assert (again.solution, again.versions) == (saved.solution, saved.versions)
    with pytest.raises(InputError, match='write "another:strict" or "rival:strict"'):
        hillwalk.resolve(annealing("strict"), CITIES)


def test_a_third_partys_recipe_means_its_own_parts_and_those_that_it_requires(add):
    text = 'problem = "tsp"\nsearch = { use = "anneal", acceptance = "strict" }'
    add("rival", RULE, recipes={"own": text})
    extra = 'hillwalk-another; extra == "more"'
    add("user", "import hillwalk\n", ["Hillwalk_Rival>=1", extra], {"borrowed": text})
    add("another", RULE)
    for recipe in ("own", "borrowed"):
        assert packages(recipe) & {"hillwalk-rival", "hillwalk-another"} == {"hillwalk-rival"}


def test_a_short_name_that_an_absent_plugin_of_ours_would_take_is_warned_of(add, monkeypatch):
    add("rival", RULE)
    monkeypatch.setattr(
        _registry, "installable", lambda: {"hillwalk-new": {"acceptance": ["strict"]}}
    )
    with pytest.warns(HillwalkWarning, match='hillwalk-new has .* write "rival:strict"'):
        hillwalk.resolve(annealing("strict"), CITIES)
    hillwalk.resolve(annealing("rival:strict"), CITIES)


def test_a_checkpoint_with_a_third_partys_short_name_resumes_exactly(add, tmp_path):
    """The first release saved names as the recipe wrote them."""
    add("rival", RULE)
    path = tmp_path / "run.checkpoint"
    hillwalk.solve(annealing("strict"), CITIES, iterations=50, checkpoint=path)
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert b"rival:strict" in members["checkpoint.json"]
    members["checkpoint.json"] = members["checkpoint.json"].replace(b"rival:strict", b"strict")
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    unbroken = hillwalk.solve(annealing("strict"), CITIES, iterations=100)
    assert hillwalk.resume(path, iterations=100).solution == unbroken.solution

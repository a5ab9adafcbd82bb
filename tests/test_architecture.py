"""docs/architecture.md says what is on disk, and its examples run."""

import importlib
import re
import sys
from pathlib import Path

import pytest

from optimisation import Options, methods, plan
from tests.optimisation.arrangement.cases import apart, letters, obeys
from tests.optimisation.brute_force import problem_of

ROOT = Path(__file__).parent.parent
PAGE = (ROOT / "docs/architecture.md").read_text()
EXAMPLE, *RECIPES = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)
ORDERS = "a", "abc", "ab"


def paths_in_the_tree():
    tree, parents = PAGE.split("```")[1], []
    for indent, name in re.findall(r"^( *)(\S+)", tree, re.MULTILINE):
        parents[len(indent) // 2 :] = [name]
        yield ROOT.joinpath(*parents)


def test_the_tree_names_every_package_and_nothing_that_is_not_there():
    named = set(paths_in_the_tree())
    packages = {
        module.parent
        for top in ("pickweb", "lines", "optimisation")
        for module in (ROOT / top).rglob("*.py")
    }
    assert not packages - named
    assert not {path for path in named if not path.exists()}


def test_the_python_example_runs():
    names = {}
    exec(EXAMPLE, names)
    assert [task.orders for task in names["made"].sequence] == [("B2",), ("B1",)]


@pytest.fixture
def recipes_followed(tmp_path, monkeypatch):
    """Each recipe is a module of the package that its first line names, and is registered."""
    modules = []
    for recipe in RECIPES:
        path = Path(recipe.splitlines()[0].removeprefix("# "))
        (tmp_path / path.name).write_text(recipe)
        package = importlib.import_module(".".join(path.parent.parts))
        monkeypatch.setattr(package, "__path__", [*package.__path__, str(tmp_path)])
        modules.append(f"{package.__name__}.{path.stem}")
    for table, entry in re.findall(r"^\| `([A-Z]+)` \| `(.+)` \|$", PAGE, re.MULTILINE):
        [(name, method)] = eval(f"{{{entry}}}", vars(methods)).items()
        monkeypatch.setitem(getattr(methods, table), name, method)
    yield
    for module in modules:
        sys.modules.pop(module, None)


def test_the_recipe_for_a_sequencing_method_works(recipes_followed):
    made = plan(problem_of("abc", *ORDERS), Options(sequence="largest"))
    assert [task.orders for task in made.sequence] == [("O2",), ("O3",), ("O1",)]
    assert made.cycles == made.lower_bound == 3  # a lap for each order that wants a


def test_the_recipe_for_an_arrangement_method_works(recipes_followed):
    options = Options(arrange="sparsest")
    assert letters(plan(problem_of("a.bc", *ORDERS), options).layout) == "cba."
    ruled = problem_of("a.bc", *ORDERS, rules=(apart("ab"),))
    assert obeys(plan(ruled, options).layout, ruled.rules)

"""The package's modules import each other without a cycle, and Neo stays optional."""

import ast
import sys
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

import tightrope
from tightrope.neo_export import spike_trains


def with_parents(module):
    parts = module.split(".")
    return {".".join(parts[: count + 1]) for count in range(len(parts))}


def import_graph(folder):
    """Maps each module of a package to the modules of that package that it imports anywhere."""
    paths = {
        ".".join(path.relative_to(folder.parent).with_suffix("").parts): path
        for path in folder.rglob("*.py")
    }
    graph = {name.removesuffix(".__init__"): set() for name in paths}
    for name, path in paths.items():
        module, package = name.removesuffix(".__init__"), name.rpartition(".")[0]
        imported = set()
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                base = resolve_name("." * node.level + (node.module or ""), package)
                members = (f"{base}.{alias.name}" for alias in node.names)
                imported |= {member if member in graph else base for member in members}
        # An import also runs the __init__ of each package on its path, unless that package
        # holds the importer and is therefore loaded already.
        packages = set().union(*map(with_parents, imported)) - with_parents(module)
        graph[module] = (imported | packages) & graph.keys()
    return graph


def find_cycle(folder):
    try:
        TopologicalSorter(import_graph(folder)).prepare()
    except CycleError as error:
        return error.args[1]
    return []


def test_the_modules_import_each_other_without_a_cycle():
    folder = Path(tightrope.__file__).parent
    assert "tightrope.neo_export" in import_graph(folder)["tightrope.reader"]
    assert find_cycle(folder) == []


@pytest.mark.parametrize(
    ("code", "cycle"),
    [
        ("import math", set()),
        ("import toy.a", {"toy.a", "toy.b"}),
        ("from toy import a", {"toy.a", "toy.b"}),
        ("from .a import name", {"toy.a", "toy.b"}),
        ("def late():\n    from toy.a import name", {"toy.a", "toy.b"}),
        ("from toy.inner.leaf import name", {"toy.a", "toy.b", "toy.inner"}),
    ],
)
def test_a_cycle_is_found_however_it_is_written(tmp_path, code, cycle):
    folder = tmp_path / "toy"
    (folder / "inner").mkdir(parents=True)
    for name, text in {
        "__init__.py": "",
        "a.py": "import toy.b",
        "b.py": code,
        "inner/__init__.py": "import toy.a",
        "inner/leaf.py": "",
    }.items():
        (folder / name).write_text(text)
    assert set(find_cycle(folder)) == cycle


def test_without_neo_the_export_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "neo", None)
    with pytest.raises(ImportError, match="pip install neo"):
        spike_trains([], [0], 0, 1, "neurons")

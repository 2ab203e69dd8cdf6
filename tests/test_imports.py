"""No circle of imports among files. The order of the folders is held by the contracts in pyproject.toml."""

import ast
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for package in ("engine", "khtn_tui")
    for path in (ROOT / package).rglob("*.py")
}


def imported(node):
    """Inside functions too, and what is imported for annotations alone."""
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        assert not node.level, "imports are absolute"
        names = (f"{node.module}.{alias.name}" for alias in node.names)
        yield from (name if name in FILES else node.module for name in names)
    else:
        for child in ast.iter_child_nodes(node):
            yield from () if isinstance(child, ast.expr) else imported(child)


def test_no_files_import_each_other_in_a_circle():
    graph = {name: FILES.keys() & imported(ast.parse(path.read_bytes())) for name, path in FILES.items()}
    assert "engine.exchange.answers.results" in graph["engine.scripting"]  # which imports it inside a function
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        pytest.fail(" imports ".join(reversed(error.args[1])))

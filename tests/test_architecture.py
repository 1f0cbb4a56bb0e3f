"""A package imports only from those before it and from the shared modules, and no imports form a circle."""

import ast
from functools import cache
from graphlib import CycleError, TopologicalSorter

import pytest

from tests.support import ROOT

ORDER = [
    "formula",
    "units",
    "tables",
    "factors",
    "substances",
    "model",
    "engine",
    "analysis",
    "documents",
    "drafts",
    "exchange",
    "workbooks",
    "datasheet",
    "library",
    "cli",
]
KNOW_NOTHING_OF = {"model": {"factors"}, "engine": {"files", "tables", "archives", "factors"}}
MODULES = [
    path
    for path in sorted((ROOT / "lci").rglob("*.py"))
    if path.parent != ROOT / "lci" or path.stem[0] != "_"
]


@cache
def imported(source):
    """The dotted names in lci that a module imports, also inside functions and for type checking."""
    found = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        found += [name for name in names if name.split(".")[0] == "lci"]
    return found


def offences(package, source):
    rank = ORDER.index(package) if package in ORDER else -1
    # A bare `import lci` reaches every package, so it counts as the last one.
    packages = {"cli" if name == "lci" else name.split(".")[1] for name in imported(source)}
    return packages & {*ORDER[rank + 1 :], *KNOW_NOTHING_OF.get(package, ())}


def circle(sources):
    """Modules that import each other in a circle, if any do. `sources` holds each one's text by its name."""
    uses = {
        module: {name if name in sources else name.rpartition(".")[0] for name in imported(source)} - {module}
        for module, source in sources.items()
    }
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as error:
        return error.args[1]
    return []


def test_imports_go_one_way():
    found = {
        str(path.relative_to(ROOT)): offences(
            path.relative_to(ROOT / "lci").parts[0], path.read_text(encoding="utf-8")
        )
        for path in MODULES
    }
    assert len(found) > 50
    assert {path: names for path, names in found.items() if names} == {}


@pytest.mark.parametrize(
    "source", ["from lci.engine import x", "def f():\n import lci.engine", "from lci import engine"]
)
def test_an_import_against_the_order_is_noticed(source):
    assert (offences("model", source), offences("cli", source)) == ({"engine"}, set())


def test_every_package_has_a_place_in_the_order():
    assert {path.parent.name for path in (ROOT / "lci").glob("*/__init__.py")} <= set(ORDER)


def test_no_modules_import_each_other_in_a_circle():
    sources = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path.read_text(
            encoding="utf-8"
        )
        for path in MODULES
    }
    assert circle(sources) == []


@pytest.mark.parametrize(
    "back",
    [
        "from lci.p.a import x",
        "from lci.p import a",
        "from lci.p import x",
        "def f():\n import lci.p.a",
        "if TYPE_CHECKING:\n from lci.p.a import X",
    ],
)
def test_a_circle_is_noticed(back):
    sources = {"lci.p": "from lci.p.a import x", "lci.p.a": "from lci.p import b"}
    assert circle(sources | {"lci.p.b": ""}) == []
    assert {"lci.p.a", "lci.p.b"} <= set(circle(sources | {"lci.p.b": back}))

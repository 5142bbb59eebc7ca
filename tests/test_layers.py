import ast
import graphlib
import re
from collections import defaultdict
from pathlib import Path

import pytest

import unseen

ROOT = Path(unseen.__file__).parent
ROOMS = {
    "inference.common": set(),
    "inference.paper": {"inference.common"},
    "inference.calibrated": {"inference.common"},
    "inference.derived": {"inference.common", "inference.calibrated"},
    "inference.prose": {"inference.common", "inference.calibrated", "classical"},
}
STATISTICS = {"data", "models", "inference", "classical", *ROOMS}
READERS = ["readers.sources", "readers.tables", "readers.formats", "readers.cohorts", "readers"]
BENEATH_USERS = {*READERS, "report", "plots", "analysis", *STATISTICS}
MAY_IMPORT = {
    "data": set(),
    **{step: {"data", *READERS[:k]} for k, step in enumerate(READERS)},
    "models": {"data"},
    **{room: {"models", "data", *below} for room, below in ROOMS.items()},
    "inference": {"models", "data", *ROOMS},
    "classical": {"data"},
    "analysis": STATISTICS,
    "plots": {"analysis", *STATISTICS},
    "report": {"plots", "analysis", *STATISTICS},
    "app": BENEATH_USERS,
    "bridge": BENEATH_USERS,
    "cli": {"app", *BENEATH_USERS},
}
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in ROOT.rglob("*.py")
}


def imported(module):
    """The package's modules that a module imports, anywhere in it."""
    for node in ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), "relative imports would slip past this check"
            for alias in node.names:
                name = f"{getattr(node, 'module', '')}.{alias.name}".strip(".")
                if name.startswith("unseen."):
                    name = name.removeprefix("unseen.")
                    yield from [n for n in (name, name.rpartition(".")[0]) if n in MODULES][:1]


def package_of(module):
    path = MODULES[module].parent.relative_to(ROOT)
    return ".".join(path.parts)


@pytest.mark.parametrize("package", sorted({package_of(module) for module in MODULES} - {""}))
def test_a_package_imports_only_the_layers_below_it(package):
    members = [module for module in MODULES if package_of(module) == package]
    used = {package_of(name) for module in members for name in imported(module)}
    assert used & {package, *MAY_IMPORT[package]}
    assert used - {package, ""} <= MAY_IMPORT[package]


def test_the_shared_helpers_import_no_layer():
    helpers = [name for name in MODULES if not package_of(name) and not name.startswith("__")]
    assert {package_of(name) for helper in helpers for name in imported(helper)} == {""}


def test_no_modules_import_each_other():
    """Imports inside functions and for type checking count too."""
    graphlib.TopologicalSorter({name: set(imported(name)) for name in MODULES}).prepare()


def test_no_layer_uses_the_underscore_members_of_another():
    """A layer may use an underscore name only if it defines one so spelled."""
    defined, used = defaultdict(set), set()
    for module, path in MODULES.items():
        package = package_of(module).partition(".")[0]
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            match node:
                case ast.FunctionDef(name=name) | ast.Name(id=name, ctx=ast.Store()):
                    defined[package].add(name)
                case ast.Attribute(attr=name, ctx=ast.Store()):
                    defined[package].add(name)
                case ast.Attribute(attr=name):
                    used.add((package, name))
                case ast.ImportFrom(module=source) if source.startswith("unseen."):
                    used.update((package, alias.name) for alias in node.names)
    private = {name for names in defined.values() for name in names if re.match("_[^_]", name)}
    assert {(user, name) for user, name in used if name in private - defined[user]} == set()

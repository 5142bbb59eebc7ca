import ast
from pathlib import Path

import pytest

import unseen

ROOT = Path(unseen.__file__).parent
STATISTICS = {"data", "models", "inference", "classical"}
MAY_IMPORT = {
    "data": set(),
    "readers": {"data"},
    "models": {"data"},
    "inference": {"models", "data"},
    "classical": {"data"},
    "analysis": STATISTICS,
    "plots": {"analysis", *STATISTICS},
    "report": {"plots", "analysis", *STATISTICS},
    "cli": {"readers", "report", "plots", "analysis", *STATISTICS},
}


def packages_imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), "relative imports would slip past this check"
            for alias in node.names:
                parts = f"{getattr(node, 'module', '')}.{alias.name}".strip(".").split(".")
                if parts[0] == "unseen" and len(parts) > 1 and parts[1] in MAY_IMPORT:
                    yield parts[1]


@pytest.mark.parametrize("package", sorted(path.parent.name for path in ROOT.glob("*/__init__.py")))
def test_a_package_imports_only_the_layers_below_it(package):
    imported = {name for path in (ROOT / package).rglob("*.py") for name in packages_imported(path)}
    assert package in imported
    assert imported - {package} <= MAY_IMPORT[package]


def test_the_shared_helpers_import_no_layer():
    helpers = [path for path in ROOT.glob("*.py") if not path.name.startswith("__")]
    assert [name for path in helpers for name in packages_imported(path)] == []

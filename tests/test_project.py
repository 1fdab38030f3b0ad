"""The layers, the public names, and the README's commands."""

import ast
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import implicit_dd as idd

ROOT = Path(__file__).parent.parent
LAYERS = [
    "errors limits guard names progress shown written polygons",
    "algebra",
    "differences",
    "implicit",
    "reading export",
    "checking",
    "arguments explicit function cli __init__ __main__ __version__",
]
RANK = {name: rank for rank, layer in enumerate(LAYERS) for name in layer.split()}


def imports_of(path):
    """The first parts of the names that a module imports: of our layers, and of other packages."""
    package = path.relative_to(ROOT / "implicit_dd").parts[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            base = package[: len(package) - node.level + 1] if node.level else ()
            yield (*base, *(node.module or node.names[0].name).split("."))[0]
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_each_layer_imports_only_from_those_above():
    for path in (ROOT / "implicit_dd").rglob("*.py"):
        layer = path.relative_to(ROOT / "implicit_dd").parts[0].removesuffix(".py")
        for name in imports_of(path):
            assert name != "flint" or layer == "algebra", path
            assert RANK.get(name, 0) <= RANK[layer] or layer in ("shown", "written"), (path, name)


def test_every_public_name_exists_and_is_documented():
    assert all(getattr(idd, name).__doc__ for name in idd.__all__)
    assert not hasattr(idd, "nothing")


def test_help_does_not_import_sympy():
    command = [sys.executable, "-X", "importtime", "-m", "implicit_dd", "derive", "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True, cwd=ROOT)
    assert "--order" in result.stdout
    assert "sympy" not in result.stderr


@pytest.mark.parametrize("line", re.findall(r"(?:^|/)implicit-dd (.*)$", (ROOT / "README.md").read_text("utf-8"), re.M))
def test_the_readmes_commands(line, run, monkeypatch):
    monkeypatch.chdir(ROOT)
    status, output, errors = run(*shlex.split(line))
    assert (status, errors) == (int(line.startswith("check")), "")  # the draft has a mistake on purpose
    assert output.strip()


def test_links_in_the_manual():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for target in re.findall(r"\]\(([\w./-]+\.\w+)\)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), (page, target)

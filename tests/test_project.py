"""The layers, the public names, and the README's commands."""

import ast
import re
import shlex
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import implicit_dd as idd

ROOT = Path(__file__).parent.parent
PACKAGE = ROOT / "implicit_dd"
LAYERS = [
    "errors limits guard names progress decoding combinatorics",
    "tex",
    "algebra",
    "terms",
    "reading",
    "differences",
    "indexed",
    "export",
    "polygons",
    "implicit",
    "anyorder puiseux",
    "programs checking",
    "manuscripts",
    "arguments data explicit function parsing points cli __init__ __main__",
]
RANK = {name: rank for rank, layer in enumerate(LAYERS) for name in layer.split()}
MODULES = {".".join(path.relative_to(PACKAGE).with_suffix("").parts): path for path in PACKAGE.rglob("*.py")}


def imports_of(module):
    """All that a module imports, also inside its functions: our own modules, and other packages."""
    package = module.split(".")[:-1]
    for node in ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = [*package[: len(package) - node.level + 1], *filter(None, [node.module])]
            names = [".".join(base), *(".".join([*base, alias.name]) for alias in node.names)]
            yield from (name for name in names if name in MODULES)
        elif isinstance(node, ast.ImportFrom):
            yield node.module
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


IMPORTS = {module: set(imports_of(module)) for module in MODULES}


def test_each_layer_imports_only_from_those_above():
    for module, names in IMPORTS.items():
        layer = module.partition(".")[0]
        assert "flint" not in names or layer == "algebra", module
        assert all(RANK[name.partition(".")[0]] <= RANK[layer] for name in names & MODULES.keys()), module


def test_there_is_no_import_cycle():
    order = TopologicalSorter({module: names & MODULES.keys() for module, names in IMPORTS.items()}).static_order()
    assert set(order) == set(MODULES)


def test_the_checker_sees_no_parse_tree():
    for module, names in IMPORTS.items():
        assert not (module.startswith(("checking", "manuscripts")) and names & {"reading.syntax", "reading.parser"}), (
            module
        )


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

"""What was written against a release, or stored by one, keeps working. version-1 was stored by release 0.1.0."""

import json
import pickle
from pathlib import Path

import pytest
import sympy as sp
from released.objects import interface, public_objects

STORED = Path(__file__).parent / "version-1"
CIRCLE = "x^2 + y^2 = 1"
FORMULA_KEYS = {"text", "latex", "equation", "parameters"}


def test_no_name_argument_or_option_is_gone():
    today = interface()
    for name, parameters in json.loads((STORED / "interface.json").read_text()).items():
        assert set(parameters) <= set(today[name]), name
        positional = [p for p in parameters if p.endswith("POSITIONAL_OR_KEYWORD")]
        assert today[name][: len(positional)] == positional, name


def test_stored_pickles_open_whole():
    stored, today = pickle.loads((STORED / "objects.pickle").read_bytes()), public_objects()
    assert {name: type(value) for name, value in stored.items()} == {name: type(today[name]) for name in stored}
    for name in ("node", "bracket", "expansion", "steps", "series", "table", "partition", "gallery", "tree"):
        assert stored[name] == today[name], name
    x, y, e = sp.symbols("x y e")
    assert stored["function"].derivative(1, of="x*y + 1") == (y**2 - x**2) / y
    assert str(stored["function"].evaluate([0, "0.6"], through=(0, 1), digits=3)) == "-0.333"
    assert stored["used function"].series(2, (0, 0)).removeO() == x / (1 - e)
    assert stored["system"].derivative(of="z", at=(0, 1, 1)) == sp.Rational(-1, 2)
    assert sp.Rational(-1, 3) in stored["enclosure"]
    assert stored["enclosure"].certified
    assert stored["proof"].status == "proved"
    assert [link.status for link in stored["refutation"].links] == ["proved", "refuted"]
    assert stored["refutation"].counterexample.values.keys() == {"x"}
    assert stored["parse error"].position == 0
    assert "not on the curve" in str(stored["point error"])


def test_comments_for_the_checker_and_the_keys_of_its_reports(run):
    reports = json.loads(run("check", STORED / "comments.tex", "--format", "json")[1])
    assert [(report["line"], report["status"]) for report in reports] == [(2, "proved"), (4, "skipped"), (6, "proved")]
    assert reports[0].keys() >= {"line", "status", "detail", "reading"}


def test_a_file_of_nodes(run):
    assert (
        run("evaluate", CIRCLE, "--through", "0,1", "--nodes-file", STORED / "nodes.txt")[1] == "-0.555555555555556\n"
    )


@pytest.mark.parametrize(
    ("arguments", "keys"),
    [
        (["derive", CIRCLE, "--order", 1], {*FORMULA_KEYS, "lhs"}),
        (["derive", CIRCLE, "--order", 1, "--steps"], {*FORMULA_KEYS, "steps"}),
        (["derivative", CIRCLE], {*FORMULA_KEYS, "lhs"}),
        (["series", CIRCLE, "--at", "0,1"], {*FORMULA_KEYS, "lhs"}),
        (
            ["evaluate", CIRCLE, "--through", "0,1", "--nodes", "0,0"],
            {"text", "latex", "lhs", "value", "midpoint", "radius", "certified"},
        ),
        (["verify", "x = 2x"], {"status", "detail", "reading", "notes", "counterexample", "links"}),
    ],
)
def test_the_keys_of_json(run, arguments, keys):
    assert json.loads(run(*arguments, "--format", "json")[1]).keys() >= keys

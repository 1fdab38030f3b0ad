import re
from pathlib import Path

import pytest
import sympy as sp
from oracles import textbook, x, y

import implicit_dd as idd

FILES = [Path(__file__).with_name(name) for name in ("claims.txt", "notation.txt")]
LINES = [line for file in FILES for line in file.read_text(encoding="utf-8").splitlines()]
CLAIMS = [line.split(" | ") for line in LINES if line and not line.startswith("#")]
a, b, n, k = sp.symbols("a b n k")
f = sp.Function("f")


@pytest.fixture
def no_repairs(monkeypatch):
    """The search takes longer than most verdicts, and has tests of its own."""
    monkeypatch.setattr("implicit_dd.checking.verify.repair_of", lambda *_: None)


def status(claim, given):
    try:
        return idd.verify(claim, given).status[0].upper()
    except idd.ParseError:
        return "E"


@pytest.mark.parametrize("row", CLAIMS, ids=lambda row: row[1][:70])
def test_claims(row, no_repairs):
    right, claim, *given = row
    assert status(claim, given) in right.replace("T", "PC")


def is_exact(row):
    """Whether a true claim leaves no room, as rounded numbers, tables and estimated integrals do."""
    has_room = re.search(r"approx|\d[.,]\d\d|^\\begin{(matrix|array)|\\int.*e\^{(-t|s)", row[1])
    return row[0] in ("P", "C", "T") and not has_room


@pytest.mark.parametrize("row", list(filter(is_exact, CLAIMS)), ids=lambda row: row[1][:70])
def test_a_true_claim_is_refuted_once_it_is_a_little_off(row, no_repairs):
    _, claim, *given = row
    assert status(re.sub(r"(?<=[ &:])(=|\\to(?!.*=)) ", r"\1 10^{-40} + ", claim, count=1), given) == "R"


def test_a_counterexample_can_be_checked_by_hand():
    example = idd.verify(r"f[a,b,c] = \frac{f[b,c] - f[a,b]}{a - c}").counterexample
    nodes, function = [example.values[name] for name in "abc"], example.values["f(t)"]
    assert all(node.is_Integer and abs(node) < 10 for node in nodes)
    assert example.left == -example.right == textbook(nodes, [function.subs("t", node) for node in nodes]) != 0


def test_what_a_verdict_says():
    confirmed = idd.verify(r"[x_0,\dots,x_n]x^n = 1")
    assert re.fullmatch(
        r"for n = 1, 2, .*, 12, at \d exact points each; for these, the chance of error is below 1e-\d\d",
        confirmed.detail,
    )
    assert confirmed.reading == "[x0,x1,x2](x**2) = 1, for n = 2"
    assert "paper's setting applies" in str(idd.verify(r"[012]y = \{012\}g"))
    lost_sign = idd.verify(r"[u_0,...,u_n;h] = \frac{1}{(u_0-c)\cdots(u_n-c)}", "h(u) = 1/(u-c)")
    assert lost_sign.counterexample.values["n"] == 1


def test_each_link_of_a_chain_is_judged():
    verdict = idd.verify("(a+b)^2 = a^2+2ab+b^2 = a^2+b^2 < 1")
    assert [link.status for link in verdict.links] == ["proved", "refuted", "undecided"]
    assert not verdict


def test_verdicts_repeat():
    assert idd.verify(r"\arcsin(\sin x) = x", seed=3) == idd.verify(r"\arcsin(\sin x) = x", seed=3)


def test_sympy_objects():
    node = idd.DividedDifference(f(x), x, [a, b])
    assert idd.verify(sp.Eq(node, (f(b) - f(a)) / (b - a))).status == "proved"
    assert idd.verify(sp.Eq(node, a + b), [sp.Eq(f(x), x**2)]).status == "proved"
    assert idd.verify(sp.Eq(node, a + b), "f(x) = x^3").status == "refuted"
    assert idd.verify(sp.Eq(sp.sqrt(x**2), x), x > 0).status == "proved"
    assert idd.verify(sp.Eq(sp.Sum(k, (k, 1, n)), n * (n + 1) / 2)).status == "confirmed"
    assert (
        idd.verify(sp.floor(sp.Symbol("m", integer=True) / 2 + sp.S.Half) * 2 - sp.Symbol("m", integer=True)).status
        == "refuted"
    )
    p = sp.Symbol("p", positive=True)
    assert idd.verify(sp.Eq(sp.atan(p) + sp.atan(1 / p), sp.pi / 2))
    with pytest.raises(idd.ImplicitDDError, match="Eq"):
        idd.verify(x == y)


def test_running_out_of_time_is_undecided():
    verdict = idd.verify(r"f[x_0,\dots,x_n] = \sum_{i=0}^n f(x_i)/\prod_{j\ne i}(x_i-x_j)", "n = 400", seconds=0.2)
    assert (verdict.status, "time limit" in verdict.detail) == ("undecided", True)

"""Names in text that writes *, infinity, and the warning of a second likely reading."""

import warnings

import pytest
import sympy as sp
from oracles import x, y

import implicit_dd as idd
from implicit_dd.export.text import text

a, b, T, Tc = sp.symbols("a b T Tc")
f, u, N = sp.symbols("f u N", cls=sp.Function)

pytestmark = pytest.mark.filterwarnings("error::implicit_dd.ReadingWarning")


@pytest.mark.parametrize(
    ("source", "names"),
    [
        ("P = R*T/(V-b) - a*(T/Tc)/V^2", "P R T V b a Tc"),
        ("Nu = 0.023*Re^0.8*Pr^0.4", "Nu Re Pr"),
        ("rho*Cp*dt + kB*T + k_on", "rho Cp dt kB T k_on"),
        ("3*xy + a*sinx", "x y a"),
        ("dy/dx = 2*y", "x y"),
        ("3xy + a(x+1) + Ax + By + Ce^(kx)", "x y a A B C k"),
        ("p(1-p) + k(1-x) + a(x/b)^2", "p k x a b"),
        ("P(x)/Q(x) + V(r) + f(x+y) + T(x_0)", "x y r x0"),
        ("V = I*R", "V I R"),
        ("E^2 = p^2 + m^2", "E p m"),
        ("M = E - e*sin(E)", "M E e"),
    ],
)
def test_what_is_plain_gives_no_warning(source, names):
    assert {symbol.name for symbol in idd.parse(source).free_symbols} == set(names.split())


@pytest.mark.parametrize(
    ("source", "taken", "advice", "other", "meant"),
    [
        ("N(a/2)", sp.Symbol("N") * a / 2, "N{(…)}", "N{(a/2)}", N(a / 2)),
        ("b*N(a - b)", sp.Symbol("N") * b * (a - b), "N{(…)}", "b*N{(a - b)}", b * N(a - b)),
        ("N(d1)", N(sp.Symbol("d1")), "N*(…)", "N*(d1)", sp.Mul(*sp.symbols("N d1"))),
        ("Phi(a/2)", sp.Symbol("Phi") * a / 2, "Phi{(…)}", "Phi{(a/2)}", sp.Function("Phi")(a / 2)),
        ("E^y", sp.Symbol("E") ** y, "exp(…)", "exp(y)", sp.exp(y)),
        ("exp(I*x)", sp.exp(sp.Symbol("I") * x), "sqrt(-1)", "exp(sqrt(-1)*x)", sp.exp(sp.I * x)),
        ("T/Tc", 1 / sp.Symbol("c"), "T_c", "T/T_c", T / sp.Symbol("T_c")),
        ("a*y + bx", a * y + b * x, "b_x", "a*y + b_x", a * y + sp.Symbol("b_x")),
        ("a*y + Bx", a * y + sp.Symbol("Bx"), "B*x", "a*y + B*x", a * y + sp.Symbol("B") * x),
    ],
)
def test_a_warning_says_what_was_taken_and_its_advice_works(source, taken, advice, other, meant):
    with pytest.warns(idd.ReadingWarning, match="was read as") as caught:
        assert idd.parse(source) == taken
    assert [(advice in str(warning.message), warning.filename) for warning in caught] == [(True, __file__)]
    assert idd.parse(other) == meant


def test_a_name_keeps_its_term_in_a_derivative():
    gas = idd.ImplicitFunction("P = R*T - a*T/Tc", "P", "T")
    assert sp.expand(gas.derivative()) == sp.Symbol("R") - a / Tc


def test_a_name_that_was_given_is_beyond_doubt():
    assert idd.ImplicitFunction("E^x = 2", "E").derivative() == -sp.Symbol("E") * sp.log(sp.Symbol("E")) / x


@pytest.mark.parametrize("equation", ["x y^2", "y^2 - 2xy + x^2 = 0"])
def test_a_dropped_factor(equation):
    with pytest.warns(idd.ReadingWarning, match="repeated factor .* level curves"):
        idd.ImplicitFunction(equation)
    assert idd.ImplicitFunction("x y^2 = c").derivative() == -y / (2 * x)


def test_the_command_warns_on_standard_error(run):
    status, output, errors = run("derivative", "E^y = x")
    assert (status, "warning" in output, errors.count("warning: E was read as a symbol")) == (0, False, 1)


@pytest.mark.parametrize("source", ["oo", "inf", r"\infty", "∞"])
def test_infinity(source):
    assert (idd.parse(source), idd.parse(f"-{source}")) == (sp.oo, -sp.oo)
    with pytest.raises(idd.ImplicitDDError, match="finite"):
        idd.divided_difference("x", "x", [0, source])


@pytest.mark.parametrize(
    "result", [sp.I, 1 + 2 * sp.I, sp.E - 1, sp.I * x + sp.E, y ** f(x).diff(x), a * u(x + 1), Tc * x], ids=str
)
def test_what_the_package_prints_reads_back(result):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        assert idd.parse(text(result)) == result


@pytest.mark.parametrize(
    "result", [1 + 2 * sp.I, (sp.E - 1) ** 2, sp.exp(a) * sp.sinc(sp.I * a), y ** f(x).diff(x, 2)], ids=str
)
def test_what_sympy_prints_reads_back(result):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        assert idd.parse(str(result)) == result

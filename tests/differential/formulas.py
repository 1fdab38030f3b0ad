"""Random formulas as scientists write them. Each is text for the package and a function for mpmath."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

import mpmath as mp

from .oracle import Unclear

LARGEST_ARGUMENT = 10**5
"""Past this, mpmath may take for ever."""


class NotReal(ArithmeticError):
    """max, min or sign met a complex number."""


@dataclass(frozen=True)
class Formula:
    text: str
    value: Callable
    """Takes a dict of numbers by letter."""

    def __contains__(self, letter):
        return f"<{letter}>" in self.text

    def written(self, **values):
        """The text, with some letters replaced by other text."""
        text = self.text
        for letter in "xyabp":
            text = text.replace(f"<{letter}>", f"({values[letter]})" if letter in values else letter)
        return text


def exact(number):
    """A numeral, a fraction or a float in mpmath."""
    fraction = Fraction(number)
    return mp.mpf(fraction.numerator) / fraction.denominator


def real(z):
    if mp.im(z):
        raise NotReal
    return mp.re(z)


ELEMENTARY = {
    "sqrt": mp.sqrt,
    "exp": mp.exp,
    "log": mp.log,
    **{name: getattr(mp, name) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh", "atan", "asin")},
}
RARE = {
    **{name: getattr(mp, name) for name in ("cot", "sec", "csc", "coth", "sech", "acos", "acot", "asec", "acsc")},
    **{name: getattr(mp, name) for name in ("asinh", "acosh", "atanh", "acoth", "asech", "acsch", "sinc", "cbrt")},
}
SPECIAL = {
    **{name: getattr(mp, name) for name in ("erf", "erfc", "gamma", "loggamma", "digamma", "airyai", "fresnelc")},
    **{"Ei": mp.ei, "Si": mp.si, "Ci": mp.ci, "LambertW": mp.lambertw, "elliptic_k": mp.ellipk},
}
WITH_ORDER = {
    "besselj(0, ": lambda z: mp.besselj(0, z),
    "besselj(1/3, ": lambda z: mp.besselj(exact("1/3"), z),
    "besseli(1, ": lambda z: mp.besseli(1, z),
    "polylog(2, ": lambda z: mp.polylog(2, z),
    "expint(2, ": lambda z: mp.expint(2, z),
}
KINKED = {"abs": abs, "sign": lambda z: mp.sign(real(z)), "floor": lambda z: mp.floor(real(z))}
NUMERALS = ("1", "1", "2", "2", "3", "4", "1/2", "1/3", "0.5", "0.9", "0.01", "1.4", "2.5", "10")
EXPONENTS = (
    "2",
    "2",
    "2",
    "3",
    "-1",
    "-2",
    "1/2",
    "-1/2",
    "3/2",
    "1/3",
    "2/3",
    "-3/2",
    "1.4",
    "0.35",
    "1.667",
    "0.2857",
)


def letter(name):
    return Formula(f"<{name}>", lambda at: at[name])


def numeral(text):
    return Formula(text if text.replace(".", "").isdigit() else f"({text})", lambda _: exact(text))


def combined(u, sign, v):
    operation = {"+": mp.fadd, "-": mp.fsub, "*": mp.fmul, "/": mp.fdiv, "^": mp.power}[sign]
    left, right = (w.text if w.text[0] == "<" and len(w.text) == 3 else f"({w.text})" for w in (u, v))
    return Formula(f"{left}{sign}{right}", lambda at: operation(u.value(at), v.value(at)))


def called(opening, function, u):
    def value(at):
        z = u.value(at)
        if LARGEST_ARGUMENT < abs(z) < 1e25 and function not in (mp.log, mp.sqrt, mp.atan, abs):
            raise Unclear
        return function(z)

    return Formula(f"{opening}{u.text})", value)


def of_a_real(u):
    """u, as an argument of abs. A formula in symbols takes it for real, which `at` says with the key "real"."""

    def value(at):
        if mp.im(z := u.value(at)) and "real" in at:
            raise Unclear
        return z

    return Formula(u.text, value)


def constant(random):
    return letter(random.choice("ab")) if random.random() < 0.3 else numeral(random.choice(NUMERALS))


def formula(random, variables, depth):
    """One that holds at least one of the variables."""
    if depth == 0:
        x = letter(random.choice(variables))
        kind = random.choice(("plain", "plain", "plain", "*", "/", "+", "-", "from"))
        if kind == "from":
            return combined(constant(random), "-", x)
        return x if kind == "plain" else combined(x, kind, constant(random))
    u = formula(random, variables, random.randrange(depth))
    kinds = {"operation": 30, "power": 22, "elementary": 22, "rare": 7, "special": 7, "kink": 7, "exponent": 3, "i": 2}
    kind = random.choices(list(kinds), list(kinds.values()))[0]
    if kind == "operation":
        v = formula(random, variables, depth - 1)
        pair = (constant(random), v) if random.random() < 0.3 else (u, v)
        return combined(pair[0], random.choice("++--**//"), pair[1])
    if kind == "power":
        return combined(u, "^", letter("p") if random.random() < 0.12 else numeral(random.choice(EXPONENTS)))
    if kind == "exponent":
        return combined(random.choice([numeral("2"), numeral("0.5"), letter("a"), letter(variables[0])]), "^", u)
    if kind == "i":
        wave = combined(numeral("1"), "+", combined(Formula("sqrt(-1)", lambda _: mp.j), "*", of_a_real(u)))
        return called("abs(", abs, wave)
    if kind == "kink" and random.random() < 0.4:
        v, (name, choose) = random.choice([constant(random), letter("x")]), random.choice([("max", max), ("min", min)])
        return Formula(f"{name}({u.text}, {v.text})", lambda at: choose(real(u.value(at)), real(v.value(at))))
    if kind == "special" and random.random() < 0.3:
        return called(*random.choice(list(WITH_ORDER.items())), u)
    table = {"elementary": ELEMENTARY, "rare": RARE, "special": SPECIAL, "kink": KINKED}[kind]
    name = "abs" if kind == "kink" and random.random() < 0.6 else random.choice(list(table))
    return called(f"{name}(", table[name], of_a_real(u) if name == "abs" else u)


def left_side(random):
    """G(x, y), for an equation G = constant."""
    while True:
        shape = random.choice(("explicit", "inverse", "separate", "mixed"))
        u = letter("y") if shape == "explicit" else formula(random, "y" if shape != "mixed" else "xy", 2)
        v = letter("x") if shape == "inverse" else formula(random, "x" if shape != "mixed" else "xy", 2)
        g = combined(u, random.choice("+-" if shape != "mixed" else "+-*"), v)
        if "x" in g and "y" in g:
            return g


def parameters(random):
    """Values for a, b and the exponent p."""
    return {
        "a": random.choice(("2", "1", "3/7", "-3/2", "11/5")),
        "b": random.choice(("1", "5/3", "-2/5", "1/4")),
        "p": random.choice(("7/5", "-2/3", "5/2", "3")),
    }


def node_list(random, most):
    """Numerals and floats: whole, negative, equal, close, and at the usual zeros and poles."""
    pools = [
        ("0", "1", "2", "3", "-1", "-2", "4", "1/2"),
        ("0", "1", "-1", "2"),
        ("1", "2", "3", "5", "7"),
        ("0.1", "0.25", "0.3", "0.7", "1.2", "-0.4", "2.75", "1/3"),
        (0.1, 0.2, 0.51, 1.1, 1.2, -0.3, 2.7, 0.5),
        ("0.6", "0.6000001", "0.600000000000001", "0.61"),
    ]
    pool, count = random.choice(pools), random.randint(2, most)
    return random.choices(pool, k=count) if random.random() < 0.4 else random.sample(pool, min(count, len(pool)))

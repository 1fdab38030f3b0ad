"""What stands above and after a factor: exponents, primes, f^{(n)}, and factorial signs."""

import re

from ..ast import Expression, Letter, Raised, integer
from ..faults import Unreadable
from ..recognition import Resolving, derivative_orders, is_made_of_functions, is_simple_argument
from ..syntax import BRACES, Factor
from .calls import Application
from .derivatives import Derived
from .functions import Factorial, Known

_MARKS = re.compile(r"'+|!+|\^")
_ROMAN_ORDERS = {"iv": 4, "IV": 4, "V": 5, "vi": 6, "VI": 6}


def scripted(resolver: Resolving, base: Expression, factor: Factor) -> Expression:
    if factor.sub:
        raise Unreadable("cannot read this subscript", factor.sub.position)
    if not factor.marks:
        return _raised(resolver, base, factor) if factor.sup else base
    for mark in _MARKS.findall(factor.marks if "^" in factor.marks else factor.marks + "^"):
        if mark[0] == "'":
            base = Derived(base, (integer(len(mark)),), position=factor.position)
        elif mark in ("!", "!!"):
            base = Factorial(base, is_double=mark == "!!", position=factor.position)
        elif mark[0] == "!":
            raise Unreadable("too many factorial signs", factor.position)
        else:
            base = _raised(resolver, base, factor)
    return base


def _raised(resolver: Resolving, base: Expression, factor: Factor) -> Expression:
    exponent = factor.sup
    if exponent is None:
        return base
    if exponent.opening == BRACES and not exponent.factor.kind:
        orders = derivative_orders(factor)
        is_function = isinstance(base, Letter | Known) or is_made_of_functions(factor, resolver.roles)
        if orders and is_function and not isinstance(base, Application):
            roman = _ROMAN_ORDERS.get("".join(letter.text for letter in orders[0].factors))
            counts = (integer(roman),) if roman else tuple(map(resolver.for_indices.item, orders))
            return Derived(base, counts, position=factor.position)
        label = exponent.factor.group("(", "[")
        if label and label.opening == "[" and is_simple_argument(label):
            raise Unreadable("cannot tell what these square brackets in an exponent mean", exponent.position)
        if label and factor.family == "x" and is_simple_argument(label):
            raise Unreadable("x^{(k)} may be a power, a derivative or a label; write which", exponent.position)
    return Raised(base, resolver.group(exponent), position=factor.position)

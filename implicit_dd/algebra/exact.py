"""FLINT's fractions and polynomials, for evaluating a formula exactly."""

from collections.abc import Sequence

from flint import acb, fmpq_mpoly_ctx, fmpq_poly
from flint import fmpq as Exact
from flint import fmpq_mpoly as Polynomial
from flint.utils.flint_exceptions import DomainError

MOST_VARIABLES = 14

_RING = fmpq_mpoly_ctx.get(("t", MOST_VARIABLES), "lex")


def indeterminate(k: int) -> Polynomial:
    return _RING.gen(k)


def as_polynomial(value: Exact | Polynomial) -> Polynomial:
    return value if isinstance(value, Polynomial) else _RING.constant(value)


def simplest(p: Polynomial) -> Exact | Polynomial:
    """A constant as a fraction."""
    return (p.coeffs() or [Exact()])[0] if p.is_constant() else p


def exact_quotient(p: Exact | Polynomial, q: Polynomial) -> Polynomial | None:
    try:
        return as_polynomial(p) / q
    except DomainError:
        return None


def definite_integral(p: Exact | Polynomial, k: int, ends: Sequence[Exact | Polynomial]) -> Exact | Polynomial:
    """By the k-th indeterminate."""
    primitive, others = as_polynomial(p).integral(k), _RING.gens()
    low, high = (primitive.compose(*others[:k], as_polynomial(end), *others[k + 1 :]) for end in ends)
    return simplest(high - low)


def roots(p: Polynomial) -> list[Exact | acb]:
    """Those of a polynomial in the first indeterminate, each once. A real one has no imaginary part at all."""
    by_degree = {int(exponents[0]): c for exponents, c in p.to_dict().items()}
    found: list[Exact | acb] = []
    for factor, _ in fmpq_poly([by_degree.get(k, 0) for k in range(max(by_degree) + 1)]).factor()[1]:
        found += [-factor[0] / factor[1]] if factor.degree() == 1 else [z for z, _ in factor.complex_roots()]
    return found

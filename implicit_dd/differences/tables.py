"""Tables T[p, q] = [x_p…x_q]u of the parts u of an expression, on a line or a grid of nodes.

The table of a function is that function of a triangular matrix (Opitz). So sums add, products multiply,
quotients and roots solve a triangular equation, and calls follow the chain rule (4). No rule divides by a
difference of nodes.

Each rule gives the entry (p, q) as a linear function of its operands' entries (p, q), with coefficients from
shorter spans. That is what lets an equation be solved for the entry of a root or of an implicit function.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import wraps
from itertools import product as cartesian
from math import comb, inf
from typing import Any, NamedTuple, TypeVar, cast

from sympy import Expr, S

from ..algebra.powers import power
from ..algebra.tidy import product, total
from ..algebra.walk import BROKEN
from ..algebra.zero import is_zero
from .outer import of_power

Point = tuple[int, ...]
"""The indices of a grid point, one for each variable."""
Keep = Callable[[Expr], Expr]
"""Called on each intermediate result. It returns what stands for that result: itself, or a name."""
Paths = list[tuple[tuple[Expr, ...], Expr]]
"""Terms of the chain rule: the nodes of the outer function, and the weight of its divided difference."""
F = TypeVar("F", bound=Callable[..., Any])

_MOST_TERMS_IN_POWER = 60


def remembered(method: F) -> F:
    """Cache a method's results on its object, so that they go when the object goes."""

    @wraps(method)
    def call(self: "Table", *args: Any) -> Any:
        key = (method, *args)
        if key not in self.memo:
            self.memo[key] = method(self, *args)
        return self.memo[key]

    return cast(F, call)


def between(p: Point, q: Point) -> list[Point]:
    """The grid points r with p < r < q."""
    return list(cartesian(*(range(a, b + 1) for a, b in zip(p, q, strict=True))))[1:-1]


def span(p: Point, q: Point) -> int:
    """The total order of the entry (p, q)."""
    return sum(q) - sum(p)


def inverse(u: Expr) -> Expr:
    """1/u, or nan if u is zero or infinite. No rule holds at a pole, although 1/∞ would be a number."""
    return S.NaN if u in BROKEN or (u.is_number and is_zero(u)) else 1 / u


class Rule(NamedTuple):
    """entry = scale · (Σ slope · the operand's entry + inner)."""

    slopes: Mapping["Table", Expr]
    inner: Expr = S.Zero
    scale: Expr = S.One


class Table:
    """The divided differences of one function, computed as they are asked for."""

    degree: float = inf
    """The total order past which all entries are zero: for a polynomial in the variables, its degree."""

    def __init__(self, value: Callable[[Point], Expr], keep: Keep, operands: Sequence["Table"] = ()) -> None:
        self._value, self.keep, self.operands = value, keep, operands
        self.parts: frozenset[Table] = frozenset([self]).union(*(table.parts for table in operands))
        self.memo: dict[tuple[Any, ...], Any] = {}

    def rule(self, p: Point, q: Point) -> Rule:
        raise NotImplementedError

    @remembered
    def value(self, p: Point) -> Expr:
        """The function at the point p."""
        return self.keep(self._value(p))

    @remembered
    def entry(self, p: Point, q: Point) -> Expr:
        """[x_p…x_q]u."""
        if span(p, q) > self.degree:
            return S.Zero
        return self.value(p) if p == q else self.keep(self._combine(p, q, lambda u: u.entry(p, q), True))

    @remembered
    def slope(self, p: Point, q: Point, unknown: "Table") -> Expr:
        """The coefficient of the unknown's entry (p, q) in this table's."""
        if self is unknown or unknown not in self.parts:
            return S(int(self is unknown))
        return self._combine(p, q, lambda u: u.slope(p, q, unknown), False)

    @remembered
    def rest(self, p: Point, q: Point, unknowns: frozenset["Table"]) -> Expr:
        """The entry (p, q), with those of the unknowns taken as zero."""
        if self in unknowns:
            return S.Zero
        if not unknowns & self.parts:
            return self.entry(p, q)
        return self.keep(self._combine(p, q, lambda u: u.rest(p, q, unknowns), True))

    def _combine(self, p: Point, q: Point, of: Callable[["Table"], Expr], with_inner: bool) -> Expr:
        slopes, inner, scale = self.rule(p, q)
        terms = [product(slope, part) for u, slope in slopes.items() if (part := of(u)) != 0]
        return product(scale, total([*terms, inner] if with_inner else terms))

    def convolution(self, other: "Table", p: Point, q: Point) -> Expr:
        """Σ self[p, r] · other[r, q] over p < r < q."""
        near = self._onward(p, q)
        if other.degree < span(p, q):
            near = [r for r in near if span(r, q) <= other.degree]
        pairs = ((left, r) for r in near if (left := self.entry(p, r)) is not S.Zero)
        return self.keep(total([product(left, other.entry(r, q)) for left, r in pairs]))

    def _onward(self, p: Point, q: Point) -> list[Point]:
        """The points r with p < r < q for which the entry (p, r) may not be zero."""
        ranges = (range(a, int(min(b, a + self.degree)) + 1) for a, b in zip(p, q, strict=True))
        return [r for r in cartesian(*ranges) if r not in (p, q)]

    @remembered
    def count_chains(self, p: Point, q: Point) -> int:
        """The chains p < … < q of two steps or more along which no entry is zero."""
        onward = (r for r in self._onward(p, q) if self.entry(p, r) != 0)
        return sum([self.count_chains(r, q) + (self.entry(r, q) != 0) for r in onward])

    @remembered
    def chains(self, p: Point, q: Point) -> Paths:
        """Those chains, each with the values at its points and the product of the entries along it."""
        return [
            ((self.value(p), *nodes), product(first, weight))
            for r in self._onward(p, q)
            if (first := self.entry(p, r)) != 0
            for nodes, weight in self.direct(r, q) + self.chains(r, q)
        ]

    def direct(self, p: Point, q: Point) -> Paths:
        """The chain that goes from p to q at once."""
        if p == q:
            return [((self.value(p),), S.One)]
        return [((self.value(p), self.value(q)), entry)] if (entry := self.entry(p, q)) != 0 else []

    def newton_paths(self, p: Point, q: Point) -> Paths:
        """What the chains add up to, in n terms for 2^n: from Newton's form of f at u_p, u_(p+1), …."""
        (i,), (j,) = p, q
        nodes = [self.value((r,)) for r in range(i, j + 1)]
        return [(tuple(nodes[: k + 1]), self._newton_inner(i, j, k)) for k in range(2, j - i + 1)]

    @remembered
    def _newton_inner(self, i: int, j: int, k: int) -> Expr:
        """The entry (i, j) of (U - u_i)…(U - u_(i+k-1)), without its multiple of U[i, j]."""
        if k == 1:
            return S.Zero
        steps = ((r, self.entry((r,), (j,))) for r in range(i + k - 1, j))
        terms = [product(self._newton_entry(i, r, k - 1), step) for r, step in steps if step != 0]
        return self.keep(total([*terms, product(self._newton_inner(i, j, k - 1), self._gap(i + k - 1, j))]))

    @remembered
    def _newton_entry(self, i: int, j: int, k: int) -> Expr:
        direct = product(self.entry((i,), (j,)), self._gaps(i + 1, i + k, j))
        return self.keep(total([self._newton_inner(i, j, k), direct]))

    @remembered
    def _gaps(self, start: int, stop: int, j: int) -> Expr:
        return self.keep(product(self._gaps(start, stop - 1, j), self._gap(stop - 1, j))) if stop > start else S.One

    def _gap(self, i: int, j: int) -> Expr:
        return self.value((j,)) - self.value((i,))


class Given(Table):
    """A table whose entries come from outside: a constant, a variable or an implicit function."""

    def __init__(
        self, value: Callable[[Point], Expr], keep: Keep, entry: Callable[[Point, Point], Expr], degree: float
    ) -> None:
        super().__init__(value, keep)
        self._entry, self.degree = entry, degree

    @remembered
    def entry(self, p: Point, q: Point) -> Expr:
        return self.value(p) if p == q else self._entry(p, q)


class Sum(Table):
    def __init__(self, value: Callable[[Point], Expr], keep: Keep, terms: Sequence[Table]) -> None:
        super().__init__(value, keep, terms)
        self.degree = max(term.degree for term in terms)

    def rule(self, p: Point, q: Point) -> Rule:
        return Rule(dict.fromkeys(self.operands, S.One))


class Product(Table):
    """Leibniz's rule."""

    def __init__(self, value: Callable[[Point], Expr], keep: Keep, factors: Sequence[Table]) -> None:
        super().__init__(value, keep, factors)
        self.degree = sum(factor.degree for factor in factors)

    @remembered
    def rule(self, p: Point, q: Point) -> Rule:
        u, v = self.operands
        slopes = {u: u.value(p) + u.value(q)} if u is v else {u: v.value(q), v: u.value(p)}
        return Rule(slopes, u.convolution(v, p, q))


class Reciprocal(Table):
    """w = 1/u, from the entries of u·w = 1."""

    @remembered
    def rule(self, p: Point, q: Point) -> Rule:
        (u,) = self.operands
        return Rule({u: inverse(u.value(q))}, u.convolution(self, p, q), -inverse(u.value(p)))


class Root(Table):
    """s = u^(1/m), from the entries of s^m = u."""

    def __init__(self, value: Callable[[Point], Expr], keep: Keep, u: Table, degree: int) -> None:
        super().__init__(value, keep, [u])
        self._power = powers_of(self)(degree)

    @remembered
    def rule(self, p: Point, q: Point) -> Rule:
        inner = product(-1, self._power.rest(p, q, frozenset([self])))
        return Rule({self.operands[0]: S.One}, inner, inverse(self._power.slope(p, q, self)))


class Power(Table):
    """u^m, in complete symmetric polynomials while they are short, and otherwise as a product of two powers."""

    def __init__(self, u: Table, exponent: int, halves: Sequence[Table]) -> None:
        self._base, self._exponent = u, exponent
        super().__init__(lambda p: power(u.value(p), S(exponent)), u.keep, halves)
        self._halves = Product(self.value, u.keep, halves)
        self.degree = self._halves.degree

    @remembered
    def rule(self, p: Point, q: Point) -> Rule:
        u, m = self._base, self._exponent
        if m == 2 or m > _MOST_TERMS_IN_POWER:
            return self._halves.rule(p, q)
        if u.count_chains(p, q) <= 3 and all(comb(m, len(c) - 1) <= _MOST_TERMS_IN_POWER for c, _ in u.chains(p, q)):
            inner = self.keep(total([product(of_power(m, nodes), weight) for nodes, weight in u.chains(p, q)]))
        else:
            inner = self._halves.rest(p, q, frozenset([u]))
        return Rule({u: of_power(m, [u.value(p), u.value(q)])}, inner)


def powers_of(u: Table) -> Callable[[int], Table]:
    """The tables of u, u², u³, …, each made once."""
    made: dict[int, Table] = u.memo.setdefault(("powers",), {1: u})

    def table(m: int) -> Table:
        if m not in made:
            made[m] = Power(u, m, [table(m // 2), table(m - m // 2)])
        return made[m]

    return table


class Call(Table):
    """f(u_1, …, u_m), by the chain rule (4): a chain from p to q is shared out among the arguments in turn.

    Where one argument has more than `most_chains` chains on a line, Newton's form stands in for them. `of_f` gives
    the divided differences of f.
    """

    def __init__(
        self,
        value: Callable[[Point], Expr],
        keep: Keep,
        of_f: Callable[[Sequence[Sequence[Expr]]], Expr],
        arguments: Sequence[Table],
        most_chains: int,
    ) -> None:
        super().__init__(value, keep, arguments)
        self._of_f, self._most_chains = of_f, most_chains

    @remembered
    def rule(self, p: Point, q: Point) -> Rule:
        slopes: dict[Table, Expr] = {}
        for k, u in enumerate(self.operands):
            before, after = (
                [(v.value(r),) for v in vs] for r, vs in ((p, self.operands[:k]), (q, self.operands[k + 1 :]))
            )
            slopes[u] = slopes.get(u, S.Zero) + self._outer((*before, (u.value(p), u.value(q)), *after))
        terms = [product(self._outer(axes), *weights) for axes, weights in self._routes(0, p, (p, q))]
        return Rule(slopes, self.keep(total(terms)))

    @remembered
    def _outer(self, axes: tuple[tuple[Expr, ...], ...]) -> Expr:
        return self.keep(self._of_f(axes))

    def _routes(self, k: int, start: Point, whole: tuple[Point, Point]) -> Iterator[tuple[tuple[Any, ...], list[Expr]]]:
        """The ways for the arguments from the k-th on to go from `start` to the end, but for one direct step."""
        u, end = self.operands[k], whole[1]
        last = k == len(self.operands) - 1
        for stop in [end] if last or start == end else [start, *between(start, end), end]:
            many = len(end) == 1 and u.count_chains(start, stop) > self._most_chains
            paths = u.newton_paths(start, stop) if many else u.chains(start, stop)
            for nodes, weight in paths + ([] if (start, stop) == whole else u.direct(start, stop)):
                for axes, weights in [((), [])] if last else self._routes(k + 1, stop, whole):
                    yield (nodes, *axes), [weight, *weights]

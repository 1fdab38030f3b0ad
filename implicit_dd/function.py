"""`ImplicitFunction`: a thin front that reads its arguments and hands them to the layers below."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import sympy as sp
from sympy import Expr, Symbol
from sympy.core.function import AppliedUndef

from .algebra.digits import Enclosure, bits_for, numbers
from .algebra.jets import as_jet
from .algebra.walk import subexpressions, substitute, symbols_in
from .anyorder import results
from .anyorder.formula import N
from .arguments import Reader, by_variable, order_or_nodes, step_of, values_of_parameters, values_on_grid
from .differences.nodes import DividedDifference
from .differences.numeric import Certifier
from .errors import ImplicitDDError, ReadingWarning, warn
from .export.shown import Shown
from .guard import guarded
from .implicit import derivatives, general, recurrence, series
from .implicit.branch import certifier_for
from .implicit.samples import Sample, make_sample
from .implicit.steps import Steps, make_steps
from .implicit.system import System, listed, repeated_factors
from .implicit.tables import DifferenceTable, newton_polynomial
from .implicit.theorem import Theorem
from .indexed.nodes import OpenDifference
from .limits import MAX_BRANCH_ORDER, MAX_EXPANSION_ORDER, MAX_SERIES_ORDER, MAX_SIZE, checked_order
from .points import is_rough, place_in, point_in
from .puiseux.branches import Branches, branches
from .reading.arguments import several

Parameters = Mapping[Any, object] | None


class ImplicitFunction(Shown):
    """The function y(x) that an equation g(x, y) = 0 defines, near a point where g_y is not zero.

    >>> circle = ImplicitFunction("x^2 + y^2 = 1")
    >>> circle.divided_difference(1)
    -(x0 + x1)/(y0 + y1)

    `equation` is text, an `Eq`, or an `Expr` that is zero; `Function("g")(x, y)` is the general case. `y` and `x` are
    symbols or names, and `y` may be f(x). All other symbols are parameters.

    For several equations or variables, give lists. Orders and nodes are then dicts by variable, and `of` picks the
    function. In every method that takes it, `of` may be any expression in the variables and the functions.

    >>> ImplicitFunction(["y + z = x", "y z = 1"], y=["y", "z"]).derivative(of="z")
    -z/(y - z)
    >>> ImplicitFunction("y^2 = u v", x=["u", "v"]).derivative({"u": 1})
    v/(2*y)

    Text that cannot be read raises `ParseError`, here and in every method. `ImplicitDDError` is raised unless there
    is one equation for each function, and if a function is absent from them or g_y is zero everywhere. A repeated
    factor of g is taken once, with a `ReadingWarning`.
    """

    @guarded
    def __init__(self, equation: object, y: object = "y", x: object = "x") -> None:
        given = several(equation, "the equations")
        known = Reader(symbols_in(*(item for item in given if isinstance(item, sp.Basic))))
        functions, variables = known.symbols_for(y, "y"), known.symbols_for(x, "x")
        if isinstance(x, str) and x == "x" and functions and isinstance(functions[0], AppliedUndef):
            variables = [known.symbol(v, "x") for v in functions[0].args]
        if not all(v.is_Symbol for v in variables):
            raise ImplicitDDError(f"x must be a symbol or a name, not {listed(variables)}")
        unknowns = [f if f.is_Symbol else Symbol(f.name) for f in functions]
        self._reader = Reader([*known.symbols.values(), *unknowns, *variables], [v.name for v in variables])
        self._shown = {u: f.func(*variables) for u, f in zip(unknowns, functions, strict=True) if u != f}
        self._unknowns, self._variables = unknowns, variables
        self._sides = [self._as_sides(item) for text in given for item in self._reader.formulas(text)]
        self._system = System.checked([left - right for left, right in self._sides], unknowns, variables)
        for left, right in self._sides:
            for factor in repeated_factors(left - right):
                if factor.has(*unknowns, *variables):
                    warn(
                        f"the equation was read as {left - right} = 0, with its repeated factor {factor} taken once; "
                        f"for the level curves, write {left - right} = c",
                        ReadingWarning,
                    )

    @property
    def equations(self) -> list[sp.Eq]:
        """The equations as they were read.

        >>> ImplicitFunction("x² + y² = 1").equations
        [Eq(x**2 + y**2, 1)]
        """
        return [sp.Eq(*map(self._as_given, sides), evaluate=False) for sides in self._sides]

    @property
    def unknowns(self) -> tuple[Symbol, ...]:
        """The symbols of the functions that the equations define, in the order given. For f(x) it is f.

        >>> ImplicitFunction(["y + z = x", "y z = 1"], y=["y", "z"]).unknowns
        (y, z)
        """
        return self._system.unknowns

    @property
    def variables(self) -> tuple[Symbol, ...]:
        """The independent variables, in the order given.

        >>> ImplicitFunction("y^2 = u v", x=["u", "v"]).variables
        (u, v)
        """
        return self._system.variables

    @property
    def parameters(self) -> tuple[Symbol, ...]:
        """The symbols that are neither variables nor functions, by name. `lambdify` and `code` take them in this order.

        >>> ImplicitFunction("y^2 = x^3 + b x + a").parameters
        (a, b)
        """
        return self._system.parameters

    @guarded
    def unevaluated(self, nodes: object, *, of: object = None, spacing: object = None) -> Expr:
        """[x_0,…,x_n]y itself, as the left side for what `divided_difference` gives.

        >>> ImplicitFunction("x^2 + y^2 = 1").unevaluated(2)
        [x0,x1,x2]y

        `nodes` and `spacing` are as for `divided_difference`. `of` is an expression in x and y to take in place of
        y. A negative order raises `ImplicitDDError`, and one above 1,000 `LimitError`.
        """
        calls = {y: sp.Function(y.name)(*self.variables) for y in self.unknowns}
        f = substitute(self._of(of), calls)
        if n := self._symbol_in(nodes):
            line = results.line_of(self._system, self._step(spacing, n))
            return OpenDifference(f, self.variables, [line.items]).xreplace({N: n})
        return DividedDifference(f, self.variables, list(self._sample(nodes, None, spacing).axes.values()))

    @guarded
    def divided_difference(
        self,
        nodes: object,
        values: object = None,
        *,
        of: object = None,
        spacing: object = None,
        max_size: int = MAX_SIZE,
    ) -> Expr:
        """The closed form of [x_0,…,x_n]y, which holds at distinct, close and equal nodes alike.

        This is the coefficient of xⁿ in the polynomial that interpolates y at the nodes, written in the x_i and the
        y_i = y(x_i). `nodes` is an order n, for the symbols x0…xn, or a list. `values` are the y_i, by default the
        symbols y0…yn. `of` is an expression in x and y to take in place of y.

        >>> ImplicitFunction("x^2 + y^2 = 1").divided_difference(["-3/5", 0, "3/5"], ["4/5", 1, "4/5"])
        -5/9

        A `Symbol` for the order gives the formula for any order: that of `expansion`, or that of the explicit function
        if g is linear in y. With `spacing` h, an order stands for x_k = x_0 + kh.

        A symbolic result holds where its pivots [i;ij]g are not zero. It grows exponentially with the order, and past
        `max_size` nodes in its tree it is refused with a `LimitError`, in favour of `steps`. A point (x_i, y_i) that
        is off the curve or singular raises `PointError`, as do a repeated node with g_y = 0 and two values at one node.
        The wrong number of values raises `ImplicitDDError`.
        """
        if n := self._symbol_in(nodes):
            return self._for_any_order("closed", n, values, spacing, of)
        return recurrence.closed_form(self._system, self._sample(nodes, values, spacing), self._of(of), max_size)

    @guarded
    def expansion(
        self, n: object, values: object = None, *, spacing: object = None, max_order: int = MAX_EXPANSION_ORDER
    ) -> Expr:
        """The Main Theorem (15): [x_0,…,x_n]y = Σ_π Π {v_0…v_r}g, with one `Bracket` for each face v_0…v_r of π.

        The sum is over the partitions π of the polygon 0…n, less those with a bracket that vanishes for this g.
        `doit` opens the brackets. Order 1 gives (6), and order 0 gives y_0.

        >>> ImplicitFunction("x^2 + y^2 = 1").expansion(3)
        {012}g*{023}g + {013}g*{123}g

        `n` is an order or a list of nodes, `values` are the y_i, and with `spacing` h an order stands for
        x_k = x_0 + kh. A `Symbol` for `n` gives the theorem for any order, with the brackets of this g:

        >>> ImplicitFunction("x = h(y)").expansion(sp.Symbol("n")).subs("n", 2)
        -[y0,y1,y2]h/([y0,y1]h*[y0,y2]h*[y1,y2]h)

        There are about 5.83^n partitions, so an order above `max_order` raises `LimitError`. A point (x_i, y_i) that
        is off the curve or singular raises `PointError`, and a system of equations `ImplicitDDError`.
        """
        if order := self._symbol_in(n):
            return self._for_any_order("expansion", order, values, spacing)
        return Theorem(self._system, self._sample(n, values, spacing), max_order).expansion()

    @guarded
    def recursion(
        self,
        n: object,
        values: object = None,
        *,
        brackets: bool = True,
        spacing: object = None,
        max_order: int = MAX_EXPANSION_ORDER,
    ) -> Expr:
        """The right side of (7'), or without `brackets` of (7): [x_0,…,x_n]y from the lower orders.

        (7') sums over 0 = i_0 < … < i_k = n with k ≥ 2. A term is {i_0…i_k}g times [x_i,…,x_j]y for each step from i
        to j ≥ i + 2. (7) is the same sum in the divided differences of g.

        >>> ImplicitFunction("x^2 + y^2 = 1").recursion(3)
        {013}g*[x1,x2,x3]y + {023}g*[x0,x1,x2]y

        `n` is an order or a list of nodes, `values` are the y_i, and with `spacing` h an order stands for
        x_k = x_0 + kh. A `Symbol` for `n` gives the recursion for any order: for a polynomial g a rule for any
        i < j, and otherwise (7').

        An order above `max_order` raises `LimitError`. A point (x_i, y_i) that is off the curve or singular raises
        `PointError`. Several equations or variables raise `ImplicitDDError`.
        """
        if order := self._symbol_in(n):
            return self._for_any_order("recursion", order, values, spacing)
        theorem = Theorem(self._system, self._sample(n, values, spacing), max_order)
        return theorem.recursion() if brackets else theorem.open_recursion()

    @guarded
    def steps(
        self, n: object, values: object = None, *, of: object = None, spacing: object = None, max_size: int = MAX_SIZE
    ) -> Steps:
        """The closed form of [x_0,…,x_n]y as pairs (name, expression), of which the last is the result.

        Each expression may use the names before it, and y0_2 is [x_0,x_1,x_2]y. `n` is an order or a list of nodes,
        `values` are the y_i, and `of` is an expression in x and y to take in place of y. With `spacing` h, an order
        stands for x_k = x_0 + kh.

        >>> ImplicitFunction("x^2 + y^2 = 1").steps(2)
        y0_1 = -(x0 + x1)/(y0 + y1)
        y1_2 = -(x1 + x2)/(y1 + y2)
        y0_2 = -(y0_1*y1_2 + 1)/(y0 + y2)

        They take O(n³) operations for an algebraic equation, and O(n⁴) for others. More than `max_size` nodes in
        their trees raise `LimitError`. A point (x_i, y_i) that is off the curve or singular raises `PointError`.
        """
        return make_steps(self._system, self._sample(n, values, spacing), self._of(of), max_size)

    @guarded
    def derivative(
        self,
        order: object = 1,
        *,
        reduce: bool = False,
        of: object = None,
        at: object = None,
        short: bool = False,
        digits: int = 15,
        max_size: int = MAX_SIZE,
    ) -> Expr:
        """The derivative dⁿy/dxⁿ along the curve, in x and y, or its value `at` a point (x, y).

        >>> circle = ImplicitFunction("x^2 + y^2 = 1")
        >>> circle.derivative(2), circle.derivative(2, reduce=True), circle.derivative(2, at=(0, 1))
        (-(x**2 + y**2)/y**3, -1/y**3, -1)

        `order` is n, and `of` is an expression in x and y to take in place of y. `reduce` shortens the result with
        g = 0. For a general g, `short` gives the form with fewer terms: that of `derivative_steps`, in one
        expression.

        If the point's y is a decimal near a simple root, the value is a decimal with `digits` right digits.

        A point that is off the curve, singular or has a vertical tangent raises `PointError`. An order above 1,000,
        or a result with more than `max_size` nodes in its tree, raises `LimitError`. `short` raises `ImplicitDDError`
        with `at` or `of`, with a particular g, and below order 2.
        """
        orders = self._orders(order)
        if short:
            if at is not None or of is not None:
                raise ImplicitDDError("the short form is a formula for y itself; it takes neither at nor of")
            return self._as_given(general.inlined(self.derivative_steps(order, max_size=max_size)))
        if at is not None:
            point, bits = self._point(at, digits)
            return series.derivative_at(self._system, orders, point, self._of(of), max_size, bits)
        return self._as_given(
            derivatives.derivative(self._system, orders, self._of(of), reduce=reduce, max_size=max_size)
        )

    @guarded
    def derivative_steps(self, order: object, *, max_size: int = MAX_SIZE) -> Steps:
        """The short form of y⁽ⁿ⁾ for a general g, where n is `order`, after the sums D_ij that it is written in.

        With g_ij for the partial derivatives of g,

            D_ij = Σ_k (-1)^k C(i, k) g_(i-k,j+k) g_10^k g_01^(i-k),
            y⁽ⁿ⁾ = Σ (-1)^m n! (m-1)! / g_01^(n+m) · Π (D_ij / (i! j!))^e_ij / e_ij!,

        over the e_ij ≥ 0 with i + j ≥ 2, m = Σ e_ij, Σ i·e_ij = n and Σ j·e_ij = m - 1.

        >>> x, y = sp.symbols("x y")
        >>> ImplicitFunction(sp.Function("g")(x, y)).derivative_steps(2)
        D2_0 = g_20*g_01**2 - 2*g_11*g_10*g_01 + g_02*g_10**2
        y_xx = -D2_0/g_01**3

        Any equation but a general g(x, y), or an order below 2, raises `ImplicitDDError`. A result with more than
        about `max_size` nodes in its tree raises `LimitError`.
        """
        return general.short_form(self._system, sum(self._orders(order)), max_size)

    @guarded
    def series(self, order: int, at: object, *, of: object = None, digits: int = 15, max_size: int = MAX_SIZE) -> Expr:
        """The Taylor series Σ y⁽ᵏ⁾(a) (x - a)ᵏ / k! over k < `order`, with its O term.

        `at` is the point (a, y(a)), which picks the branch. `of` is an expression in x and y to take in place of y.

        >>> ImplicitFunction("y exp(y) = x").series(4, at=(0, 0))
        x - x**2 + 3*x**3/2 + O(x**4)

        At a point of the curve the coefficients are exact. If its y is only a decimal near a simple root, they are
        decimals with `digits` right digits:

        >>> ImplicitFunction("y + cos y = x").series(2, at=(0, -0.739), digits=8)
        -0.73908513 + 0.59751005*x + O(x**2)

        Any other point off the curve raises `PointError`, and so does one that is singular or has a vertical tangent,
        for which there is `branches`. `LimitError` is raised past order 20,000, past degree 1,000 unless the series
        is in one variable and over the fractions, and for more work than `max_size` allows.
        """
        length, (point, bits) = checked_order(order, MAX_SERIES_ORDER), self._point(at, digits)
        return series.series(self._system, length, point, self._of(of), max_size, bits)

    @guarded
    def branches(self, order: int, at: object, *, digits: int = 15, max_size: int = MAX_SIZE) -> Branches:
        """Every branch through the point `at` = (x0, y0), or over (x0,), as a Puiseux series up to O((x - x0)^`order`).

        >>> ImplicitFunction("x^3 + y^3 = 3xy").branches(3, at=(0, 0))
        y1 = x**2/3 + O(x**3)
        y2 = sqrt(3)*sqrt(x) - x**2/6 + O(x**3)
        y3 = -sqrt(3)*sqrt(x) - x**2/6 + O(x**3)
        >>> ImplicitFunction("y = x - atan(1/y)").branches(5, at=("oo",))[0]
        x - 1/x - 2/(3*x**3) + O(x**(-5), (x, oo))

        The result is a list of exact expressions, with the real branches first. Its `conditions` are what the
        parameters must meet, and its `plot()` draws the curve. Either coordinate may be infinite, and at an infinite
        x0 the powers are of 1/x. `digits` is for a rough y0, as in `series`.

        `PointError` is raised if there is no branch, and `ImplicitDDError` for several equations or variables and
        where a branch may need logarithms or exponentials. An order above 2,000 raises `LimitError`, as does more
        work than `max_size` allows.
        """
        length, bits = checked_order(order, MAX_BRANCH_ORDER), bits_for(digits)
        if len(self._system.coordinates) > 2:
            raise ImplicitDDError("branches are for one equation in one variable")
        point = place_in(self._system, at, self._reader)
        return branches(self._system, length, point, max_size, bits if is_rough(self._system, at, point) else None)

    @guarded
    def enclosure(
        self,
        nodes: object,
        *,
        through: object = None,
        digits: int = 15,
        of: object = None,
        parameters: Parameters = None,
    ) -> Enclosure:
        """The number [x_0,…,x_n]y with its error bound: the true value is within `radius` of `midpoint`.

        `nodes` are numbers, and the point `through` picks the branch. `of` is an expression in x and y to take in
        place of y, and `parameters` is a dict of values by name. The result's `value` is what `evaluate` gives,
        rounded to `digits`, and `certified` is false if the bound rests on a function that Arb lacks.

        >>> slope = ImplicitFunction("x^2 + y^2 = 1").enclosure([0, "0.6"], through=(0, 1), digits=5)
        >>> slope.value, slope.radius < 1e-5, slope.certified
        (-0.33333, True, True)

        The errors are those of `evaluate`: `PointError` if the branch does not reach a node, and `ImplicitDDError`
        for a symbol without a value. There is no `AccuracyWarning`; its text is the result's `caveat`.
        """
        bits, axes = bits_for(digits), self._numbers(nodes)
        branch, f = self._branch(through, of, parameters)
        return branch.divided_difference(axes, f, bits)

    @guarded
    def evaluate(
        self,
        nodes: object,
        *,
        through: object = None,
        digits: int = 15,
        of: object = None,
        parameters: Parameters = None,
    ) -> Expr:
        """The number [x_0,…,x_n]y on the branch through a point, with all its `digits` right.

        >>> ImplicitFunction("x^2 + y^2 = 1").evaluate(["0.6", "0.6"], through=(0, 1), digits=20)
        -0.75000000000000000000
        >>> ImplicitFunction("x^2 + y^2 = r^2").evaluate([0, 3], through=(0, 5), parameters={"r": 5})
        -0.333333333333333

        `nodes` may be close, repeated, unsorted or complex. Text is exact, and a float is its binary value. `through`
        is a point (x, y), whose y may be rough; an equation that is linear in y needs none. `of` is an expression in
        x and y to take in place of y, and `parameters` is a dict of values by name.

        A turning point before a node, a pole, a singular point or a start with no root near it is a `PointError`.
        A symbol or function without a value raises `ImplicitDDError`, and more than 100,000 digits `LimitError`. A
        result that cannot be told from zero is 0, with an `AccuracyWarning` that gives the bound.
        """
        return self.enclosure(nodes, through=through, digits=digits, of=of, parameters=parameters).number()

    @guarded
    def table(
        self,
        nodes: object,
        *,
        through: object = None,
        digits: int = 15,
        of: object = None,
        parameters: Parameters = None,
    ) -> DifferenceTable:
        """All [x_i…x_j]y as numbers: `table[i, j]` is one of them, and `table.rows[k]` holds those of order k.

        `nodes` are numbers, the point `through` picks the branch, and each entry has `digits` right digits. `of` is
        an expression in x and y to take in place of y, and `parameters` is a dict of values by name.

        >>> table = ImplicitFunction("x^2 + y^2 = 1").table([0, "0.6", "0.8"], through=(0, 1), digits=3)
        >>> table[0, 2], table.rows[1]
        (-0.833, (-0.333, -1.00))

        A branch that does not reach a node raises `PointError`. Several variables, or a symbol without a value, raise
        `ImplicitDDError`. Entries that cannot be told from zero are 0, with one `AccuracyWarning`.
        """
        line, rows = self._table(nodes, through, digits, of, parameters, first_only=False)
        f = self._of(of)
        return DifferenceTable(
            tuple(line), tuple(map(tuple, rows)), f.name if f in self.unknowns else "f", self.variables[0]
        )

    @guarded
    def interpolant(
        self,
        nodes: object,
        *,
        through: object = None,
        digits: int = 15,
        of: object = None,
        parameters: Parameters = None,
    ) -> Expr:
        """The branch's interpolating polynomial in Newton's form, Σ [x_0,…,x_k]y · (x - x_0)…(x - x_(k-1)).

        `nodes` are numbers, and where they repeat the polynomial is Hermite's. The point `through` picks the branch,
        and each coefficient has `digits` right digits. `of` is an expression in x and y to take in place of y, and
        `parameters` is a dict of values by name.

        >>> ImplicitFunction("x^2 + y^2 = 1").interpolant([0, 0, 0], through=(0, 1), digits=3)
        1.0 - 0.5*x**2

        A branch that does not reach a node raises `PointError`. Several variables, or a symbol without a value, raise
        `ImplicitDDError`. Coefficients that cannot be told from zero are left out, with one `AccuracyWarning`.
        """
        line, rows = self._table(nodes, through, digits, of, parameters, first_only=True)
        return newton_polynomial(self.variables[0], line, [row[0] for row in rows])

    @guarded
    def lambdify(self, n: object, *, of: object = None, max_size: int = MAX_SIZE) -> Callable[..., Any]:
        """A NumPy function f(xs, ys, *parameters) that computes [x_0,…,x_n]y in doubles, for the order `n`.

        xs[i] and ys[i] are x_i and y_i, and may be arrays. `of` is an expression in x and y to take in place of y.

        >>> slope = ImplicitFunction("x^2 + y^2 = 1").lambdify(1)
        >>> print(slope([0.6, 0.6], [0.8, 0.8]).round(12))
        -0.75

        Each element of the result is within 1e-11, relatively, of the divided difference at the given nodes, or is
        nan with an `AccuracyWarning`. The y's only choose the roots, and are not read if y is explicit.

        An undefined function, or the lack of NumPy, raises `ImplicitDDError`; steps with more than `max_size` nodes
        in their trees raise `LimitError`. f itself raises `ImplicitDDError` for the wrong number of nodes, values or
        parameters.
        """
        from .programs.vectorised import numpy_function

        return numpy_function(self._program(n, of, max_size, is_printed=False))

    @guarded
    def code(
        self,
        n: object,
        language: str = "python",
        *,
        of: object = None,
        name: str = "divided_difference",
        estimate: bool = False,
        max_size: int = MAX_SIZE,
    ) -> str:
        """The source of a complete function `name`(xs, ys, parameters…) for [x_0,…,x_n]y, of the order `n`.

        `language` is "python", "c", "fortran" or "julia". `of` is an expression in x and y to take in place of y.
        With `estimate`, the function also gives its absolute error: as a second result in Python and Julia, and in a
        further argument in C and Fortran.

        >>> print(ImplicitFunction("x^2 + y^2 = 1").code(1, "c", name="slope"))
        #include <math.h>
        ...
        double slope(const double xs[], const double ys[])
        {
            ...
            const double y0_1 = -(x0 + x1)/(y0 + y1);
            ...
        }

        `ImplicitDDError` is raised for another language, a name that is reserved or no identifier, and a function
        that is undefined or has no routine in the language. Steps with more than `max_size` nodes in their trees
        raise `LimitError`.
        """
        from .programs.code import source

        return source(self._program(n, of, max_size, is_printed=True), language, name, estimate=estimate)

    def _program(self, n: object, of: object, max_size: int, *, is_printed: bool) -> Any:
        from .programs.program import Program

        sample, f = self._sample(dict(zip(self.variables, self._orders(n), strict=True)), None), self._of(of)
        return Program.made(self._system, sample, f, max_size, is_printed=is_printed)

    def _as_sides(self, equation: object) -> tuple[Expr, Expr]:
        if isinstance(equation, bool | sp.logic.boolalg.BooleanAtom):
            raise ImplicitDDError(f"the equation is just {equation}; write Eq(left, right) or text, since == compares")
        if isinstance(equation, sp.Rel) and not isinstance(equation, sp.Eq):
            raise ImplicitDDError(f"{equation} is not an equation")
        left, right = equation.args if isinstance(equation, sp.Eq) else (equation, 0)
        return self._in_symbols(left, "the equation"), self._in_symbols(right, "the equation")

    def _in_symbols(self, value: object, what: str) -> Expr:
        """An expression with y in place of y(x)."""
        expr = self._reader.expression(value, what, decimal=True)
        unknowns, calls = {y.name: y for y in self._unknowns}, {}
        for part in subexpressions(expr):
            if (jet := as_jet(part)) and jet.is_undefined and jet.function.__name__ in unknowns:
                if any(jet.orders) or set(jet.arguments) != set(self._variables):
                    raise ImplicitDDError(
                        f"{what} may hold {jet.function} only at {listed(self._variables)}, not as {part}"
                    )
                calls[part] = unknowns[jet.function.__name__]
        expr = substitute(expr, calls)
        symbols = symbols_in(expr, *self._unknowns, *self._variables)
        if len({symbol.name for symbol in symbols}) < len(symbols):
            raise ImplicitDDError(f"{what} has two different symbols of one name; check their assumptions")
        return expr

    def _as_given(self, expr: Expr) -> Expr:
        return substitute(expr, self._shown) if self._shown else expr

    def _of(self, of: object) -> Expr:
        if of is None and len(self.unknowns) > 1:
            raise ImplicitDDError(f"say which of {listed(self.unknowns)} is meant, with of= (--of)")
        return self.unknowns[0] if of is None else self._in_symbols(of, "of")

    def _orders(self, order: object) -> tuple[int, ...]:
        orders = tuple(checked_order(0 if n is None else n) for n in by_variable(order, self.variables, "the order"))
        checked_order(sum(orders))
        return orders

    def _symbol_in(self, nodes: object) -> Symbol | None:
        """The order, if it is a symbol."""
        (order, *others) = by_variable(nodes, self.variables, "the nodes")
        return order if isinstance(order, Symbol) and not others and len(self.unknowns) == 1 else None

    def _step(self, spacing: object, nodes: object) -> Expr | None:
        return step_of(spacing, self._reader, self.variables, by_variable(nodes, self.variables, "the nodes")[0])

    def _for_any_order(self, kind: results.Kind, n: Symbol, values: object, spacing: object, of: object = None) -> Expr:
        if values is not None or self._of(of) != self.unknowns[0]:
            raise ImplicitDDError("a formula for any order is for y itself, and takes neither values nor of")
        return results.of_implicit(self._system, n, kind, self._step(spacing, n))

    def _sample(self, nodes: object, values: object, spacing: object = None) -> Sample:
        axes = [order_or_nodes(item, self._reader) for item in by_variable(nodes, self.variables, "the nodes")]
        if (step := self._step(spacing, nodes)) is not None:
            axes = [results.line_of(self._system, step).up_to(order) for order in axes if isinstance(order, int)]
        if values is None:
            return make_sample(self._system, axes)
        last = tuple(item if isinstance(item, int) else len(item) - 1 for item in axes)
        return make_sample(self._system, axes, values_on_grid(values, self.unknowns, last, self._reader))

    def _point(self, at: object, digits: int) -> tuple[list[Expr], int | None]:
        """A point and, if it is rough, the bits that its results get."""
        point, bits = point_in(self._system, at, self._reader), bits_for(digits)
        return point, bits if is_rough(self._system, at, point) else None

    def _numbers(self, nodes: object) -> list[list[Expr]]:
        lists = by_variable(nodes, self.variables, "the nodes")
        return [self._reader.numbers(item, f"the nodes for {x}") for item, x in zip(lists, self.variables, strict=True)]

    def _branch(self, through: object, of: object, parameters: Parameters) -> tuple[Certifier, Expr]:
        f = self._of(of)
        names = sorted((symbols_in(f) | set(self.parameters)) - set(self._system.coordinates), key=str)
        values = values_of_parameters(parameters, names, self._reader)
        system = self._system.with_values(values)
        point = None if through is None else point_in(self._system, through, self._reader, numerical=True)
        return certifier_for(system, substitute(f, values), point)

    def _table(
        self, nodes: object, through: object, digits: int, of: object, parameters: Parameters, first_only: bool
    ) -> tuple[Sequence[Expr], list[list[Expr]]]:
        if len(self.variables) > 1:
            raise ImplicitDDError("tables and interpolants are for one variable; use evaluate")
        bits, (line,) = bits_for(digits), self._numbers(nodes)
        branch, f = self._branch(through, of, parameters)
        rows = branch.table(line, f, bits, first_only)
        values = iter(numbers([entry for row in rows for entry in row]))
        return line, [[next(values) for _ in row] for row in rows]

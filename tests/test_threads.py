"""Calls from several threads give the results of one, and leave the settings of the process as they were."""

import sys
from concurrent.futures import ThreadPoolExecutor

import flint
import mpmath as mp
import pytest

import implicit_dd as idd

LAMBERT = idd.ImplicitFunction("y e^y = x")
CALLS = [
    *(lambda n=n: LAMBERT.series(n, (0, 0)) for n in (5, 40, 90)),
    *(lambda d=d: LAMBERT.evaluate([1, 1, 2], through=(0, 0), digits=d) for d in (5, 200)),
    lambda: idd.DividedDifference("zeta(x)", "x", [2, 2, 3]).evalf(60),
    lambda: idd.divided_difference("max(x, sqrt(2)) + sqrt(x)", "x", ["pi", "pi"]),
    lambda: idd.parse("(" * 150 + "x" + ")" * 150),
    lambda: idd.verify(r"\sin 2x = 2 \sin x \cos x").status,
]


def settings():
    return flint.ctx.prec, flint.ctx.cap, mp.mp.prec, sys.getrecursionlimit(), sys.get_int_max_str_digits()


@pytest.fixture
def hasty_switching():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(interval)


def test_threads_agree_with_one(hasty_switching):
    before, expected = settings(), [call() for call in CALLS]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda call: call(), CALLS * 12)) == expected * 12
    assert settings() == before


def test_the_users_own_settings_change_nothing_and_stay():
    expected, cap = [call() for call in CALLS], flint.ctx.cap
    with flint.ctx.workprec(7), mp.workprec(9):
        flint.ctx.cap = 2
        try:
            before = settings()
            assert [call() for call in CALLS] == expected
            assert settings() == before
        finally:
            flint.ctx.cap = cap

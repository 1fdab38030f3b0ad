"""Each public docstring has an example, and names each parameter. The examples themselves run as doctests."""

import doctest
import inspect
import re

import pytest

import implicit_dd as idd


def members(cls):
    """The public methods and properties that the package, and not SymPy, gives a class."""
    return {
        f"{cls.__name__}.{name}": member
        for base in reversed(cls.__mro__)
        if base.__module__.startswith("implicit_dd.")
        for name, member in vars(base).items()
        if not name.startswith("_") and (inspect.isfunction(member) or isinstance(member, property))
    }


PUBLIC = {name: getattr(idd, name) for name in idd.__all__}
PUBLIC |= members(idd.ImplicitFunction) | members(idd.DividedDifference) | members(idd.Bracket)


def parameters_of(obj):
    """A class has those of its own constructor, and a property has none."""
    if inspect.isclass(obj):
        obj = vars(obj).get("__init__") or vars(obj).get("__new__")
    return set(inspect.signature(obj).parameters) - {"self", "cls"} if callable(obj) else set()


def test_methods_properties_and_constructors_are_found():
    assert parameters_of(PUBLIC["ImplicitFunction"]) == {"equation", "y", "x"}
    assert parameters_of(PUBLIC["ImplicitFunction.series"]) == {"order", "at", "of", "digits", "max_size"}
    assert parameters_of(PUBLIC["DividedDifference"]) == {"f", "x", "nodes"}
    assert parameters_of(PUBLIC["Bracket.free_symbols"]) == set()


@pytest.mark.parametrize("name", PUBLIC)
def test_the_docstring_has_an_example(name):
    assert doctest.DocTestParser().get_examples(PUBLIC[name].__doc__ or "")


@pytest.mark.parametrize("name", PUBLIC)
def test_the_docstring_names_each_parameter(name):
    """In backquotes, since `of`, `at` and `where` are also plain words."""
    named = set(re.findall(r"`(\w+)`", PUBLIC[name].__doc__ or ""))
    assert not parameters_of(PUBLIC[name]) - named

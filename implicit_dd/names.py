"""How symbols are named: a stem and its indices, as in x3 for x_3 and y0_2 for y_{0,2}."""

import re
from collections.abc import Collection, Iterable
from itertools import count

GREEK = (
    "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi pi rho "
    "varrho sigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
).split()

_INDEXED = re.compile(r"([^\W\d_]+)((?:\d+)?(?:_[^\W_]+)*)")


def indexed(stem: str, indices: Iterable[object]) -> str:
    """The name of `stem` with these subscripts.

    >>> indexed("x", [1]), indexed("y", [0, 2]), indexed("x1", [0]), indexed("x", ["a"])
    ('x1', 'y0_2', 'x1_0', 'x_a')
    """
    for index in map(str, indices):
        stem += index if index.isdigit() and stem.isalpha() else f"_{index}"
    return stem


def split_name(name: str) -> tuple[str, tuple[str, ...]]:
    """The stem and the subscripts of a name. A name of another shape is all stem."""
    match = _INDEXED.fullmatch(name)
    return (match[1], tuple(filter(None, match[2].split("_")))) if match else (name, ())


def natural(text: str) -> tuple[str | int, ...]:
    """A sort key that puts x2 before x10."""
    return tuple(int(part) if k % 2 else part for k, part in enumerate(re.split(r"([0-9]+)", text)))


def free_stem(wishes: Iterable[str], names: Collection[str]) -> str:
    """The first wish that gives none of `names` when indexed; failing that, a wish written several times."""
    wishes = list(wishes)
    candidates = (wish * times for times in count(1) for wish in wishes)
    return next(stem for stem in candidates if not any(is_indexed(name, stem) for name in names))


def is_indexed(name: str, stem: str) -> bool:
    """Whether `name` is `stem` with numbers for subscripts."""
    return re.fullmatch(re.escape(indexed(stem, [0])[:-1]) + r"\d+(_\d+)*", name) is not None

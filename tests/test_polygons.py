from itertools import combinations, islice

import pytest

import implicit_dd as idd

SCHROEDER = [1, 3, 11, 45, 197, 903, 4279, 20793, 103049]  # OEIS A001003


@pytest.mark.parametrize(("n", "count"), list(enumerate(SCHROEDER, start=2)))
def test_counts_are_the_published_ones(n, count):
    assert idd.count_partitions(n) == sum(idd.count_partitions(n, k) for k in range(n + 1)) == count
    if n < 9:
        assert len({frozenset(partition.faces) for partition in idd.partitions(n)}) == count


def test_counts_by_faces():  # OEIS A033282
    listed = [sum(len(partition.faces) == k for partition in idd.partitions(6)) for k in range(1, 6)]
    assert listed == [idd.count_partitions(6, k) for k in range(1, 6)] == [1, 14, 56, 84, 42]


def test_edges_do_not_cross_and_obey_euler():
    for partition in idd.partitions(6):
        assert len(partition.inner_edges) == len(partition.faces) - 1 == len(partition.edges) - 7
        assert not any(a < c < b < d for (a, b), (c, d) in combinations(partition.edges, 2))


def test_partitions_are_lazy():
    assert len(list(islice(idd.partitions(60), 5))) == 5


def test_the_leaves_of_the_recursion_tree_are_the_partitions():
    leaves = [frozenset(partition.faces) for partition in idd.recursion_tree(5).leaves()]
    assert len(leaves) == 45
    assert set(leaves) == {frozenset(partition.faces) for partition in idd.partitions(5)}
    assert len(list(idd.recursion_tree(4).children)) == 7  # the terms of (11)


@pytest.mark.parametrize("n", [0, -1, 2.5, "3", True])
def test_bad_orders(n):
    with pytest.raises(idd.ImplicitDDError, match="order"):
        idd.partitions(n)

"""A quick slice of the differential test, and proof that it can tell a wrong answer."""

from collections import Counter

import pytest

from .trials import KINDS, Outcome, answer_to, judge, trial_for

SEEDS_PER_SLICE = 3 * len(KINDS)


@pytest.mark.parametrize("first", range(0, 3 * SEEDS_PER_SLICE, SEEDS_PER_SLICE))
def test_no_answer_is_wrong(first):
    counts = Counter()
    for seed in range(first, first + SEEDS_PER_SLICE):
        trial = trial_for(seed)
        outcome, remark = judge(trial, answer_to(trial))
        assert outcome is not Outcome.WRONG, f"{seed}: {trial.description}: {remark}"
        counts[outcome] += 1
    assert counts[Outcome.RIGHT] > SEEDS_PER_SLICE / 2


@pytest.mark.parametrize("seed", range(7, 7 + len(KINDS)))
def test_an_answer_that_is_slightly_off_is_caught(seed):
    while judge(trial := trial_for(seed), answer := answer_to(trial))[0] is not Outcome.RIGHT:
        seed += len(KINDS)
    assert judge(trial, lambda: answer() * (1 + 1e-12) + 1e-12)[0] is Outcome.WRONG

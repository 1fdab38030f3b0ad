"""Run the differential test for as long as asked: python -m tests.differential --minutes 10

Each trial runs in a process of its own, so that a stall can be ended. A seed repeats its trial.
"""

import argparse
import multiprocessing
import random
import sys
import time
import traceback
from collections import Counter
from itertools import count

import implicit_dd as idd

from .trials import Outcome, answer_to, judge, trial_for

FAULTS = (Outcome.WRONG, Outcome.CRASH, Outcome.STALL)


def work(seed, pipe):
    trial = trial_for(seed)
    try:
        answer = answer_to(trial)
    except Exception:
        pipe.send((Outcome.CRASH, "".join(traceback.format_exc().splitlines(keepends=True)[-9:])))
        return
    pipe.send(None)
    pipe.send(judge(trial, answer))


def outcome_of(seed, patience):
    """The package and the oracle each get `patience` seconds."""
    ours, theirs = multiprocessing.Pipe()
    process = multiprocessing.Process(target=work, args=(seed, theirs))
    process.start()
    try:
        if not ours.poll(patience):
            return Outcome.STALL, ""
        return ours.recv() or (ours.recv() if ours.poll(patience) else (Outcome.UNCLEAR, ""))
    finally:
        process.kill()
        process.join()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=float("inf"))
    parser.add_argument("--trials", type=int, help="stop after so many; 1,000 if no time is given")
    parser.add_argument("--seed", type=int, default=random.randrange(10**9), help="that of the first trial")
    parser.add_argument("--patience", type=float, default=20, help="the seconds after which a call has stalled")
    parser.add_argument("--refusals", action="store_true", help="show each refusal of something that has a value")
    options = parser.parse_args()
    most = options.trials or (1000 if options.minutes == float("inf") else None)
    idd.ImplicitFunction("x^2 + sin(y) = 1").derivative(1)  # so that the trials need not import it all
    counts, deadline = Counter(), time.monotonic() + 60 * options.minutes
    for seed in count(options.seed):
        if counts.total() == most or time.monotonic() > deadline:
            break
        outcome, remark = outcome_of(seed, options.patience)
        counts[outcome] += 1
        if outcome in FAULTS or (options.refusals and outcome is Outcome.REFUSED):
            print(f"{outcome.name} {seed}: {trial_for(seed).description}\n    {remark}", flush=True)
    print(f"{counts.total()} trials from the seed {options.seed}")
    for outcome in Outcome:
        print(f"{counts[outcome]:8} {outcome.value}")
    return int(any(counts[fault] for fault in FAULTS))


if __name__ == "__main__":
    sys.exit(main())

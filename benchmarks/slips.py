"""How many slips `check` catches: one sign, index or factor is changed at random in each formula that holds.

    python benchmarks/slips.py [--seed N] MANUSCRIPT...

A changed formula that still holds is printed, so that one can see whether the change is harmless.
"""

import argparse
import re
import warnings
from collections import Counter
from copy import copy
from pathlib import Path
from random import Random

from implicit_dd.manuscripts.context import Context
from implicit_dd.manuscripts.outline import Formula, outline_of
from implicit_dd.manuscripts.reports import report_on
from implicit_dd.tex.manuscripts import read_manuscript

SECONDS = 20
HOLDS = ("proved", "confirmed")
ASIDE = re.compile(
    r"\\(?:label|tag|text\w*|mbox|begin|end|[hv]space)\s*\{[^{}]*\}(?:\{[lcr|]*\})?|,[\s&]*\\q?quad.*", re.DOTALL
)
SLIPS = {
    "sign": (re.compile(r"[-+]"), lambda old: "+" if old == "-" else "-"),
    "index": (re.compile(r"(?<=_)[\dijkmn]"), lambda old: str(int(old) + 1) if old.isdecimal() else f"{{{old}+1}}"),
    "factor": (re.compile(r"(?<![\d_^.,])(?<![_^]\{)(?<![-+a-z])[1-9]\d*(?![\d.,])"), lambda old: str(2 * int(old))),
}


def with_slip(text: str, random: Random) -> str | None:
    plain = ASIDE.sub(lambda match: " " * len(match[0]), text)
    kinds = [(places, change) for pattern, change in SLIPS.values() if (places := list(pattern.finditer(plain)))]
    if not kinds:
        return None
    places, change = random.choice(kinds)
    place = random.choice(places)
    return text[: place.start()] + change(place[0]) + text[place.end() :]


def status_with(text: str, formula: Formula, context: Context) -> str:
    """The formula itself is changed, since the context knows it by its identity."""
    original = formula.text
    object.__setattr__(formula, "text", text)
    report = report_on(formula, context, (), 0, SECONDS)
    object.__setattr__(formula, "text", original)
    return report.status if report else "skipped"


def counts_for(path: Path, random: Random) -> Counter[str]:
    outline = outline_of(read_manuscript(path.read_text(), str(path), is_markdown=path.suffix == ".md"))
    context, counts = Context(outline), Counter[str]()
    for formula in outline.formulas:
        before = copy(context)
        report = report_on(formula, context, (), 0, SECONDS)
        if report and report.status in HOLDS and (text := with_slip(formula.text, random)):
            status = status_with(text, formula, before)
            counts[status] += 1
            if status != "refuted":
                print(f"{formula.place}: {status}\n  {' '.join(formula.text.split())}\n  {' '.join(text.split())}")
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("manuscripts", nargs="+", type=Path)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    print(dict(sum((counts_for(path, Random(options.seed)) for path in options.manuscripts), Counter[str]())))


if __name__ == "__main__":
    main()

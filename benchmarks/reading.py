"""Reading and checking, beside release 0.1.0: python benchmarks/reading.py OTHER_PYTHON [MANUSCRIPT]

OTHER_PYTHON is an interpreter that has the other release installed. Each piece of work runs in a fresh process, and
the least processor time of three runs counts.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

REPEATS, TERMS = 3, 5_000
SUMS = {
    "k x^k": "{k}x^{{{k}}}",
    "a_k x^k": "a_{{{k}}} x^{{{k}}}",
    "x^k/k, in LaTeX": r"\frac{{x^{{{k}}}}}{{{k}}}",
    "sin(kx)": "sin({k}x)",
}
SECTION = r"""\section{Part K} Let $h = b - a$. Then
\[ f[a,b] = \frac{f(b) - f(a)}{h} \] and \[ (x + K)^2 = x^2 + 2 \cdot K x + K^2. \]
"""
PARSE = "idd.parse(open(sys.argv[1]).read())"
CHECK = "with suppress(SystemExit), redirect_stdout(io.StringIO()): main(['check', sys.argv[1]])"
PROGRAM = """
import io, sys, time
from contextlib import redirect_stdout, suppress
import implicit_dd as idd
from implicit_dd.cli import main
idd.verify("x + sin(y) = sin(y) + x"), idd.parse("x")
start = time.process_time()
{work}
print(time.process_time() - start)
"""


def seconds(python: str, work: str, file: Path) -> float:
    command = [python, "-I", "-c", PROGRAM.format(work=work), str(file)]
    return min(float(subprocess.run(command, capture_output=True, check=True).stdout) for _ in range(REPEATS))


def print_row(name: str, ours: float, beside: str, theirs: float) -> None:
    ratio = f"{theirs / ours:.1f}× faster" if theirs > ours else f"{ours / theirs:.1f}× the time"
    print(f"| {name} | {ours:.2f} s | {beside} | {theirs:.2f} s | {ratio} |", flush=True)


def main(other: str, *manuscripts: str) -> None:
    print("| Work | Ours | Beside | Theirs | Ratio |\n|---|---|---|---|---|")
    for file in map(Path, manuscripts):
        print_row(f"`check` on {file.name}", seconds(sys.executable, CHECK, file), "0.1.0", seconds(other, CHECK, file))
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "input.tex")
        for name, term in SUMS.items():
            file.write_text(" + ".join(term.format(k=k) for k in range(1, TERMS + 1)))
            ours, theirs = (seconds(python, PARSE, file) for python in (sys.executable, other))
            print_row(f"`parse`, {TERMS:,} terms {name}", ours, "0.1.0", theirs)
        times = []
        for count in (1_000, 100):
            file.write_text("".join(SECTION.replace("K", str(k + 2)) for k in range(count)))
            times.append(seconds(sys.executable, CHECK, file))
        print_row("`check`, 1,000 sections", times[0], "100 sections", times[1])


if __name__ == "__main__":
    main(*sys.argv[1:])

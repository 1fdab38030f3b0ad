"""Each slip is made in a textbook's formula, and the repair must give that formula back."""

import pytest

import implicit_dd as idd

SLIPS = [
    (r"f[a,b,c] = \frac{f[b,c] «+|-» f[a,b]}{c-a}", "with − before f[a,b]"),
    (r"\sum_{k=1}^n k^2 = \frac{n(n+1)(2n+1)}{«3|6»}", "with 6 for 3"),
    (r"\sum_{k=0}^{«n|n-1»} x^k = \frac{x^n-1}{x-1}", ""),
    (r"[x_0,x_1,x_2]x^3 = x_0 + x_«2|1» + x_2", ""),
    (r"f[x_0,\dots,x_n] = \frac{f^{(n)}(\xi)}{«n|n!»}", "with n! for n"),
    (r"f(x+h) = f(x) + hf'(x) + «|\frac{1}{2} »h^2f''(x) + O(h^3)", r"with the factor \frac{1}{2} before"),
    (r"f(x+h) = f(x) + hf'(x) «|+ »O(h^2)", "with + before O(h^2)"),
    (r"\frac{f(x+h)-f(x)}{h} = f'(x) + O(h^«2|1»)", "with 1 for 2"),
    (r"\binom{n}{k+1} = \frac{n«+|-»k}{k+1}\binom{n}{k}", "with − before k"),
    (r"[x_0,\dots,x_n]\frac{1}{x} = \frac{(«|-»1)^n}{x_0 \cdots x_n}", "with − before 1"),
    (r"f'(x) \approx «|\frac{1}{2} »\frac{f(x+h)-f(x-h)}{h}", r"with the factor \frac{1}{2} before"),
    (r"(x+1)^2 = x^2 + 2«\mathbf{x}|x» + 1", r"with x for \mathbf{x}"),
    (r"\sqrt{3} \approx «1.723|1.732»", "with 1.732 for 1.723"),
    (r"\begin{pmatrix}a&1\\0&a\end{pmatrix}^3 = \begin{pmatrix}a^3&«2|3»a^2\\0&a^3\end{pmatrix}", "with 3 for 2"),
]


def versions(text):
    before, _, rest = text.partition("«")
    change, _, after = rest.partition("»")
    return [before + part + after for part in change.split("|")]


@pytest.mark.parametrize(("text", "words"), SLIPS)
def test_a_repair_makes_the_formula_hold(text, words):
    wrong, right = versions(text)
    verdict = idd.verify(wrong)
    repair = verdict.repair
    assert verdict.status == "refuted"
    assert repair.formula == wrong[: repair.position] + repair.new + wrong[repair.position + len(repair.old) :]
    assert idd.verify(repair.formula)
    if words:
        assert repair.formula == right
        assert str(repair).startswith(f"it holds {words}")


@pytest.mark.parametrize("claim", [r"\sin x = x^2 + 7", "a = b", r"f[a,b] = a f(b)^2 + 5"])
def test_no_repair_is_made_up(claim):
    verdict = idd.verify(claim)
    assert (verdict.status, verdict.repair) == ("refuted", None)

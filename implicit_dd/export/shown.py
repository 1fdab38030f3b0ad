"""Results that print and, in Jupyter, display themselves."""

from .latex import latex
from .text import text


class Shown:
    """Prints as text, and displays as LaTeX."""

    def __repr__(self) -> str:
        return text(self)

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {latex(self)}$"

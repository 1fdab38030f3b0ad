"""Results that print and, in Jupyter, display themselves.

This is the one place where a lower layer reaches the printers, and it does so only when something is shown.
"""


class Formula:
    """Prints as text, and displays as LaTeX."""

    def __repr__(self) -> str:
        from .export.text import text

        return text(self)

    def _repr_latex_(self) -> str:
        from .export.latex import latex

        return rf"$\displaystyle {latex(self)}$"


class Picture:
    """Displays as a drawing."""

    def svg(self) -> str:
        """The picture as an SVG document."""
        from .export.pictures import picture

        return picture(self).svg()

    def tikz(self, standalone: bool = False) -> str:
        """The picture as a tikzpicture environment, or as a whole document with a page of its size."""
        from .export.pictures import picture

        return picture(self).tikz(standalone)

    def _repr_svg_(self) -> str:
        return self.svg()

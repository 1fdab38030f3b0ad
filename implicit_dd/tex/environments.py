"""The environments and commands that give a manuscript its shape."""

_NUMBERED = "equation align alignat flalign gather multline eqnarray IEEEeqnarray displaymath dmath xalignat empheq"

DISPLAYS = frozenset(name + star for name in _NUMBERED.split() for star in ("", "*"))
WITH_LAYOUT_ARGUMENT = frozenset(
    name + star for name in ("alignat", "xalignat", "IEEEeqnarray", "empheq") for star in ("", "*")
)
"""The displays that take the number or the kinds of their columns."""
TABLES = frozenset(["tabular"])
HEADINGS = frozenset(rf"\{name}" for name in ("part", "chapter", "section", "subsection", "subsubsection"))
SEQUELS = ("proof", "sol", "beweis", "preuve", "demo", "dimo", "prova", "resol", "answer")
"""How the names of the environments start that go on from the one before."""
REFERENCES = frozenset(
    rf"\{name}" for name in "label ref eqref cref Cref autoref cite citep citet index footnote includegraphics".split()
)
"""Their argument is no part of the sentence."""
COMMON_PACKAGES = frozenset(
    """algorithm algorithmic algorithmicx algpseudocode amsfonts amsmath amsrefs amssymb amsthm array babel biblatex bm
    booktabs caption cite cleveref color csquotes enumerate enumitem epsfig etoolbox fancyhdr float fontenc geometry
    graphics graphicx hyperref ifthen inputenc latexsym listings lmodern mathrsfs mathtools microtype multicol multirow
    natbib pgfplots setspace subcaption subfig subfigure subfiles tikz times url verbatim xcolor xparse
    xspace""".split()
)
"""Those that nobody keeps beside a manuscript."""

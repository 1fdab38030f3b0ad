"""A drawing of polygons and labels, which writes itself as SVG and as TikZ. Lengths are in points."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from xml.sax.saxutils import escape

Position = tuple[float, float]
"""Rightwards and downwards."""

FONT_SIZE = 8


@dataclass
class Drawing:
    width: float
    height: float
    shapes: list[tuple[Sequence[Position], bool]] = field(default_factory=list)
    """Corners, and whether the shape is shaded. Two corners make a line."""
    labels: list[tuple[Position, str, str, bool]] = field(default_factory=list)
    """A place, a text, the same in LaTeX, and whether it is centred on the place or starts there."""

    def svg(self) -> str:
        size = f'width="{self.width * 1.5:.0f}" height="{self.height * 1.5:.0f}"'
        lines = [
            f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {self.width:.0f} {self.height:.0f}">',
            '<rect width="100%" height="100%" fill="white"/>',
            '<g stroke="black" stroke-width="0.6" stroke-linejoin="round">',
        ]
        for corners, shaded in self.shapes:
            points = " ".join(f"{x:.1f},{y:.1f}" for x, y in corners)
            lines.append(f'<polygon points="{points}" fill="{"#ccc" if shaded else "none"}"/>')
        lines += ["</g>", f'<g font-family="serif" font-size="{FONT_SIZE}">']
        for (x, y), text, _, centred in self.labels:
            anchor = "middle" if centred else "start"
            lines.append(f'<text x="{x:.1f}" y="{y + FONT_SIZE / 3:.1f}" text-anchor="{anchor}">{escape(text)}</text>')
        return "\n".join([*lines, "</g>", "</svg>"])

    def tikz(self, standalone: bool) -> str:
        lines = [r"\begin{tikzpicture}[x=1pt, y=-1pt, line join=round, inner sep=0pt, font=\footnotesize]"]
        for corners, shaded in self.shapes:
            path = " -- ".join(f"({x:.1f},{y:.1f})" for x, y in corners) + " -- cycle" * (len(corners) > 2)
            lines.append(rf"  \draw{'[fill=black!20]' * shaded} {path};")
        for (x, y), _, latex, centred in self.labels:
            lines.append(rf"  \node{'[anchor=west]' * (not centred)} at ({x:.1f},{y:.1f}) {{${latex}$}};")
        lines.append(r"\end{tikzpicture}")
        if standalone:
            page = f"papersize={{{self.width + 40:.0f}pt,{self.height + 40:.0f}pt}},margin=10pt"
            preamble = [r"\documentclass{article}", r"\usepackage{tikz}", rf"\usepackage[{page}]{{geometry}}"]
            lines = [*preamble, r"\pagestyle{empty}", r"\begin{document}", r"\centering", *lines, r"\end{document}"]
        return "\n".join(lines)

"""The tokens of a Markdown file: those of its formulas, its headings, and its comments for this package."""

import re

from .lexer import COMMENT_FOR_US, PARAGRAPH, SPACE, Place, Token, tokens_of

_QUOTE_MARKS = re.compile(r"^(?: {0,3}>)+", re.MULTILINE)
_DISPLAY_INSIDE = re.compile(r"\\(?:begin|end)\{(?:equation|align|eqnarray|gather|multline)\*?\}")
"""MathJax allows one between the signs of another."""
_NOT_LATEX = re.compile(
    r"""^[ ]{0,3}(?P<math_fence>```+|~~~+)[ ]*\{?math\b\}?(?P<math>.*?)(?:^[ ]{0,3}(?P=math_fence)|\Z)
    |^[ ]{0,3}(?P<fence>```+|~~~+).*?(?:^[ ]{0,3}(?P=fence)|\Z)
    |``(?P<inline>[^`]{1,500})``|\$`(?P<quoted>[^`]{1,500})`\$
    |`[^`\n]+`
    |<!--.*?(?:-->|\Z)
    |(?P<display>\$\$.*?\$\$)
    |(?P<heading>^\#+[ ])
    |%[ ]*implicit-dd[^\n]*
    |(?<!\\)(?P<percent>%)""",
    re.VERBOSE | re.DOTALL | re.MULTILINE,
)


def markdown_tokens(source: str, file: str) -> list[Token]:
    """Code is left out, and a % starts a comment only inside a display."""
    source = _QUOTE_MARKS.sub("", source)
    tokens: list[Token] = []
    position, line = 0, 1
    for match in _NOT_LATEX.finditer(source):
        tokens += tokens_of(source[position : match.start()], file, first_line=line)
        line += source.count("\n", position, match.start())
        tokens += _piece(match, Place(file, line))
        position, line = match.end(), line + match[0].count("\n")
    return tokens + tokens_of(source[position:], file, first_line=line)


def _piece(match: re.Match[str], place: Place) -> list[Token]:
    if match["math"] is not None or match["display"]:
        body = match["display"][2:-2] if match["display"] else match["math"]
        body = _DISPLAY_INSIDE.sub(" ", body)
        inside = tokens_of(body, place.file, first_line=place.line)
        return [Token(r"\[", place), *inside, Token(r"\]", Place(place.file, place.line + body.count("\n")))]
    if inline := match["inline"] or match["quoted"]:  # as Documenter and GitHub write them
        return [Token(r"\(", place), *tokens_of(inline, place.file, first_line=place.line), Token(r"\)", place)]
    if match["heading"]:
        return [Token(r"\section", place)]
    if comment := COMMENT_FOR_US.match(match[0].partition("\n")[0]):
        return [Token(f"% implicit-dd: {comment['word']} {comment['rest']}", place)]
    return [Token(r"\%" if match["percent"] else PARAGRAPH if "\n" in match[0] else SPACE, place)]

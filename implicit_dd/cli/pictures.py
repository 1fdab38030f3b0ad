"""The subcommand partitions."""

import json
from itertools import islice
from typing import Annotated, Literal

from typer import Argument, Option

from .. import polygons
from ..combinatorics import count_partitions
from ..errors import ImplicitDDError, LimitError
from ..guard import guarded
from ..limits import MAX_EXPANSION_ORDER, checked_order
from ..polygons import Picture
from . import options as o


@guarded
def partitions(
    n: Annotated[int, Argument(metavar="N", help="The polygon has the vertices 0…N.")],
    count: Annotated[bool, Option("--count", help="Only count them.")] = False,
    faces: Annotated[int | None, Option(metavar="K", help="Only those with K faces.")] = None,
    index: Annotated[int | None, Option(metavar="K", help="Only the K-th, counting from 1.")] = None,
    tree: Annotated[bool, Option("--tree", help="The recursion tree.")] = False,
    sequence: Annotated[
        str | None, Option(metavar="LIST", help="The inner and outer faces of a sequence, as 0,1,3.")
    ] = None,
    format: Annotated[
        Literal["text", "latex", "json", "tikz", "svg"], Option("--format", help="A list, or a picture.")
    ] = "text",
    standalone: o.Standalone = False,
    max_order: Annotated[int, Option(metavar="N", help="The highest order to list.")] = MAX_EXPANSION_ORDER,
) -> None:
    """List, count or draw the partitions of a polygon."""
    if standalone and format != "tikz":
        raise ImplicitDDError("--standalone makes a document of a picture, so it needs --format tikz")
    if count:
        print(count_partitions(n, faces))
        return
    if sequence is None and n > max_order:
        raise LimitError(
            f"order {n} has too many partitions to list (the limit is order {max_order}); "
            "use --count, or raise --max-order"
        )
    if tree or sequence is not None:
        term = polygons.recursion_tree(n) if sequence is None else _faces_of(sequence, n)
        if format in ("latex", "json"):
            raise ImplicitDDError("--tree and --sequence come as text, tikz or svg")
        print(_drawn(term, format, standalone) if format != "text" else "\n".join(_outline(term, 0, tree)))
        return
    chosen = (p for p in polygons.partitions(n) if faces is None or len(p.faces) == faces)
    listed = list(
        chosen if index is None else islice(chosen, max(0, checked_order(index, 10**9, "--index") - 1), index)
    )
    if index is not None and not listed:
        raise ImplicitDDError(f"--index must be from 1 to {count_partitions(n, faces)}")
    if format in ("tikz", "svg"):
        print(_drawn(polygons.gallery(n, faces) if index is None else listed[0], format, standalone))
    elif format == "json":
        print(json.dumps([{"faces": p.faces, "edges": p.edges, "inner_edges": p.inner_edges} for p in listed]))
    elif format == "latex":
        from ..export.latex import latex

        print("\n".join(map(latex, listed)))
    else:
        print("\n".join(map(str, listed)))


def _faces_of(sequence: str, n: int) -> polygons.RecursionTree:
    parts = sequence.replace(",", " ").split()
    if not parts or not all(map(str.isdecimal, parts)) or int(parts[-1]) != n:
        raise ImplicitDDError(f"--sequence must be rising whole numbers from 0 to {n}, as 0,1,{n}")
    return polygons.inner_and_outer_faces([int(part) for part in parts])


def _outline(term: polygons.RecursionTree, depth: int, whole: bool) -> list[str]:
    below = [line for child in term.children for line in _outline(child, depth + 1, whole)] if whole else []
    return ["  " * depth + " ".join(term.factors), *below]


def _drawn(picture: Picture, format: str, standalone: bool) -> str:
    if format == "svg":
        return picture.svg()
    return picture.tikz(standalone)

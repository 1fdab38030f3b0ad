"""Text that is given to the constructor of a node.

This is the one place where a lower layer reaches the reader, and it does so only when it is handed text.
"""

from typing import Any


def has_text(*values: object) -> bool:
    """Whether any of the values is text, or a list that holds some."""
    return any(isinstance(v, str) or (isinstance(v, list | tuple) and has_text(*v)) for v in values)


def read_node(f: object, variables: object, points: object) -> tuple[Any, Any, Any]:
    """The function, its variables and its nodes or points, with all text in them read."""
    from .arguments import node_arguments

    return node_arguments(f, variables, points)

"""One of each public object, and a record of the public interface.

To store them for a new version of the formats, run this file with that release installed:

    python tests/released/objects.py tests/released/version-2
"""

import inspect
import json
import pickle
import sys
from pathlib import Path

import sympy as sp
import typer

import implicit_dd as idd
from implicit_dd.cli import app


def raised(call):
    try:
        call()
    except idd.ImplicitDDError as error:
        return error


def public_objects():
    x, y, a = sp.symbols("x y a")
    circle = idd.ImplicitFunction("x^2 + y^2 = 1")
    used = idd.ImplicitFunction("y - e sin y = x")
    used.derivative(2)
    return {
        "function": circle,
        "used function": used,
        "system": idd.ImplicitFunction(["x^2 + y = z", "x + yz = 1"], ["y", "z"]),
        "node": idd.DividedDifference(sp.log(x), x, [a, 2]),
        "bracket": idd.Bracket(x**2 + y**2 - 1, (x, y), indices=(0, 2, 4)),
        "expansion": circle.expansion(3),
        "steps": circle.steps(3),
        "series": circle.series(4, (0, 1)),
        "enclosure": circle.enclosure([0, "0.6"], through=(0, 1), digits=5),
        "table": circle.table([0, "0.6"], through=(0, 1), digits=5),
        "proof": idd.verify("f[a,b] = (f(b) - f(a))/(b - a)"),
        "refutation": idd.verify("x^2 = x x = x"),
        "partition": list(idd.partitions(3))[1],
        "gallery": idd.gallery(3),
        "tree": idd.recursion_tree(3),
        "parse error": raised(lambda: idd.parse("(x")),
        "point error": raised(lambda: circle.series(2, (0, 2))),
    }


def interface():
    """The parameters of each public function and method, and the options of each subcommand."""
    found = {}
    for name in idd.__all__:
        value = getattr(idd, name)
        members = vars(value).items() if inspect.isclass(value) else [("", value)]
        found[name] = []
        for member, function in members:
            if inspect.isfunction(function) and (member[:1] != "_" or member in ("__init__", "__new__")):
                parameters = inspect.signature(function).parameters.values()
                found[f"{name}.{member}".rstrip(".")] = [f"{p.name}:{p.kind.name}" for p in parameters]
    for name, command in typer.main.get_command(app).commands.items():
        found[f"implicit-dd {name}"] = [option for parameter in command.params for option in parameter.opts]
    return found


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir(exist_ok=True)
    (folder / "objects.pickle").write_bytes(pickle.dumps(public_objects()))
    lines = (f"{json.dumps(name)}: {json.dumps(parameters)}" for name, parameters in interface().items())
    (folder / "interface.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")

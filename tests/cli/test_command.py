import io
import json
import os
import signal
import subprocess
import sys

import pytest

import implicit_dd as idd

CIRCLE = "x^2 + y^2 = 1"
SYSTEM = ["x^2 + y = z", "x + yz = 1", "--y", "y,z"]


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["derive", CIRCLE, "--order", 1], "-(x0 + x1)/(y0 + y1)"),
        (["derive", "-t^2 = w^2 - 1", "--y", "w", "--x", "t", "--nodes", "a,b"], "-(a + b)/(w0 + w1)"),
        (["derive", CIRCLE, "--nodes", "-3/5,0,3/5", "--values", "4/5,1,4/5"], "-5/9"),
        (["derive", "g(x,y)", "--order", 3, "--expansion"], "{0123}g + {013}g*{123}g + {023}g*{012}g"),
        (["derive", "g(x,y)", "--order", 1, "--differences", "short"], "-[01;1]g/[0;01]g"),
        (["derive", CIRCLE, "--order", 1, "--steps"], "y0_1 = -(x0 + x1)/(y0 + y1)"),
        (["derive", "z = u^2 v", "--y", "z", "--x", "u,v", "--order", "1,1"], "u0 + u1"),
        (["derivative", CIRCLE, "--order", 3, "--reduce"], "-3*x/y**5"),
        (["derivative", CIRCLE, "--order", 2, "--at", "(0, 1)"], "-1"),
        (["derivative", "g(x,y)"], "-g_10/g_01"),
        (["derivative", *SYSTEM, "--of", "z"], "(2*x*z - 1)/(y + z)"),
        (["series", CIRCLE, "--at", "0,1", "--order", 4], "1 - x**2/2 + O(x**4)"),
        (["series", "x y = 1 + x", "--at", "-oo", "--order", 3, "--branches"], "y = 1 + 1/x + O(1/x**3)"),
        (["series", "y + cos y = x", "--at", "0,-0.739", "--order", 2, "--digits", 4], "-0.7391 + 0.5975*x + O(x**2)"),
        (["evaluate", CIRCLE, "--nodes", "0,0.6,0", "--through", "0,1", "--digits", 5], "-0.55556"),
        (["evaluate", "y = e x^2", "--nodes", "1 2", "--through", "0,0", "--set", "e=0.5", "--digits", 3], "1.50"),
        (
            [
                "evaluate",
                "z = u^2 v",
                "--y",
                "z",
                "--x",
                "u,v",
                "--nodes",
                "u=1,2",
                "--nodes",
                "v=3",
                "--through",
                "0,0,0",
                "--digits",
                2,
            ],
            "9.0",
        ),
        (
            ["evaluate", "y = x^2", "--nodes", "1,3", "--through", "0,0", "--interpolant", "--digits", 2],
            "1.0 + 4.0*(x - 1)",
        ),
        (["partitions", 3], "{0123}\n{013} {123}\n{023} {012}"),
        (["partitions", 14, "--count"], "71039373"),
        (["partitions", 3, "--sequence", "0,1,3"], "{013}g [123]y"),
    ],
)
def test_output(run, arguments, expected):
    assert run(*arguments) == (0, expected + "\n", "")


def test_the_formats_agree(run):
    expected = idd.ImplicitFunction(CIRCLE).divided_difference(3)
    plain, latex, record = (run("derive", CIRCLE, "--order", 3, "--format", f)[1] for f in ("text", "latex", "json"))
    record = json.loads(record)
    readings = [idd.parse(plain), idd.parse(latex).rhs, idd.parse(record["text"]), idd.parse(record["latex"])]
    assert all(idd.verify(reading - expected).status == "proved" for reading in readings)
    assert record["lhs"] == "[x0,x1,x2,x3]y"


def test_nodes_from_a_file_and_from_standard_input(run, tmp_path, monkeypatch):
    data = "x\r\n0\r\n0.6\r\n".encode("utf-16")
    (tmp_path / "nodes.csv").write_bytes(data)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    for source in (["--nodes-file", tmp_path / "nodes.csv"], []):
        assert run("evaluate", CIRCLE, "--through", "0,1", *source) == (0, "-0.333333333333333\n", "")


def test_a_zero_comes_with_a_note(run):
    status, output, errors = run("evaluate", CIRCLE, "--through", "0,1", "--nodes", "-0.3,0.3")
    assert (status, output) == (0, "0\n")
    assert errors.startswith("note: the result is zero to within")


@pytest.mark.parametrize(("claim", "status"), [("f[a,a] = f'(a)", 0), ("-1 = 1", 1), ("f[a,b", 2), ("a < b", 3)])
def test_exit_status_of_verify(run, claim, status):
    assert run("verify", claim)[0] == run("verify", claim, "--format", "json")[0] == status


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["derive", "x^2 + y^2 -", "--order", 1], "column 12"),
        (["derive", CIRCLE, "--order", -1], "negative"),
        (["derive", CIRCLE, "--order", "two"], "whole number"),
        (["derive", CIRCLE], "--order or --nodes"),
        (["derive", CIRCLE, "--order", 2, "--nodes", "a,b"], "needs 3 nodes"),
        (["derive", CIRCLE, "--order", 14, "--expansion"], "--steps"),
        (["derive", CIRCLE, "--order", 1, "--stesp"], "no such option"),
        (["derive", "y = 9^9^9", "--order", 1], "limit"),
        (["evaluate", CIRCLE, "--through", "0,1", "--nodes-file", "missing.txt"], "cannot read missing.txt"),
        (["evaluate", "y = e x", "--through", "0,0", "--nodes", "1"], "--set e="),
        (["partitions", -2], "negative"),
        (["partitions", 30], "--count"),
        (["partitions", 3, "--index", 4], "from 1 to 3"),
        (["partitions", 9, "--format", "svg"], "order 7"),
    ],
)
def test_bad_input_exits_with_2_and_its_cause(run, arguments, message):
    status, output, errors = run(*arguments)
    assert (status, output) == (2, "")
    assert errors.startswith("error: ")
    assert message in errors


def test_progress_shows_on_a_terminal_and_ctrl_c_ends_cleanly():
    ours, theirs = pytest.importorskip("pty").openpty()
    command = [sys.executable, "-m", "implicit_dd", "derive", CIRCLE, "--order", "110", "--steps"]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=theirs,
        env={**os.environ, "TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a job in the background ignores it
    ) as process:
        os.close(theirs)
        shown = b""
        while b"%" not in shown:
            shown += os.read(ours, 1000)
        process.send_signal(signal.SIGINT)
        assert process.communicate()[0] == b""
    os.close(ours)
    assert process.returncode == 130


def test_a_star_is_no_pattern_for_files_on_windows(monkeypatch):
    from implicit_dd import cli

    options = {}
    monkeypatch.setattr(cli, "app", lambda _, **given: options.update(given))
    cli.main([])
    assert options["windows_expand_args"] is False


def test_branches_as_json(run):
    record = json.loads(run("series", "y^2 = a x", "--at", 0, "--order", 1, "--branches", "--format", "json")[1])
    assert [branch["text"] for branch in record["branches"]] == ["sqrt(a)*sqrt(x) + O(x)", "-sqrt(a)*sqrt(x) + O(x)"]
    assert record["conditions"] == ["a != 0"]


@pytest.mark.parametrize("format", ["text", "latex", "json"])
def test_what_no_rule_opens_for_any_order_is_shown_as_it_is(run, format):
    status, output, errors = run("derive", "sin(x)", "--order", "n", "--format", format)
    assert (status, "sin" in output, "no rule opens" in errors) == (0, True, True)

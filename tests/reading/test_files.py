import pytest
import sympy as sp
from oracles import R

import implicit_dd as idd
from implicit_dd.decoding import decoded
from implicit_dd.reading.files import nodes_in

NODES = [R(1, 10), R(-1, 4), R(3, 1000)]


@pytest.mark.parametrize(
    "text",
    [
        "0.1\n-0.25\n3e-3\n",
        "0.1,-0.25,0.003",
        "0.1; -1/4; 3E-03;\r\n",
        " .1  −0.25\t0.003 ",
        "Stützstellen\r\nx\r\n\r\n0.1\r\n-0.25\r\n\r\n0.003\r\n",
        '"node"\n"0.1"\n"-0.25"\n"3.0D-3"\n',
        "x\n0,1\n-0,25\n0,003",
        "0,1;-0,25;3,0E-3",
        '"0,1"\n"-0,25"\n"0,003"',
        "# nodes\n[0.1, -0.25, 0.003]  # all",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_files_as_people_save_them(text, encoding):
    assert nodes_in(decoded(text.encode(encoding), "file"), "file") == NODES


def test_other_numbers_and_encodings():
    assert nodes_in(decoded("größe\n1\n2".encode("latin-1"), "file"), "file") == [1, 2]
    assert nodes_in("0,1,2", "file") == [0, 1, 2]
    assert nodes_in("pi/4\n1 + 2i", "file") == [sp.pi / 4, 1 + 2 * sp.I]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0,1\n0,2\n", "line 1: 0,1 is ambiguous.*decimal comma"),
        ("x\n1,250\n2,500", "line 2.*decimal comma"),
        ("1,000.5\n2", "grouped digits"),
        ("x,y\n0.1,0.9\n0.2,0.8\n", "2 columns"),
        ("0.1\noops\n0.3", "line 2: 'oops' is not a number"),
        ("x\n0.1\n(0.3)", "line 3.*ambiguous"),
        ("x\n#DIV/0!\n0.3", "line 2"),
        ("nan\n0.1", "line 1"),
        ("x\n\n", "no nodes"),
    ],
)
def test_what_is_ambiguous_is_refused(text, message):
    with pytest.raises(idd.ImplicitDDError, match=message):
        nodes_in(text, "file")


def test_a_column_and_a_decimal_mark_can_be_named():
    sheet = "Run 3\nno.,x,y\n1,0.1,5\n2,-0.25,6\n3,0.003,7\n"
    assert nodes_in(sheet, "file", "x") == nodes_in(sheet, "file", "2") == NODES
    assert nodes_in("0,1\n-0,25\n0,003", "file", mark=",") == NODES


def test_binary_files_are_refused():
    with pytest.raises(idd.ImplicitDDError, match="not a text file"):
        decoded(b"PK\x03\x04\x00 spreadsheet", "file")

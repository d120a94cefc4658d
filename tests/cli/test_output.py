"""A label stays text wherever it goes, and neither an input nor an answer is lost to an output path."""

import csv
import errno
import json
import os
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import pandas as pd
import pytest

import fixmax
from fixmax.cli.output import show
from fixmax.reporting import tables

LABELS = ["a\r=1+1", "b\x1b[2J", "c\ud800", "d\u202e", 'e"\r\n', "b\\x1b[2J"]


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ring = zip(LABELS, [*LABELS[1:], LABELS[0]], strict=True)
    graph = {
        "directed": False,
        "nodes": [{"id": label} for label in LABELS],
        "links": [{"source": first, "target": second} for first, second in ring],
    }
    Path("odd.json").write_text(json.dumps(graph))
    Path("ring.csv").write_text("source,target\n" + "".join(f"n{node},n{(node + 1) % 12}\n" for node in range(12)))


def column(path, name):
    with open(path, newline="", encoding="utf-8") as file:
        return [row[name] for row in csv.DictReader(file)]


@pytest.mark.parametrize("arguments", ["select -k 6 -r 2", "nodes -r 2", "info"])
def test_no_control_character_is_printed(command, arguments):
    result = command(*arguments.split(), "odd.json")
    assert (result.code, "a\\r=1+1" in result.out) == (0, True)
    assert (result.out + result.err).replace("\n", "").isprintable()


def test_nor_is_one_in_a_notice_or_an_error(command):
    Path("\x1b[2J").write_text("\n")
    for arguments in ["estimate", "ring.csv", "--seeds-file", "\x1b[2J", "-r", 2], ["info", "\x1b[2J"]:
        assert "\\x1b[2J" in command(*arguments).err


@pytest.mark.parametrize(
    ("arguments", "path"),
    [("nodes -r 2 -o a.csv", "a.csv"), ("compare -k 6 -r 2 --strategies degree -o .", "tables/seeds.csv")],
)
def test_a_label_is_one_cell_of_a_csv_file(command, arguments, path):
    assert command(*arguments.split(), "odd.json").code == 0
    assert sorted(column(path, "node")) == sorted(label.replace("\ud800", "\\ud800") for label in LABELS)


def test_a_formula_behind_white_space_is_guarded():
    tables.write_csv(pd.DataFrame({"node": ["\n=1", " @a", " a"]}), "a.csv")
    assert Path("a.csv").read_bytes() == b"node\n\"'\n=1\"\n' @a\n a\n"


def test_graphml_keeps_nodes_apart_whose_escapes_are_alike(command):
    command("nodes", "odd.json", "-r", 2, "-o", "a.graphml")
    graph = nx.read_graphml("a.graphml")
    assert nx.is_isomorphic(graph, nx.cycle_graph(6))
    assert graph.nodes[LABELS[0]]["label"] == LABELS[0]


def test_a_picture_shows_escapes(command):
    assert command("select", "odd.json", "-k", 6, "-r", 2, "--plot", "a.svg").code == 0
    assert {"a\\r=1+1", "c\\ud800"} <= set(ElementTree.parse("a.svg").getroot().itertext())


@pytest.mark.parametrize("typeset", [tables.markdown, tables.latex])
def test_a_label_is_one_line_of_a_typeset_table(typeset):
    odd, plain = (typeset(pd.DataFrame({"title": titles}, dtype=object)) for titles in (LABELS, list("abcdef")))
    assert len(odd.splitlines()) == len(plain.splitlines())
    assert odd.replace("\n", "").isprintable()


def test_rows_in_json_hold_no_infinity(capsys):
    show(True, [{"high": float("inf")}], "")
    assert capsys.readouterr().out == '[{"high": null}]\n'


@pytest.mark.parametrize(
    ("arguments", "path", "content"),
    [
        ("compare out/tables/seeds.csv -k 1 -r 2 -o out", "out/tables/seeds.csv", "a,b\nb,c\n"),
        ("compare out/figures/heuristics.png -k 1 -r 2 -o out/../out", "out/figures/heuristics.png", "a,b\nb,c\n"),
        ("time ring.csv --seeds-file s.svg -r 2 --plot s.svg", "s.svg", "n1\n"),
    ],
)
def test_an_input_is_never_overwritten(command, arguments, path, content):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(content)
    result = command(*arguments.split())
    assert (result.code, result.out, Path(path).read_text()) == (2, "", content)
    assert "would be lost" in result.err


@pytest.mark.parametrize("obstacle", ["folder", "read-only file", "link to nowhere"])
@pytest.mark.parametrize(
    ("arguments", "path"), [("compare -k 1 -o .", "figures/heuristics.png"), ("nodes -r 2 -o a.csv", "a.csv")]
)
def test_a_path_is_checked_before_the_work(command, monkeypatch, obstacle, arguments, path):
    Path(path).parent.mkdir(exist_ok=True)
    if obstacle == "folder":
        Path(path).mkdir()
    elif obstacle == "link to nowhere":
        Path(path).symlink_to("no/such/file")
    else:
        Path(path).touch(0o444)
        if os.access(path, os.W_OK):
            pytest.skip("this user may write to any file")
    for work in "compare", "node_probabilities":
        monkeypatch.setattr(fixmax, work, lambda *_, **__: pytest.fail("the work began"))
    result = command(*arguments.split(), "ring.csv")
    assert (result.code, f"Cannot write {path}" in result.err) == (2, True)


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("nodes -r 2 -o a.csv", [f"\nn{node} " for node in range(12)]),
        ("compare -k 1 -r 1 --strategies degree -o out", ["0.0833", "seeds (degree, r = 1): n"]),
        ("select -k 1 -r 1 --plot a.svg", ["fp = 0.0833333"]),
    ],
)
def test_the_whole_answer_is_printed_if_the_disk_fills_up(command, monkeypatch, arguments, expected):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", full)
    result = command(*arguments.split(), "ring.csv")
    assert (result.code, "No space left" in result.err) == (2, True)
    assert [part for part in expected if part not in result.out] == []

"""One graph in many layouts. Each is read rightly, or the message names an option, which is then followed."""

import json
import re
import shlex

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graphs import arcs_of

import fixmax

EDGES = [(1, 2, 3), (2, 3, 1), (1, 3, 2), (3, 4, 2), (4, 5, 4), (5, 6, 1), (4, 7, 5), (7, 6, 2), (2, 6, 1), (7, 1, 3)]
NAMES = dict(zip(range(1, 8), ["Kim", "Lu", "Max", "Noor", "Oz", "Pia", "Quin"], strict=True))
GRAPH = nx.Graph()
GRAPH.add_weighted_edges_from(EDGES)
MATRIX = nx.to_pandas_adjacency(nx.relabel_nodes(GRAPH, NAMES), list(NAMES.values()), dtype=int)
NUMBERED = nx.to_pandas_adjacency(GRAPH, dtype=int)


def with_totals(matrix):
    return matrix.assign(Gesamt=matrix.sum(axis=1))


def rows(pattern, top=""):
    """u and v are ids, a and b names, w the weight, i the row from 0 and j from 1, and t Unix time."""
    facts = (
        {"u": u, "v": v, "w": w, "a": NAMES[u], "b": NAMES[v], "i": i, "j": i + 1, "t": 1_700_000_000 + i // 2 * 20}
        for i, (u, v, w) in enumerate(EDGES)
    )
    return top + "".join(pattern.format(**row) + "\n" for row in facts)


def expected(name=str, weighted=False):
    return {(name(u), name(v)): w if weighted else 1 for u, v, w in GRAPH.to_directed().edges(data="weight")}


IDS, NAMED = expected(), expected(NAMES.get)
WEIGHTED_IDS, WEIGHTED_NAMES = expected(weighted=True), expected(NAMES.get, True)
FROM_ZERO = expected(lambda node: str(node - 1), True)
TUPLES = expected(lambda node: f"({node}, '{NAMES[node]}')", True)

CLEAR = {
    "counts": (rows("{u} {v}", "7 10\n"), IDS),
    "counts, edges first": (rows("{u} {v}", "10 7\n"), IDS),
    "counts of both directions": (rows("{u} {v}", "7 20\n"), IDS),
    "counts over weights": (rows("{u}\t{v}\t{w}", "7 10\n"), WEIGHTED_IDS),
    "counts in cells": (rows("{u},{v},{w}", "7,10,\n"), WEIGHTED_IDS),
    "counts over names": (rows("{a},{b}", "7,10\n"), NAMED),
    "counts with unlisted nodes": (rows("{u} {v}", "9 10\n"), IDS),
    "counts and a flag": (rows("{u} {v} {w}", "7 10 1\n"), WEIGHTED_IDS),
    "counts on two lines": (rows("{u} {v}", "7\n10\n"), IDS),
    "one count": (rows("{u} {v} {w}", "% remark\n7\n"), WEIGHTED_IDS),
    "sizes": (rows("{u} {v} {w}", "7 7 10\n"), WEIGHTED_IDS),
    "sizes over a pattern": (rows("{u} {v}", "7 7 10\n"), IDS),
    "pandas header": (rows("{a},{b},{w}", "0,1,2\n"), WEIGHTED_NAMES),
    "pandas header and index": (rows("{i},{u},{v},{w}", ",0,1,2\n"), WEIGHTED_IDS),
    "pandas index, own names": (rows("{i},{u},{v}", ",u,v\n"), IDS),
    "pandas index, twice": (rows("{i},{i},{u},{v},{w}", ",Unnamed: 0,u,v,weight\n"), WEIGHTED_IDS),
    "pandas index, filtered": (rows("{j}7,{u},{v}", "index,p,q\n"), IDS),
    "R header": (rows("{u} {v} {w}", "V1 V2 V3\n"), WEIGHTED_IDS),
    "R write.csv": (rows('"{j}",{u},{v},{w}', '"","V1","V2","V3"\n'), WEIGHTED_IDS),
    "R write.csv, read back": (rows("{j},{u},{v}", "X,V1,V2\n"), IDS),
    "R write.table": (rows('"{j}" {u} {v} {w}', '"from" "to" "weight"\n'), WEIGHTED_IDS),
    "R write.table, own names": (rows('"{j}"\t{u}\t{v}', '"ego"\t"alter"\n'), IDS),
    "R write.table, no quotes": (rows("{j} {a} {b}", "from to\n"), NAMED),
    "index before names": (rows("{i},{a},{b},{w}"), WEIGHTED_NAMES),
    "time before names": (rows("{t} {a} {b}"), NAMED),
    "date in front": (rows("2024-03-{j:02},{u},{v}"), IDS),
    "month in front": (rows("2024-{j:02},{u},{v}"), IDS),
    "spreadsheet date in front": (rows("{j:02}-Mar-24,{u},{v}"), IDS),
    "date in words in front": (rows("March {j}, 2024;{u};{v}"), IDS),
    "date and clock in front": (rows("2024-03-01 09:{j:02}:00 {u} {v}"), IDS),
    "named time in front": (rows("{j},{u},{v}", "step,p,q\n").replace("step", "timestamp"), IDS),
    "dates in the third column": (rows("{u},{v},2024-03-{j:02} 10:00"), IDS),
    "space, then tab": (rows("{a} {b}\t{w}"), WEIGHTED_NAMES),
    "tab, then space": (rows("{u}\t{v} {w}"), WEIGHTED_IDS),
    "tabs in some lines": (rows("{a}\t{b}\t{w}").replace("\t", " ", 5), WEIGHTED_NAMES),
    "tabs between labels with spaces": (rows("{a} X\t{b} X\t{w}"), expected(lambda n: f"{NAMES[n]} X", True)),
    "tuples": (rows("({u}, '{a}') ({v}, '{b}') {w}"), TUPLES),
    "tuples and commas": (rows("({u}, '{a}'),({v}, '{b}'),{w}"), TUPLES),
    "tuples and attributes": (rows("({u}, '{a}') ({v}, '{b}') {{'kind': 'x, y', 'weight': {w}}}"), TUPLES),
    "nested tuples": (rows("(({u}, 0), 1) (({v}, 0), 1)"), expected(lambda n: f"(({n}, 0), 1)")),
    "attributes and commas": (rows("{a},{b},{{'weight': {w}, 'n': 1}}").replace("'weight': 1, ", ""), WEIGHTED_NAMES),
    "KONECT, some weights": (rows("{u} {v} {w}", "% sym positive\n").replace(" 1\n", "\n"), WEIGHTED_IDS),
    "empty columns": (rows(",{a},,{b},{w}", ",ego,,alter,weight\n"), WEIGHTED_NAMES),
    "Network Repository": (rows("{u} {v} {w}", "% undirected weighted\n").replace(" 1\n", "\n"), WEIGHTED_IDS),
    "Graphs.jl": (rows("{u},{v}", "7,10,u,graph,2,Int64,simplegraph\n"), IDS),
    "Graphs.jl, weights": (rows("{u},{v},{w}", "7,10,u,g,1,Int64,Float64,simpleweightedgraph\n"), WEIGHTED_IDS),
    "Cytoscape": (rows("{i},pp,{a} (pp) {b},{w}", "SUID,interaction,name,weight\n"), WEIGHTED_NAMES),
    "rows in braces": (rows("{{{u}, {v}}},"), IDS),
    "rows in square brackets": (rows("[{u} {v} {w}]"), WEIGHTED_IDS),
    "rows as Python prints them": (rows("('{a}', '{b}', {w})"), WEIGHTED_NAMES),
    "rows that end in a semicolon": (rows("{u}, {v}, {w};"), WEIGHTED_IDS),
    "rows that end in a comma": (rows("{a} {b},"), NAMED),
    "double colons": (rows("{u}::{v}::{w}"), WEIGHTED_IDS),
    "double colons in labels": (rows("std::{a} std::{b}"), expected(lambda n: f"std::{NAMES[n]}")),
    "Fortran's exponent": (rows("{u} {v} 0.{w}D+01"), WEIGHTED_IDS),
    "matrix, labels last": (MATRIX.assign(who=MATRIX.index).to_csv(index=False), WEIGHTED_NAMES),
    "matrix, labels only last": (MATRIX.assign(who=MATRIX.index).to_csv(index=False, header=False), WEIGHTED_NAMES),
    "matrix, numbers as labels last": (NUMBERED.assign(id=NUMBERED.index)[::-1].to_csv(index=False), WEIGHTED_IDS),
    "matrix, empty cells": (MATRIX.replace(0, "").to_csv(), WEIGHTED_NAMES),
    "matrix, totals": (with_totals(with_totals(MATRIX).T).to_csv(), WEIGHTED_NAMES),
    "matrix, totals on the right": (with_totals(MATRIX).to_csv(), WEIGHTED_NAMES),
    "matrix, totals below": (with_totals(NUMBERED).T.to_csv(index_label="id"), WEIGHTED_IDS),
    "matrix, header in capitals": (MATRIX.rename(columns=str.upper).to_csv(), WEIGHTED_NAMES),
    "matrix, remarks beside": (MATRIX.assign(Remarks="seen").to_csv(), WEIGHTED_NAMES),
    "matrix, a spanning heading": (",to,,,,,,\nfrom" + MATRIX.to_csv(), WEIGHTED_NAMES),
    "matrix, percentages": ((MATRIX * 100).map("{}%".format).to_csv(), WEIGHTED_NAMES),
    "matrix, rounding below 0": (MATRIX.astype(float).replace(0, -2.2e-16).to_csv(), WEIGHTED_NAMES),
    "matrix": (MATRIX.to_csv(), WEIGHTED_NAMES),
    "matrix, columns in another order": (MATRIX.iloc[:, ::-1].to_csv(index_label="who"), WEIGHTED_NAMES),
    "matrix under a title": ("Who asks whom\n\n" + MATRIX.to_csv(sep="\t"), WEIGHTED_NAMES),
    "matrix with no corner": (MATRIX.to_csv(sep=" ", index_label=False), WEIGHTED_NAMES),
    "matrix as printed": (MATRIX.to_string(), WEIGHTED_NAMES),
    "matrix, labels above": (MATRIX.to_csv(index=False), WEIGHTED_NAMES),
    "matrix, labels in front": (MATRIX.to_csv(header=False), WEIGHTED_NAMES),
    "matrix, labels above and an index": (MATRIX.reset_index(drop=True).to_csv(), WEIGHTED_NAMES),
    "matrix, default labels": (pd.DataFrame(MATRIX.to_numpy()).to_csv(), FROM_ZERO),
    "matrix, default header": (pd.DataFrame(MATRIX.to_numpy()).to_csv(index=False), FROM_ZERO),
    "matrix, bare": (MATRIX.to_csv(header=False, index=False, sep=" "), FROM_ZERO),
    "matrix, floats": (MATRIX.astype(float).to_csv(header=False, index=False, sep=";", decimal=","), FROM_ZERO),
    "matrix under its size": ("7\n" + MATRIX.to_csv(header=False, index=False), FROM_ZERO),
    "matrix, closing separators": (MATRIX.to_csv().replace("\n", ",\n"), WEIGHTED_NAMES),
    "matrix of truth values": ((MATRIX > 0).to_csv(), NAMED),
}


@pytest.mark.parametrize("form", CLEAR)
def test_clear_evidence_is_followed(read, form):
    text, arcs = CLEAR[form]
    assert arcs_of(read(text)) == arcs


LOOPS = "1 1 0\n1 0 1\n0 1 1\n"
# The text, and the graph that its owner means.
UNCLEAR = {
    "time in front": (rows("{t} {u} {v}"), IDS),
    "milliseconds in front": (rows("{t}000,{u},{v},ward,ward"), IDS),
    "seconds in front": (rows("{j}00 {u} {v} 1A 1B"), IDS),
    "fractions in front": (rows("{i}.25 {u} {v}"), IDS),
    "index and time in front": (rows("{i} {t} {u} {v}"), IDS),
    "time under an unknown name": (rows("{t},{u},{v}", "when,p,q\n"), IDS),
    "index in front": (rows("{i},{u},{v},{w}"), WEIGHTED_IDS),
    "index from 1 in front": (rows("{j} {u} {v}"), IDS),
    "index that makes a tree": (rows("{i} {v} {u}").replace("0 2 1", "0 1 2"), IDS),
    "time in the third column": (rows("{a} {b} {t}"), NAMED),
    "years in the third column": (rows("{u},{v},199{w}"), IDS),
    "wrong counts": (rows("{u} {v}", "7 15\n"), IDS),
    "wrong counts over weights": (rows("{u} {v} {w}", "40 15\n"), WEIGHTED_IDS),
    "short header": (rows("{j} {u} {v}", "from to\n"), IDS),
    "short header, own names": (rows("{j},{u},{v}", "p,q\n"), IDS),
    "edge id in front": (rows("e{i},{u},{v}"), IDS),
    "mark in front": (rows("e {u} {v} {w}"), WEIGHTED_IDS),
    "relation between": (rows("{a} knows {b}"), NAMED),
    "numbered relation between": (rows("{u} 9 {v}"), IDS),
    "text in the third column": (rows("{a},{b},friend"), NAMED),
    "counts that are slightly off": (rows("{u} {v}", "8 11\n"), IDS),
    "neighbours by row": ("".join(" ".join(map(str, GRAPH[node])) + "\n" for node in NAMES), IDS),
    "adjacency list": ("\n".join(nx.generate_adjlist(GRAPH)), IDS),
    "adjacency list with colons": ("".join(f"{v} : {' '.join(map(str, GRAPH[v]))}\n" for v in GRAPH), IDS),
    "small matrix with loops": (LOOPS, {(str(v), str(u)): 1 for v, u in np.argwhere(np.loadtxt(LOOPS.split("\n")))}),
}
ADVICE = re.compile(r"--columns \w+,\w+|--format \w+|--header|--unweighted")


@pytest.mark.parametrize("form", UNCLEAR)
def test_the_first_advice_leads_to_the_right_graph(command, read, tmp_path, form):
    text, arcs = UNCLEAR[form]
    (path := tmp_path / "graph.txt").write_text(text)
    result = command("info", path)
    assert result.code == 2, result.err
    option, *value = shlex.split(ADVICE.search(result.err)[0])
    assert command("info", path, option, *value).code == 0
    options = {"weight": None} if option == "--unweighted" else {option[2:]: value[0] if value else True}
    assert arcs_of(read(text, **options)) == arcs


@pytest.mark.parametrize("text", ["0,1\n0,1\n0,2\n1,2\n", "0,1,2\n0,2,0.5\n0,3,1.5\n1,2,0.5\n"])
def test_a_first_row_that_is_an_odd_edge_and_a_default_header_is_refused(read, text):
    with pytest.raises(fixmax.InputError, match="--header or --no-header"):
        read(text)


def test_an_empty_first_column_is_no_corner_of_a_header(read):
    assert read(",0,1,2\n,1,2,5\n,2,3,1\n,3,0,4\n,0,2,1\n").edges == 5


@pytest.mark.parametrize("size", [4, 5, 30])
@pytest.mark.parametrize("zeros", [False, True])
@pytest.mark.parametrize("labels", ["none", "numbers in front", "names in front", "R"])
def test_a_directed_matrix_with_loops_never_passes_for_edges_in_silence(read, caplog, size, zeros, labels):
    cells = np.random.default_rng(size).integers(1, 5, (size, size))
    if zeros:
        cells *= np.eye(size, dtype=int) + np.roll(np.eye(size, dtype=int), 1, axis=1)
    names = [f"n{i}" if labels == "names in front" else str(i + (labels != "none")) for i in range(size)]
    frame = pd.DataFrame(cells, names, [f"V{i + 1}" for i in range(size)])
    text = frame.to_csv(header=labels == "R", index=labels != "none")
    arcs = {(names[v], names[u]): cells[v, u] for v, u in np.argwhere(cells)}
    try:
        found, message = arcs_of(read(text)), caplog.text
    except fixmax.InputError as error:
        found, message = None, caplog.text + str(error)
    assert found == arcs or "--format matrix" in message
    assert arcs_of(read(text, format="matrix")) == arcs


PLAIN = {
    "weighted triangle": "a b 3\nb c 1\nc a 2\n",
    "sorted path": "".join(f"{node},{node + 1}\n" for node in range(8)),
    "sorted weighted path": "".join(f"{node} {node + 1} {node % 3 + 1}\n" for node in range(1, 9)),
    "user, item, rating": "1 101 5\n1 102 3\n2 101 4\n3 102 1\n3 103 2\n4 103 5\n",
    "named users, numbered items": "u1,1,5\nu1,2,3\nu2,1,4\nu3,2,1\nu3,3,2\nu4,3,5\n",
    "ratings like the items": "11 1 5\n11 2 2\n12 1 4\n13 2 1\n13 3 2\n14 3 3\n",
    "weights in the billions": rows("{u} {v} {w}000000000"),
    "ids like times": rows("160000000{u} 160000000{v} {w}"),
    "star": "0 1 2\n0 2 1\n0 3 1\n0 4 3\n",
}


@pytest.mark.parametrize("form", PLAIN)
def test_a_plain_edge_list_stays_one_and_needs_no_notice(read, caplog, form):
    edges = [re.split("[ ,]", line) for line in PLAIN[form].splitlines()]
    arcs = {pair: float(w[0]) if w else 1 for u, v, *w in edges for pair in ((u, v), (v, u))}
    assert arcs_of(read(PLAIN[form], directed=False)) == arcs
    assert caplog.text == ""


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (MATRIX.to_csv().replace("Max,2,1,0,", "Max,2,1,"), "Line 4 is shorter than the matrix"),
        (MATRIX.replace(5, -5).to_csv(), "Line 5, column 8 of the matrix holds '-5'"),
        (MATRIX.rename(columns={"Oz": "Os"}).to_csv(), "different nodes. Line 6 is that of 'Oz'"),
        (MATRIX.iloc[:5].to_csv(), "'Pia', which has no row"),
        (",2,3,4\n1,0,1,1\n2,1,0,1\n3,1,1,0\n", "different nodes"),
        (MATRIX.iloc[:4].to_csv(header=False, index=False), "make no square"),
        ("\n".join(nx.generate_adjlist(GRAPH)), "adjacency list"),
        ("\n".join(nx.generate_adjlist(nx.relabel_nodes(GRAPH, NAMES).to_directed())), "adjacency list"),
        ("\n".join(nx.generate_adjlist(nx.cycle_graph(6).to_directed())), "adjacency list"),
        ("a: b c\nb: a\nc: a\n", "adjacency list"),
        ("New York Boston\nBoston New York\nNew York Austin\n", "put quotes"),
        ("id,name,age\n1,Kim,30\n2,Lu,41\n3,Max,30\n", "table of nodes"),
        (pd.DataFrame(EDGES).T.to_csv(header=False, index=False), "transposed"),
        ("from Kim Lu Kim Max Oz\nto Lu Max Max Oz Pia\n", "transposed"),
        ("name,interaction\na (pp) b,pp\nb to c,pp\n", "Line 3: write the name 'b to c'"),
    ],
)
def test_what_is_no_edge_list_is_refused_by_its_cause(read, text, cause):
    with pytest.raises(fixmax.InputError, match=cause):
        read(text)


def test_a_matrix_runs_from_row_to_column(read, caplog):
    assert arcs_of(read(",a,b\na,0,2\nb,3,1\n")) == {("a", "b"): 2, ("b", "a"): 3, ("b", "b"): 1}
    assert set(arcs_of(read(MATRIX.to_csv(), weight=None)).values()) == {1}
    triangle = MATRIX.where(np.triu(MATRIX) > 0, 0).to_csv()
    with pytest.raises(fixmax.InputError, match="use --undirected"):
        read(triangle)
    assert arcs_of(read(triangle, directed=False)) == WEIGHTED_NAMES


def test_the_options_overrule_the_evidence(read):
    assert read(rows("{u} {v}", "7 10\n"), header=False).n == 8
    assert read("from,to\nto,and\n", header=False).labels == ("from", "to", "and")
    assert read(rows("{u},{v}", "1,x\n"), header=True).n == 7
    assert read("0 1 1\n1 0 1\n1 1 0\n", format="edgelist").n == 2
    assert read("1 2 3\n2 3 1\n3 1 2\n", format="matrix").edges == 6
    text = rows("{w};{b};{t};{a}", "Survey\nCount;Asked;When;Asker\n")
    for columns in ("asker", "Asked"), "4,2", (4, 2):
        assert arcs_of(read(text, columns=columns, weight="count")) == WEIGHTED_NAMES
    assert arcs_of(read(rows("{w} {u} {v}"), columns=(2, 3), weight="1")) == WEIGHTED_IDS
    assert arcs_of(read(rows("{u} {v} {t} {w}", "V1 V2 V3 V4\n"), weight="V4")) == WEIGHTED_IDS
    assert read("a b\nb a\n", columns="2,1", directed=True).labels == ("b", "a")


def test_repeats_can_be_counted(read):
    contacts = "a b 5\nb a 9\nb c 2\na b 7\n"
    assert arcs_of(read(contacts, count_repeats=True)) == {("a", "b"): 3, ("b", "a"): 3, ("b", "c"): 1, ("c", "b"): 1}
    assert arcs_of(read(contacts, count_repeats=True, directed=True, largest_component=True)) == {
        ("a", "b"): 2,
        ("b", "a"): 1,
    }


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"columns": "1"}, "two different columns"),
        ({"columns": "2,2"}, "two different columns"),
        ({"columns": "0,1"}, "no column '0'.*from 1 to 3"),
        ({"columns": "p,z"}, "no column 'z'.*'p', 'q'"),
        ({"columns": "p,1"}, "one column twice"),
        ({"format": "table"}, "edgelist"),
        ({"format": "matrix"}, "no square matrix"),
        ({"sheet": "edges"}, "--sheet does not apply"),
        ({"labels": "name"}, "no attribute 'name'"),
        ({"header": 0}, "True, False or None"),
        ({"count_repeats": True, "weight": "w"}, "not both"),
    ],
)
def test_an_option_that_cannot_be_followed_is_refused(read, options, cause):
    with pytest.raises(fixmax.InputError, match=cause):
        read(rows("{u},{v},{w}", "p,q,weight\n"), **options)


def test_each_command_says_what_it_read(command, tmp_path):
    (path := tmp_path / "g.csv").write_text(rows("{t},{a},{b},{w}", "time,from,to,weight\n") + "0,Rex,Sam,1\n")
    line = (
        "Read an edge list: 7 nodes, 10 edges, undirected (it gives no direction: see --directed); "
        "ends: columns 'from' and 'to'; weights: column 'weight'; not used: 'time' (see --weight); "
        "--largest-component dropped 2 of 9 nodes.\n"
    )
    for arguments in "info", "estimate --seeds Lu -r 2", "select -k 1 -r 2", f"compare -k 1 -r 1 -o {tmp_path}":
        result = command(*arguments.split(), path, "--largest-component")
        assert (result.code, result.err.count(line)) == (0, 1), result.err
    assert "first edges:\n  'Kim' -- 'Lu', weight 3\n" in command("info", path).out
    first = json.loads(command("info", path, "--json", "--reverse", "--directed").out)["first_edges"]
    assert first[0] == {"source": "Lu", "target": "Kim", "weight": 3}


def test_names_are_offered_and_used_on_request(said):
    by_index = fixmax.load("ns:polblogs", largest_component=True)
    assert by_index.labels[0] == "0"
    named = fixmax.load("ns:polblogs", largest_component=True, labels=re.search(r"--labels (\w+)", said.text)[1])
    assert "dailykos.com" in named.labels
    assert (named.in_weights != by_index.in_weights).nnz == 0


def test_nodes_that_share_a_name_or_lack_one_stay_apart(said):
    graph = nx.path_graph(4)
    nx.set_node_attributes(graph, {0: "Kim", 1: "Kim", 2: "Lu"}, "name")
    assert fixmax.load(graph, labels="Name").labels == ("Kim (0)", "Kim (1)", "Lu", 3)
    assert "1 nodes have no 'Name', and keep their usual label; nodes that share" in said.text

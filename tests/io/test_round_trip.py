"""A random graph, written in each format and layout by another library, comes back as the same graph."""

import json

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
from graphs import arcs_of
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import fixmax


@st.composite
def graphs(draw):
    """On the nodes 0 to n - 1: a ring with chords, since the ends of a lone edge could be anything."""
    n, rng = draw(st.integers(6, 12)), np.random.default_rng(draw(st.integers(0, 10**6)))
    graph = nx.empty_graph(n, nx.DiGraph if draw(st.booleans()) else nx.Graph)
    nx.add_cycle(graph, rng.permutation(n).tolist())
    graph.add_edges_from(rng.permutation(n)[:2].tolist() for _ in range(draw(st.integers(0, 2 * n))))
    if draw(st.booleans()):
        for *_, attributes in graph.edges(data=True):
            attributes["weight"] = int(rng.integers(2, 400)) / 4
    return graph


def edges(graph):
    return nx.to_pandas_edgelist(graph)


def numbered(graph):
    return pd.DataFrame(edges(graph).to_numpy(object))


def as_r_writes(table, path):
    lines = [" ".join(f'"{name}"' for name in table)]
    lines += [" ".join([f'"{number}"', *map(str, row)]) for number, row in enumerate(table.to_numpy(object), 1)]
    path.write_text("\n".join(lines), "utf-8")


def under(top, separator=" "):
    return lambda graph, path: path.write_text(
        top.format(n=len(graph), m=len(graph.edges)) + edges(graph).to_csv(sep=separator, header=False, index=False),
        "utf-8",
    )


def mixed_spaces(graph, path):
    lines = edges(graph).to_csv(sep=" ", header=False, index=False).splitlines()
    path.write_text(
        "\n".join(line.replace(" ", " \t"[at % 2] * (1 + at % 3), 1) for at, line in enumerate(lines)), "utf-8"
    )


def behind(column, **options):
    return lambda graph, path: pd.concat(
        [pd.Series(column(len(graph.edges)), name="time"), edges(graph)], axis=1
    ).to_csv(path, index=False, **options)


def node_link(key):
    def write(graph, path):
        links = [{"source": u, "target": v, **data} for u, v, data in graph.edges(data=True)]
        path.write_text(json.dumps({"directed": graph.is_directed(), "nodes": [{"id": v} for v in graph], key: links}))

    return write


def sif(graph, path):
    path.write_text("".join("\t".join([u, "pp", *graph[u]]) + "\n" for u in graph), "utf-8")


def matrix(graph):
    return nx.to_pandas_adjacency(graph)


NAMES = (str, lambda node: f"Zoë_{node}")
FROM_ONE = (lambda node: str(node + 1),)
# The file's name, how it is written, the labels that it can hold, and the options that it needs.
FORMS = {
    "header.csv": (lambda g, path: edges(g).to_csv(path, index=False), NAMES, {}),
    "index.csv": (lambda g, path: edges(g).to_csv(path), NAMES, {}),
    "decimal-commas.csv": (lambda g, path: edges(g).to_csv(path, sep=";", decimal=",", index=False), NAMES, {}),
    "default-header.csv": (lambda g, path: numbered(g).to_csv(path, index=False), NAMES[1:], {}),
    "default-header-ids.csv": (lambda g, path: numbered(g).to_csv(path, index=False), NAMES, {"header": True}),
    "default-header-index.tsv": (lambda g, path: numbered(g).to_csv(path, sep="\t"), NAMES, {}),
    "bare-index.csv": (lambda g, path: edges(g).to_csv(path, header=False), NAMES, {"columns": "2,3"}),
    "r.txt": (lambda g, path: as_r_writes(edges(g), path), NAMES, {}),
    "bare.txt": (under(""), NAMES, {}),
    "title.txt": (under("Who copies whom, and why\n", "\t"), NAMES, {}),
    "counts.txt": (under("{n} {m}\n"), NAMES, {}),
    "sizes.txt": (under("{n} {n} {m}\n"), FROM_ONE, {}),
    "mixed-spaces.txt": (mixed_spaces, NAMES, {}),
    "times.csv": (behind(lambda m: 1_700_000_000 + 20 * np.arange(m)), NAMES, {}),
    "bare-times.csv": (behind(lambda m: 20 * np.arange(m), header=False), NAMES, {"columns": (2, 3)}),
    "bare-dates.csv": (behind(lambda m: pd.date_range("2024-01-01", periods=m), header=False), NAMES, {}),
    "attributes.edgelist": (nx.write_edgelist, (*NAMES, lambda node: str(divmod(node, 3))), {}),
    "matrix.csv": (lambda g, path: matrix(g).to_csv(path), NAMES, {}),
    "matrix-header.csv": (lambda g, path: matrix(g).to_csv(path, index=False), NAMES, {}),
    "matrix-bare.txt": (lambda g, path: np.savetxt(path, matrix(g)), NAMES[:1], {}),
    "edges.xlsx": (lambda g, path: edges(g).to_excel(path, startrow=2, startcol=1), NAMES, {}),
    "matrix.xlsx": (lambda g, path: matrix(g).to_excel(path), NAMES, {}),
    "graph.graphml": (nx.write_graphml, NAMES, {}),
    "graph.gexf": (nx.write_gexf, NAMES, {}),
    "graph.gml": (nx.write_gml, NAMES, {}),
    "graph.net": (nx.write_pajek, NAMES, {}),
    "graph.mtx": (lambda g, path: scipy.io.mmwrite(path, sparse.coo_matrix(matrix(g).to_numpy())), FROM_ONE, {}),
    "links.json": (node_link("links"), NAMES, {}),
    "edges.json": (node_link("edges"), NAMES, {}),
    "graph.sif": (sif, NAMES, {"weight": None}),
    "igraph.graphml": (
        lambda g, path: igraph.Graph.from_networkx(g, vertex_attr_hashable="name").write_graphml(str(path)),
        NAMES,
        {"labels": "name"},
    ),
}


def arcs_in(graph, weighted=True):
    return {(u, v): w if weighted else 1 for u, v, w in graph.to_directed().edges(data="weight", default=1)}


@pytest.mark.parametrize("form", FORMS)
@given(graphs(), st.data())
def test_a_file(tmp_path_factory, form, graph, data):
    write, namings, options = FORMS[form]
    graph = nx.relabel_nodes(graph, data.draw(st.sampled_from(namings)))
    write(graph, path := tmp_path_factory.mktemp("graph") / form)
    network = fixmax.load(path, directed=graph.is_directed() or None, **options)
    assert arcs_of(network) == arcs_in(graph, "weight" not in options)


@given(graphs(), st.sampled_from([nx.write_graph6, nx.write_sparse6]))
def test_graph6(tmp_path_factory, graph, write):
    write(graph := nx.Graph(graph), path := tmp_path_factory.mktemp("graph") / "graph.g6")
    assert arcs_of(fixmax.load(path)) == arcs_in(nx.relabel_nodes(graph, str), weighted=False)


@given(graphs(), st.sampled_from([edges, numbered, matrix, igraph.Graph.from_networkx, nx.to_scipy_sparse_array]))
def test_an_object(graph, convert):
    assert arcs_of(fixmax.load(convert(graph), directed=graph.is_directed() or None)) == arcs_in(graph)

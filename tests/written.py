"""Write a small file and see how it is read. The graph need not be connected."""

from fixmax.io.loading import read_graph
from fixmax.io.parts.options import GraphOptions
from fixmax.io.summary import describe
from fixmax.notices import inform


def write(folder, content, name="graph"):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / name


def arcs_read(graph, **options):
    """{(source, target): weight}, by label."""
    parsed = read_graph(graph, GraphOptions(**options))
    edges = parsed.edges
    inform(describe(parsed, edges.in_weights, GraphOptions(**options)))
    matrix = edges.in_weights.tocoo()
    return {(edges.labels[v], edges.labels[u]): w for u, v, w in zip(matrix.row, matrix.col, matrix.data, strict=True)}


def both_ways(arcs):
    return arcs | {(target, source): weight for (source, target), weight in arcs.items()}

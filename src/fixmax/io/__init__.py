"""Files, Netzschleuder entries and other libraries' graphs in; a Network out."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from fixmax.errors import DownloadError
from fixmax.io.builder import with_reverse_arcs
from fixmax.io.files import read_file
from fixmax.io.objects import edges_of
from fixmax.names import DEFAULT_WEIGHT
from fixmax.network import EdgeList, Network
from fixmax.notices import notify


def load(
    graph: Any,
    *,
    directed: bool | None = None,
    weight: str | None = DEFAULT_WEIGHT,
    reverse: bool = False,
    largest_component: bool = False,
) -> Network:
    """Read a graph. An edge from A to B lets B copy A.

    Parameters
    ----------
    graph
        A path, ``"ns:ENTRY[/NET]"``, a networkx or graph-tool graph, or an adjacency matrix whose entry
        [v, u] is the weight of the edge from v to u.
    directed
        False lets every edge work both ways. True reads one way those edges whose source does not say.
        By default the source decides, and an edge list that says nothing is undirected.
    weight
        The edge column or attribute that holds the weights, or None to ignore them. Only the default may be absent.
    reverse
        Turn every edge around.
    largest_component
        Keep only the largest strongly connected component.

    Raises
    ------
    InputError
        If the graph cannot be read, or is not strongly connected.
    DownloadError
        If a Netzschleuder entry cannot be obtained.

    Examples
    --------
    >>> import fixmax
    >>> fixmax.load("ns:celegansneural", weight="value", largest_component=True)
    Network(n=239, edges=1912, directed=True, weighted=True)
    """
    if isinstance(graph, Network) and (directed, weight, reverse) == (None, DEFAULT_WEIGHT, False):
        return graph
    return Network.from_edges(read_edges(graph, directed, weight, reverse), largest_component)


def read_edges(graph: Any, directed: bool | None, weight: str | None, reverse: bool) -> EdgeList:
    """The graph as it was given, which need not be connected."""
    if isinstance(graph, str) and graph.startswith("ns:"):
        edges = _read_entry(graph, directed, weight)
    elif isinstance(graph, str | os.PathLike):
        edges = read_file(Path(graph), directed, weight)
    else:
        edges = edges_of(graph, weight)
    if directed and not edges.directed:
        notify("The graph says that it is undirected, so each of its edges became two arcs.")
        edges = with_reverse_arcs(edges, np.arange(len(edges.sources)))
    elif directed is not None:
        edges = replace(edges, directed=bool(directed))
    return replace(edges, sources=edges.targets, targets=edges.sources) if reverse else edges


def _read_entry(spec: str, directed: bool | None, weight: str | None) -> EdgeList:
    from fixmax.io.netzschleuder import Client, Entry  # requests is slow to import

    client, entry = Client(), Entry.parse(spec)
    try:
        path = client.fetch(entry)
    except DownloadError as error:
        raise DownloadError(f"{spec}: {error}") from None
    return read_file(path, directed, weight, lambda: client.is_directed(entry))

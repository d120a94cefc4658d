"""The way from any kind of graph to a Network, and the options that act alike on all of them."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from fixmax.errors import DownloadError, InputError
from fixmax.io.building import network_from
from fixmax.io.demes import individuals_of
from fixmax.io.nodes.members import DemeGraph, deme_records
from fixmax.io.origins.files import read_file
from fixmax.io.origins.objects import read_object
from fixmax.io.parts.direction import check_unstated_direction
from fixmax.io.parts.labels import named
from fixmax.io.parts.options import GraphOptions
from fixmax.io.parts.parsed import Parsed, with_reverse_arcs
from fixmax.io.parts.remarks import gathering_remarks, remark
from fixmax.io.summary import describe
from fixmax.names import DEFAULT_WEIGHT
from fixmax.network import Network, connectivity
from fixmax.notices import inform


def load(
    graph: Any,
    *,
    directed: bool | None = None,
    weight: str | None = DEFAULT_WEIGHT,
    reverse: bool = False,
    largest_component: bool = False,
    columns: str | Sequence[str | int] | None = None,
    format: str | None = None,
    header: bool | None = None,
    labels: str | None = None,
    sheet: str | int | None = None,
    count_repeats: bool = False,
    undirected: bool = False,
    unweighted: bool = False,
    no_header: bool = False,
    sizes: Any = None,
    whole_graph: bool = False,
    no_reverse: bool = False,
    no_loops: bool = False,
) -> Network:
    """Read a graph. An edge from A to B lets B copy A, or in other words lets the offspring of A replace B.

    A line that says how it was read goes to the ``fixmax`` logger, at the level INFO.

    Parameters
    ----------
    graph
        A path, ``"ns:ENTRY[/NET]"``, a networkx, igraph or graph-tool graph, a pandas table of edges, or an
        adjacency matrix whose entry [v, u] is the weight of the edge from v to u.
    directed
        False lets every edge work both ways. True reads one way those edges whose source does not say.
        By default the source decides, and an edge list that says nothing is undirected. If its pairs have
        different weights in the two directions, or its nodes are demes, you must say which it is.
    weight
        The edge column or attribute that holds the weights, or None to ignore them. Only the default may be absent.
    reverse
        Turn every edge around.
    largest_component
        Keep only the largest strongly connected component.
    columns
        The two columns of a table that hold the source and the target, by name or by number from 1.
    format
        The file's format, such as ``"edgelist"`` or ``"matrix"``. By default its content decides.
    header
        Whether a table's first row is a header. By default its content decides.
    labels
        The node attribute by which to name the nodes.
    sheet
        The sheet of a workbook, by name or by number from 1.
    count_repeats
        Weigh each edge by how often it is listed, in place of any other weight.
    undirected, unweighted, no_header
        The command line's spellings of ``directed=False``, ``weight=None`` and ``header=False``.
    sizes : int, mapping, Series, attribute name or path, optional
        Make each node a *deme*, a well-mixed group of so many individuals. They are labelled ``"NODE:1"``, ``"NODE:2"``
        and so on. The weights are then the flows between the demes, and a loop is the reproduction within one.
    whole_graph
        Keep a graph that is not strongly connected. The questions of fixation then need it to have one *root*: a
        strongly connected component that no edge enters.
    no_reverse
        Keep the direction from the first column to the second, or from row to column, whatever the header calls them.
    no_loops
        Accept demes that have no loop, so that all their offspring migrate.

    Returns
    -------
    Network
        The graph, checked and ready for any other function.

    Raises
    ------
    InputError
        If the graph cannot be read, or some node cannot reach another and ``whole_graph`` is not set.
    DownloadError
        If a Netzschleuder entry cannot be obtained.

    See Also
    --------
    load_each : A file with many graphs.

    Examples
    --------
    >>> import fixmax
    >>> fixmax.load("ns:celegansneural", weight="value", largest_component=True)
    Network(n=239, edges=1912, directed=True, weighted=True)
    >>> fixmax.load("ns:polblogs", labels="label", largest_component=True).labels[0]
    '100monkeystyping.com'
    >>> import numpy as np
    >>> fixmax.load(np.array([[0.9, 0.1], [0.2, 0.8]]), sizes={0: 1, 1: 2}).labels
    ('0:1', '1:1', '1:2')
    """
    if undirected:
        _refuse_both("directed", "undirected", bool(directed))
        directed = False
    if unweighted:
        _refuse_both("weight", "unweighted", weight not in (None, DEFAULT_WEIGHT))
        weight = None
    if no_header:
        _refuse_both("header", "no_header", bool(header))
        header = False
    options = GraphOptions(
        directed, weight, reverse, largest_component, columns, format, header, labels, sheet, count_repeats, sizes
    )
    options = replace(options, whole_graph=whole_graph, no_reverse=no_reverse, no_loops=no_loops)
    if isinstance(graph, Network):
        is_connected = connectivity(graph).is_strong
        if not (is_connected or largest_component):  # it was kept whole once, and stays so
            options = replace(options, whole_graph=True)
        is_read_alike = replace(options, largest_component=False, whole_graph=False, no_loops=False) == GraphOptions()
        if is_read_alike and (is_connected or options.whole_graph):
            return graph if sizes is None else individuals_of(_as_demes(graph, options.whole_graph), options)
    return network_of(read_graph(graph, options), options, inform)


def _as_demes(network: Network, is_whole: bool) -> DemeGraph:
    """Take a network's nodes as demes. They keep their attributes, unless those belong to earlier demes."""
    records = None if deme_records(network) else network._records
    kind = (network.directed, network.weighted)
    return DemeGraph(network.in_weights, network.labels, *kind, records, is_whole, network._is_reversed)


def _refuse_both(argument: str, opposite: str, is_given: bool) -> None:
    if is_given:
        raise InputError(f"Give either {argument} or {opposite}, not both.")


def network_of(parsed: Parsed, options: GraphOptions, say: Callable[[str], None]) -> Network:
    """``say`` is told how the graph was read, even if it then turns out not to be connected."""
    matrix, labels = parsed.edges.in_use(options.largest_component)
    say(describe(parsed, matrix, options))
    return network_from(parsed, matrix, labels, options)


def read_graph(graph: Any, options: GraphOptions) -> Parsed:
    """The graph as it was given, which need not be connected, with every option applied but three.

    Those are ``largest_component``, ``whole_graph`` and ``sizes``.
    """
    with gathering_remarks() as remarks:
        if isinstance(graph, str) and graph.startswith("ns:"):
            parsed = _read_entry(graph, options)
        elif isinstance(graph, str | os.PathLike):
            parsed = read_file(Path(graph), options)
        else:
            parsed = read_object(graph, options)
        return replace(with_options(parsed, options), remarks=remarks)


def with_options(parsed: Parsed, options: GraphOptions) -> Parsed:
    edges = replace(parsed.edges, labels=named(parsed, options.labels))
    if not parsed.states_direction:
        if options.directed is None:
            check_unstated_direction(edges, has_demes=options.sizes is not None)
        edges = replace(edges, directed=bool(options.directed))
    elif options.directed and not edges.directed:
        remark("it says that it is undirected, so each edge became two arcs")
        edges = with_reverse_arcs(edges, np.arange(len(edges.sources)))
    elif options.directed is not None:
        edges = replace(edges, directed=bool(options.directed))
    if options.reverse:
        edges = replace(edges, sources=edges.targets, targets=edges.sources)
        parsed = replace(parsed, is_reversed=not parsed.is_reversed)
    if options.count_repeats:
        edges = replace(edges, weights=np.ones(len(edges.sources)))  # the weights of repeats add up
        parsed = replace(parsed, weight="how often each edge is listed")
    return replace(parsed, edges=edges)


def _read_entry(spec: str, options: GraphOptions) -> Parsed:
    from fixmax.io.origins.netzschleuder import Client, Entry  # requests is slow to import

    client, entry = Client(), Entry.parse(spec)
    try:
        path = client.fetch(entry)
    except DownloadError as error:
        raise DownloadError(f"{spec}: {error}") from None
    return read_file(path, options, lambda: client.is_directed(entry))

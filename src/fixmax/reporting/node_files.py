"""The files that ``-o`` writes for ``fixmax nodes`` and ``fixmax slope --by-node``."""

import io
import re
from collections.abc import Hashable, Sequence
from pathlib import Path

import networkx as nx
import pandas as pd

from fixmax.network import Network
from fixmax.reporting.tables import write_csv
from fixmax.reporting.wording import visible

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_nodes(network: Network, table: pd.DataFrame, path: Path) -> None:
    if path.suffix.lower() == ".csv":
        write_csv(table, path)
    else:
        xml = io.BytesIO()
        nx.write_graphml_xml(_annotated(network, table), xml, named_key_ids=True)
        path.write_bytes(xml.getvalue().replace(b"\r", b"&#13;"))  # a bare one would be read as a line feed


def _annotated(network: Network, table: pd.DataFrame) -> nx.Graph:
    """The graph as it was used. Gephi shows the attribute ``label``."""
    graph = nx.DiGraph() if network.directed else nx.Graph()
    names = _distinct_names(network.labels)
    columns = [column for column in ("fp", "slope", "low", "high") if column in table]
    values = dict(zip(table["node"], table[columns].to_dict("records"), strict=True))
    graph.add_nodes_from(
        (name, {"label": name, **values[label]}) for name, label in zip(names, network.labels, strict=True)
    )
    arcs = network.in_weights.tocoo()
    for target, source, weight in zip(arcs.row.tolist(), arcs.col.tolist(), arcs.data.tolist(), strict=True):
        graph.add_edge(names[source], names[target], **({"weight": weight} if network.weighted else {}))
    return graph


def _distinct_names(labels: Sequence[Hashable]) -> list[str]:
    """The labels as XML can hold them. Where an escape makes two alike, a mark keeps their nodes apart."""
    names = [_NOT_IN_XML.sub(lambda found: visible(found[0]), str(label)) for label in labels]
    taken = set()
    for node in sorted(range(len(names)), key=lambda node: names[node] != labels[node]):
        while names[node] in taken:
            names[node] += "'"
        taken.add(names[node])
    return names

"""The files that ``-o`` writes for ``fixmax nodes`` and ``fixmax slope --by-node``."""

import math
import re
from collections.abc import Hashable, Iterator, Sequence
from pathlib import Path
from xml.sax.saxutils import escape

import pandas as pd
from scipy import sparse

from fixmax.network import Network
from fixmax.reporting.tables import write_csv
from fixmax.reporting.wording import visible

_ESCAPED_TOO = {'"': "&quot;", "\r": "&#13;", "\n": "&#10;", "\t": "&#9;"}  # or an attribute would lose them
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_nodes(network: Network, table: pd.DataFrame, path: Path) -> None:
    if path.suffix.lower() == ".csv":
        write_csv(table, path)
    else:
        with path.open("w", encoding="utf-8", newline="\n") as file:
            file.writelines(_graphml(network, table))


def _graphml(network: Network, table: pd.DataFrame) -> Iterator[str]:
    """Yield the graph as it was used, a line at a time: libraries first build a tree of some kilobytes an edge.

    Gephi shows the attribute ``label``.
    """
    columns = [column for column in ("fp", "slope", "chance", "low", "high") if column in table]
    keys = [("label", "node", "string"), *((column, "node", "double") for column in columns)]
    yield '<?xml version="1.0" encoding="utf-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    for key, owner, kind in [*keys, ("weight", "edge", "double")] if network.weighted else keys:
        yield f'<key id="{key}" for="{owner}" attr.name="{key}" attr.type="{kind}"/>\n'
    yield f'<graph edgedefault="{"directed" if network.directed else "undirected"}">\n'

    names = [escape(name, _ESCAPED_TOO) for name in _distinct_names(network.labels)]
    values = dict(zip(table["node"], table[columns].to_numpy(float).tolist(), strict=True))
    for name, label in zip(names, network.labels, strict=True):
        known = (pair for pair in zip(columns, values[label], strict=True) if not math.isnan(pair[1]))
        data = "".join(f'<data key="{key}">{value}</data>' for key, value in [("label", name), *known])
        yield f'<node id="{name}">{data}</node>\n'

    arcs = sparse.csr_array(network.in_weights.T if network.directed else sparse.triu(network.in_weights))
    for source, name in enumerate(names):
        row = slice(arcs.indptr[source], arcs.indptr[source + 1])
        for target, weight in zip(arcs.indices[row].tolist(), arcs.data[row].tolist(), strict=True):
            data = f'<data key="weight">{weight}</data>' if network.weighted else ""
            yield f'<edge source="{name}" target="{names[target]}">{data}</edge>\n'
    yield "</graph>\n</graphml>\n"


def _distinct_names(labels: Sequence[Hashable]) -> list[str]:
    """The labels as XML can hold them. Where an escape makes two alike, a mark keeps their nodes apart."""
    names = [_NOT_IN_XML.sub(lambda found: visible(found[0]), str(label)) for label in labels]
    taken = set()
    for node in sorted(range(len(names)), key=lambda node: names[node] != labels[node]):
        while names[node] in taken:
            names[node] += "'"
        taken.add(names[node])
    return names

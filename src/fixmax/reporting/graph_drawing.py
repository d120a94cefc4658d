"""A graph as dots and lines."""

import numpy as np
import rustworkx
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from scipy import sparse

from fixmax.network import Network
from fixmax.reporting.style import literal

_MOST_NODES, _MOST_EDGES = 2000, 100_000  # past these, the layout is slow and the picture a blot
_LAYOUT_ROUNDS = 150
_MOST_NAMES, _LONGEST_NAME = 10, 24
_CORE = 0.9  # of the nodes keep their place; the rest are pulled in, or a few stragglers would shrink the picture


def can_be_drawn(network: Network) -> bool:
    return network.n <= _MOST_NODES and network.edges <= _MOST_EDGES


def draw_edges(axes: Axes, network: Network) -> np.ndarray:
    """Without direction or weight. Gives the nodes' places."""
    ends = np.column_stack(sparse.triu(network.in_weights + network.in_weights.T, 1).nonzero())
    places = _layout(network.n, ends)
    faintness = min(0.6, 15 / np.sqrt(len(ends)) / 2)
    axes.add_collection(LineCollection(list(places[ends]), colors="0.45", lw=0.5, alpha=faintness, zorder=1))
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()
    return places


def dot_area(network: Network) -> float:
    return float(np.clip(1800 / network.n, 5, 70))


def name_nodes(axes: Axes, network: Network, places: np.ndarray, nodes: np.ndarray) -> None:
    """The first few, in a column at the side, each with a line to its node."""
    nodes = nodes[:_MOST_NAMES]
    for row, node in enumerate(nodes[np.argsort(-places[nodes, 1], kind="stable")]):
        axes.annotate(
            short_name(network.labels[node]),
            tuple(places[node]),
            xytext=(1.0, 0.5 + 0.08 * ((len(nodes) - 1) / 2 - row)),
            textcoords="axes fraction",
            va="center",
            fontsize=7,
            arrowprops={"arrowstyle": "-", "lw": 0.7, "ls": ":", "color": "black", "relpos": (0, 0.5), "shrinkB": 3},
        )


def short_name(label: object) -> str:
    text = "".join(letter if letter.isprintable() else " " for letter in str(label))
    return literal(text if len(text) <= _LONGEST_NAME else text[: _LONGEST_NAME - 1] + "…")


def _layout(n: int, ends: np.ndarray) -> np.ndarray:
    graph = rustworkx.PyGraph()
    graph.add_nodes_from(range(n))
    graph.add_edges_from_no_data([(first, second) for first, second in ends.tolist()])
    found = rustworkx.spring_layout(graph, num_iter=_LAYOUT_ROUNDS, seed=0)
    places = np.array([found[node] for node in range(n)])
    places -= np.median(places, axis=0)
    radii = np.maximum(np.hypot(*places.T), 1e-12)
    edge = np.quantile(radii, _CORE)
    return places * (np.where(radii > edge, edge * (1 + np.log(radii / edge) / 3), radii) / radii)[:, None]

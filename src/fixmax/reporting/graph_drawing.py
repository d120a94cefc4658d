"""A graph as dots and lines."""

import unicodedata
from itertools import accumulate

import numpy as np
import rustworkx
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from scipy import sparse
from scipy.sparse import csgraph

from fixmax.names import BLUE, RED
from fixmax.network import Network
from fixmax.reporting.fonts import fit_fonts
from fixmax.reporting.style import literal
from fixmax.reporting.wording import visible

_MOST_NODES, _MOST_EDGES = 2000, 100_000  # past these, the layout is slow and the picture a blot
_LAYOUT_ROUNDS = 150
_MOST_NAMES, _LONGEST_NAME = 10, 24
_MOST_NUMBERS = 30  # more would hide the graph
_CORE = 0.9  # of the nodes keep their place; the rest are pulled in, or a few stragglers would shrink the picture
_PIECE_FILL = 0.85  # of its square, so that the pieces of a disconnected graph do not touch


def can_be_drawn(network: Network) -> bool:
    return network.n <= _MOST_NODES and network.edges <= _MOST_EDGES


def draw_edges(axes: Axes, network: Network) -> np.ndarray:
    """Without direction or weight. Gives the nodes' places."""
    ends = np.column_stack(sparse.triu(network.in_weights + network.in_weights.T, 1).nonzero())
    places = _layout_in_pieces(network, ends)
    faintness = min(0.6, 15 / np.sqrt(max(1, len(ends))) / 2)
    axes.add_collection(LineCollection(list(places[ends]), colors="0.45", lw=0.5, alpha=faintness, zorder=1))
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()
    return places


def dot_area(network: Network) -> float:
    return float(np.clip(1800 / network.n, 5, 70))


def mark_seeds(axes: Axes, network: Network, places: np.ndarray, seeds: np.ndarray, given: int = 0) -> None:
    """The first ones carry their place in the list, which is also their place on the curve beside.

    So many at the start were ``given``. They are blue squares, and the chosen ones red discs.
    """
    area = dot_area(network)
    axes.scatter(places[:, 0], places[:, 1], s=area, c="white", ec="0.4", lw=0.4, zorder=2)
    for rest, colour, marker in (seeds[_MOST_NUMBERS:given], BLUE, "s"), (seeds[max(given, _MOST_NUMBERS) :], RED, "o"):
        axes.scatter(
            places[rest, 0], places[rest, 1], s=1.5 * area + 8, c=colour, marker=marker, ec="black", lw=0.4, zorder=3
        )
    name_nodes(axes, network, places, seeds, numbered=True, given=given)
    for rank, seed in reversed(list(enumerate(seeds[:_MOST_NUMBERS]))):
        _number(axes, rank, tuple(places[seed]), "data", rank < given)


def name_nodes(
    axes: Axes, network: Network, places: np.ndarray, nodes: np.ndarray, numbered: bool = False, given: int = 0
) -> None:
    """The first few, in a column at the side, each with a line to its node."""
    nodes, names = nodes[:_MOST_NAMES], []
    line = {"arrowstyle": "-", "lw": 0.7, "ls": ":", "color": "black", "shrinkA": 0, "shrinkB": 3}
    for row, rank in enumerate(np.argsort(-places[nodes, 1], kind="stable")):
        spot = 1.05, 0.5 + 0.08 * ((len(nodes) - 1) / 2 - row)
        axes.annotate("", tuple(places[nodes[rank]]), spot, textcoords="axes fraction", arrowprops=line)
        name, gap = short_name(network.labels[nodes[rank]]), (9 if numbered else 3, 0)
        names.append(axes.annotate(name, spot, gap, "axes fraction", "offset points", va="center", fontsize=7))
        if numbered:
            _number(axes, rank, spot, "axes fraction", rank < given)
    fit_fonts(names)


def short_name(label: object) -> str:
    text = visible(label)
    widths = accumulate(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)
    fitting = sum(width <= _LONGEST_NAME for width in widths)
    return literal(text if fitting == len(text) else text[: fitting - 1] + "…")


def _number(axes: Axes, rank: int, place: tuple[float, float], coordinates: str, is_given: bool) -> None:
    axes.annotate(
        str(rank + 1),
        place,
        xycoords=coordinates,
        ha="center",
        va="center_baseline",
        color="white",
        fontsize=5.5,
        fontweight="bold",
        bbox={
            "boxstyle": f"{'square' if is_given else 'circle'},pad=0.3",
            "fc": BLUE if is_given else RED,
            "ec": "black",
            "lw": 0.4,
        },
        zorder=4,
    )


def _layout_in_pieces(network: Network, ends: np.ndarray) -> np.ndarray:
    """Place the nodes. Pieces that no edge joins would repel each other out of sight, so each is laid out alone.

    Each piece gets a square whose area is its number of nodes. The squares fill rows, the largest first.
    """
    count, piece_of = csgraph.connected_components(network.in_weights.copy(), directed=False)
    if count == 1:
        return _layout(network.n, ends)
    sizes = np.bincount(piece_of)
    has_main_piece = 2 * sizes.max() > network.n  # it gets a row to itself, and the rest go beneath
    row_width = np.sqrt(sizes.max()) if has_main_piece else np.sqrt(2 * network.n)
    places = np.zeros((network.n, 2))
    left = 0.0
    top = 0.0
    row_height = 0.0
    for piece in np.argsort(-sizes, kind="stable"):
        side = np.sqrt(sizes[piece])
        if left + side > row_width:
            left = 0.0
            top -= row_height
            row_height = 0.0
        nodes = np.flatnonzero(piece_of == piece)
        own_ends = np.searchsorted(nodes, ends[piece_of[ends[:, 0]] == piece])
        centre = np.array([left + side / 2, top - side / 2])
        places[nodes] = centre + _PIECE_FILL * side * _layout_in_unit_square(len(nodes), own_ends)
        left += side
        row_height = max(row_height, side)
    return places


def _layout_in_unit_square(n: int, ends: np.ndarray) -> np.ndarray:
    """Place a connected piece in a square of side 1 around the origin."""
    if n == 1:
        return np.zeros((1, 2))
    places = _layout(n, ends)
    middle = (places.min(axis=0) + places.max(axis=0)) / 2
    return (places - middle) / np.ptp(places, axis=0).max()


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

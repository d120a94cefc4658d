"""Every node's fixation probability or slope, on the graph and against its degree."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from fixmax.api import arguments
from fixmax.api.horizons import network_for
from fixmax.errors import InputError
from fixmax.names import BLUE, ORANGE
from fixmax.network import Network
from fixmax.reporting import graph_drawing as drawing
from fixmax.reporting.pictures.parts import LOG_RANGE, VAGUE, map_and_plot, require_columns
from fixmax.reporting.style import draw_ranges, print_style
from fixmax.selection.heuristics.centralities import rounded_order, scores

_MOST_VECTOR_DOTS = 3000  # more are stored as an image, within a PDF or an SVG too
_MOST_ERROR_BARS = 1000
_NAMED = 5  # the best nodes, whose names stand beside the graph
_ROUNDING = 1e-9  # values that differ by no more than this share are drawn as equal


def plot_nodes(graph: Any, table: pd.DataFrame) -> Figure:
    """Draw the graph coloured by each node's fixation probability or slope, beside that value against degree.

    A graph of over 2,000 nodes gets the second panel alone. A node whose value is unknown is white.

    Parameters
    ----------
    graph : Network, path or graph object
        Anything that :func:`load` takes.
    table : pandas.DataFrame
        From :func:`node_probabilities`, :func:`node_slopes`, or :func:`spread` with ``by_node``.

    Returns
    -------
    matplotlib.figure.Figure
        A notebook shows it, and its ``savefig`` writes it. It needs no display.

    Raises
    ------
    InputError
        If the table lacks a column, or does not fit the graph.

    See Also
    --------
    node_probabilities : Makes the table of fixation probabilities.
    node_slopes : Makes the table of slopes.

    Examples
    --------
    >>> import fixmax, networkx as nx
    >>> star = nx.star_graph(5)
    >>> figure = fixmax.plot_nodes(star, fixmax.node_probabilities(star, r=1.1))
    >>> figure.axes[0].get_title()
    'Each node as the only mutant'
    """
    columns = table.columns if isinstance(table, pd.DataFrame) else []
    kind = next((name for name in _KINDS if name in columns), "fp")
    maker, read = _KINDS[kind]
    require_columns(table, ("node", kind, "low", "high"), maker)
    network = network_for(graph, np.inf if kind == "chance" else None)
    nodes = arguments.seeds_in_order(network, list(table["node"]))
    if len(nodes) != len(table) or not len(nodes):
        raise InputError("The table must list some nodes, each of them once.")
    values = read(nodes, table)
    with print_style():
        figure, map_axes, axes = map_and_plot(network)
        if map_axes:
            _draw_on_graph(figure, map_axes, network, values)
        _draw_against_degree(axes, network, values)
    return figure


@dataclass(frozen=True)
class _Values:
    """What is drawn of each node, in the table's order."""

    name: str  # of the quantity
    title: str
    nodes: np.ndarray
    shown: np.ndarray  # the value where it is known, and otherwise its upper bound
    low: np.ndarray
    high: np.ndarray
    known: np.ndarray
    unseen: np.ndarray  # nothing is known of these, and their bound would get the colour of the best
    best_first: np.ndarray  # the nodes that may be named
    is_two_sided: bool = False  # 0 and 1 stand for the two types

    @property
    def is_logarithmic(self) -> bool:
        return not self.is_two_sided and self.shown.max() > LOG_RANGE * self.shown.min() > 0

    @property
    def are_equal(self) -> bool:
        return np.ptp(self.shown) <= _ROUNDING * self.shown.max()


def _probabilities(nodes: np.ndarray, table: pd.DataFrame) -> _Values:
    """Read a table of fixation probabilities, of which sampling may have left some vague."""
    fp, low, high = table[["fp", "low", "high"]].to_numpy(float).T
    known = (high <= VAGUE * low) & ~np.isnan(fp)
    shown = np.where(known, fp, high)
    falling = np.argsort(shown, kind="stable")[::-1]
    # A high upper bound does not make a node one of the best, so vague nodes follow in the table's order.
    best_first = np.r_[falling[known[falling]], np.flatnonzero(~known)]
    return _Values(
        name="fixation probability",
        title="Each node as the only mutant",
        nodes=nodes,
        shown=shown,
        low=low,
        high=high,
        known=known,
        unseen=np.isnan(fp) | (~known & (high == 1)),
        best_first=nodes[best_first],
    )


def _slopes(nodes: np.ndarray, table: pd.DataFrame) -> _Values:
    """Read a table of slopes. They are all solved, and one whose bounds hold 0 is drawn as 0 and never named."""
    slopes, low, high = table[["slope", "low", "high"]].to_numpy(float).T
    shown = np.where(low > 0, slopes, 0.0)
    falling = rounded_order(shown)
    known = np.ones(len(nodes), bool)
    return _Values(
        name="slope in the node's own bias",
        title="Where a slight bias helps most",
        nodes=nodes,
        shown=shown,
        low=low,
        high=high,
        known=known,
        unseen=~known,
        best_first=nodes[falling[shown[falling] > 0]],
    )


def _chances(nodes: np.ndarray, table: pd.DataFrame) -> _Values:
    """Read a table of the chances of being a mutant. They are drawn from 0 to 1, and no node is named."""
    chances, low, high = table[["chance", "low", "high"]].to_numpy(float).T
    known = ~np.isnan(chances)
    shown = np.where(known, chances, high)
    name = "chance of being a mutant"
    return _Values(name, "Who holds which part", nodes, shown, low, high, known, ~known, nodes[:0], is_two_sided=True)


_KINDS = {
    "fp": ("node_probabilities", _probabilities),
    "slope": ("node_slopes", _slopes),
    "chance": ("spread", _chances),
}


def _draw_on_graph(figure: Figure, axes: Axes, network: Network, values: _Values) -> None:
    """Colour each node by its value, and name the best."""
    shown = values.shown
    places = drawing.draw_edges(axes, network)
    across, up = places[values.nodes].T
    rising = np.argsort(shown, kind="stable")
    coloured = rising[~values.unseen[rising]]
    look: dict[str, Any] = {"s": drawing.dot_area(network), "ec": "0.2", "lw": 0.2, "zorder": 2}
    norm = _colour_scale(values)
    colours = "coolwarm" if values.is_two_sided else "viridis"
    dots = axes.scatter(across[coloured], up[coloured], c=shown[coloured], norm=norm, cmap=colours, **look)
    if values.unseen.any():
        axes.scatter(across[values.unseen], up[values.unseen], color="white", **look)
    figure.colorbar(dots, location="bottom", shrink=0.7, aspect=30, label=values.name)
    drawing.name_nodes(axes, network, places, values.best_first[:_NAMED])
    axes.set_title(values.title)


def _colour_scale(values: _Values) -> Normalize:
    lowest = values.shown.min()
    highest = values.shown.max()
    if values.is_two_sided:
        return Normalize(0, 1)
    if values.is_logarithmic:
        return LogNorm(max(lowest, highest / 1e4), highest)
    if values.are_equal:  # a scale between these two would paint rounding noise
        return Normalize(0, highest or 1)
    return Normalize()


def _draw_against_degree(axes: Axes, network: Network, values: _Values) -> None:
    """Plot each node's value and its interval against the number of nodes that can copy it."""
    degrees = scores(network, "degree", "outgoing")[values.nodes].astype(int)
    known = values.known
    few: dict[str, Any] = {
        "s": 12 if len(degrees) < _MOST_ERROR_BARS else 4,
        "rasterized": len(degrees) > _MOST_VECTOR_DOTS,
    }
    if len(degrees) < _MOST_ERROR_BARS:
        axes.vlines(degrees[known], values.low[known], values.high[known], color=BLUE, lw=0.6, alpha=0.5)
    axes.scatter(degrees[known], values.shown[known], color=BLUE, alpha=0.6, lw=0, **few)
    unseen = values.unseen
    if unseen.any():
        draw_ranges(axes, degrees[unseen], values.low[unseen], values.high[unseen], "0.5")
    bounded = ~(known | unseen)
    if bounded.any():
        axes.scatter(
            degrees[bounded], values.high[bounded], marker="v", color=ORANGE, lw=0, label="an upper bound", **few
        )
        axes.legend(frameon=False, loc="lower right")
    axes.set(xlabel="out-degree" if network.directed else "degree", ylabel=values.name)
    is_wide = degrees.max() > LOG_RANGE * max(1, degrees.min())
    if is_wide and degrees.min() == 0:  # a whole graph can have nodes that nobody copies
        axes.set_xscale("symlog", linthresh=1)
    elif is_wide:
        axes.set_xscale("log")
    axes.set(yscale="log" if values.is_logarithmic else "linear")
    if values.are_equal:  # or the axis would span only the solver's error
        top = values.high.max() if values.shown.any() else 1
        axes.set_ylim(-0.05 * top, 1.1 * top)
    if axes.get_xscale() == "linear":
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))

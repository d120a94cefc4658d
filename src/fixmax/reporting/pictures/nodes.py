"""Every node's fixation probability, on the graph and against its degree."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from fixmax.api import arguments
from fixmax.errors import InputError
from fixmax.io import load
from fixmax.names import BLUE, ORANGE
from fixmax.reporting import graph_drawing as drawing
from fixmax.reporting.pictures.parts import LOG_RANGE, VAGUE, map_and_plot, require_columns
from fixmax.reporting.style import print_style

_MOST_VECTOR_DOTS = 3000  # more are stored as an image, within a PDF or an SVG too
_MOST_ERROR_BARS = 1000


def plot_nodes(graph: Any, table: pd.DataFrame) -> Figure:
    """Draw the graph coloured by each node's fixation probability, beside that probability against degree.

    A graph of over 2,000 nodes gets the second panel alone. A node whose value is unknown is white.

    Parameters
    ----------
    graph : Network, path or graph object
        Anything that :func:`load` takes.
    table : pandas.DataFrame
        From :func:`node_probabilities`.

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
    node_probabilities : Makes the table.

    Examples
    --------
    >>> import fixmax, networkx as nx
    >>> star = nx.star_graph(5)
    >>> figure = fixmax.plot_nodes(star, fixmax.node_probabilities(star, r=1.1))
    >>> figure.axes[0].get_title()
    'Each node as the only mutant'
    """
    network = load(graph)
    require_columns(table, ("node", "fp", "low", "high"), "node_probabilities")
    nodes = arguments.seeds_in_order(network, list(table["node"]))
    if len(nodes) != len(table) or not len(nodes):
        raise InputError("The table must list some nodes, each of them once.")
    fp, low, high = table[["fp", "low", "high"]].to_numpy(float).T
    degrees = np.bincount(network.in_weights.indices, minlength=network.n)[nodes]
    known = high <= VAGUE * low
    shown = np.where(known, fp, high)
    unbounded = ~known & (high == 1)  # these would get the colour of the best
    logarithmic = shown.max() > LOG_RANGE * shown.min() > 0
    with print_style():
        figure, map_axes, axes = map_and_plot(network)
        if map_axes:
            places = drawing.draw_edges(map_axes, network)
            rising = np.argsort(shown, kind="stable")
            norm = LogNorm(max(shown.min(), shown.max() / 1e4), shown.max()) if logarithmic else Normalize()
            look: dict[str, Any] = {
                "s": drawing.dot_area(network),
                "ec": "0.2",
                "lw": 0.2,
                "zorder": 2,
            }
            coloured = rising[~unbounded[rising]]
            across, up = places[nodes].T
            dots = map_axes.scatter(
                across[coloured], up[coloured], c=shown[coloured], norm=norm, cmap="viridis", **look
            )
            if unbounded.any():
                map_axes.scatter(across[unbounded], up[unbounded], color="white", **look)
            figure.colorbar(dots, location="bottom", shrink=0.7, aspect=30, label="fixation probability")
            # A high upper bound does not make a node one of the best, so vague nodes follow in the table's order.
            best_first = np.r_[rising[known[rising]][::-1], np.flatnonzero(~known)]
            drawing.name_nodes(map_axes, network, places, nodes[best_first[:5]])
            map_axes.set_title("Each node as the only mutant")
        few: dict[str, Any] = {
            "s": 12 if len(nodes) < _MOST_ERROR_BARS else 4,
            "rasterized": len(nodes) > _MOST_VECTOR_DOTS,
        }
        if len(nodes) < _MOST_ERROR_BARS:
            axes.vlines(degrees[known], low[known], high[known], color=BLUE, lw=0.6, alpha=0.5)
        axes.scatter(degrees[known], fp[known], color=BLUE, alpha=0.6, lw=0, **few)
        if not known.all():
            axes.scatter(degrees[~known], high[~known], marker="v", color=ORANGE, lw=0, label="an upper bound", **few)
            axes.legend(frameon=False, loc="lower right")
        axes.set(xlabel="out-degree" if network.directed else "degree", ylabel="fixation probability")
        is_wide = degrees.max() > LOG_RANGE * max(1, degrees.min())
        if is_wide and degrees.min() == 0:  # a whole graph can have nodes that nobody copies
            axes.set_xscale("symlog", linthresh=1)
        elif is_wide:
            axes.set_xscale("log")
        axes.set(yscale="log" if logarithmic else "linear")
        if axes.get_xscale() == "linear":
            axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    return figure

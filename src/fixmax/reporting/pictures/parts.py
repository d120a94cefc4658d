"""What the pictures share."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fixmax.errors import InputError
from fixmax.fixation.model.process import Process
from fixmax.network import Network
from fixmax.reporting import graph_drawing as drawing
from fixmax.reporting.style import PAGE_WIDTH, TextFigure

_HEIGHT = 3.3
VAGUE = 10  # an interval whose ends are this many times apart is drawn as a bound
LOG_RANGE = 30  # values that span more than this factor get a logarithmic axis


def setting(process: Process) -> str:
    return setting_in_words(np.min(process.r), np.max(process.r), process.rule.name)


def setting_in_words(lowest_bias: float, highest_bias: float, rule: str) -> str:
    """Name the bias, or the range of the nodes' biases, and the update rule, for a title."""
    bias = f"{lowest_bias:g}" if lowest_bias == highest_bias else f"{lowest_bias:g} to {highest_bias:g}"
    return f"$r$ = {bias}, {rule}"


def new_figure(width: float) -> Figure:
    return TextFigure(figsize=(width * PAGE_WIDTH, _HEIGHT), dpi=150, layout="constrained")


def map_and_plot(network: Network) -> tuple[Figure, Axes | None, Axes]:
    if not drawing.can_be_drawn(network):
        figure = new_figure(0.6)
        return figure, None, figure.subplots()
    figure = new_figure(1)
    left, right = figure.subplots(1, 2, width_ratios=[1.25, 1])
    return figure, left, right


def add_axis_of_nodes(axes: Axes, nodes: int) -> None:
    """Repeat an axis of shares on the right, as numbers of nodes."""
    there_and_back = (lambda share: np.multiply(share, nodes), lambda count: np.divide(count, nodes))
    right = axes.secondary_yaxis("right", functions=there_and_back)
    right.set_ylabel(f"nodes, of {nodes:,}")


def require_columns(table: Any, columns: tuple[str, ...], maker: str) -> None:
    if not isinstance(table, pd.DataFrame) or not len(table) or not set(columns) <= set(table.columns):
        raise InputError(f"Give the table that {maker} returns, with the columns {', '.join(columns)}.")

"""The mutants' expected share of the nodes, over time."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fixmax.errors import InputError
from fixmax.names import RED
from fixmax.reporting.pictures.parts import add_axis_of_nodes, new_figure, require_columns, setting_in_words
from fixmax.reporting.style import print_style

_CURVE_POINTS = 41  # enough for straight pieces to look like a curve
_FEWEST_FOR_A_CURVE = 12  # fewer horizons are drawn as points, since the course between them is not known
_CROWDED = 8  # if half of the horizons lie in the first eighth of the axis, it is made logarithmic


def plot_spread(table: pd.DataFrame) -> Figure:
    """Draw the mutants' expected share of the nodes against time, with its 95% band.

    A dozen horizons or more give a curve. Fewer are drawn as points with their intervals, joined by dotted lines.

    Parameters
    ----------
    table : pandas.DataFrame
        From :func:`spread`. For a smooth curve, ask it for horizons such as ``range(31)``.

    Returns
    -------
    matplotlib.figure.Figure
        A notebook shows it, and its ``savefig`` writes it. It needs no display.

    Raises
    ------
    InputError
        If the table lacks a column, or has a horizon twice.

    See Also
    --------
    spread : Makes the table.

    Examples
    --------
    >>> import fixmax, networkx as nx
    >>> table = fixmax.spread(nx.star_graph(5), [0], r=1, horizon=range(20))
    >>> fixmax.plot_spread(table).axes[0].get_xlabel()
    'time (generations)'
    """
    require_columns(table, ("horizon", "share", "low", "high"), "spread")
    if not table["horizon"].is_unique:
        raise InputError("The table has a horizon twice. Draw the rows of one call of spread at a time.")
    if table["horizon"].min() == np.inf:
        raise InputError("The table has only the long run. Add a finite horizon, or draw the nodes with plot_nodes.")
    table = table.sort_values("horizon")
    if len(table) < _FEWEST_FOR_A_CURVE:
        return draw_spread(points=table, curve=None)
    return draw_spread(points=None, curve=table)


def horizons_for_a_curve(asked: pd.Series) -> np.ndarray:
    """Give enough horizons to draw the whole course up to the last of those that were asked for."""
    if _wants_log_axis(asked):
        positive = np.geomspace(asked[asked > 0].min(), asked.max(), _CURVE_POINTS)
        return positive if asked.min() > 0 else np.r_[0, positive]
    return np.linspace(0, asked.max(), _CURVE_POINTS)


def draw_spread(points: pd.DataFrame | None, curve: pd.DataFrame | None) -> Figure:
    """Draw one table from ``spread`` as points with error bars, and one as a curve with its band. One may be None."""
    asked = points if points is not None else curve
    assert asked is not None
    long_run = asked["share"][asked["horizon"] == np.inf]
    points, curve = (None if table is None else table[table["horizon"] < np.inf] for table in (points, curve))
    tables = [table for table in (points, curve) if table is not None]
    main = tables[0]
    with print_style():
        figure = new_figure(0.7)
        axes = figure.subplots()
        if curve is not None:
            axes.fill_between(curve["horizon"], curve["low"], curve["high"], color=RED, alpha=0.25, lw=0)
            axes.plot(curve["horizon"], curve["share"], color=RED, lw=1.2)
        if points is not None:
            _draw_points(axes, points, are_joined=curve is None)
        for share in long_run:
            axes.axhline(share, color="black", lw=0.8, ls="--", label="the long run")
            axes.legend(frameon=False, loc="lower right")
        _scale_time(axes, main["horizon"])
        highest = np.nanmax([0, *long_run, *(table["high"].max() for table in tables)])
        axes.set_ylim(0, 1.05 * (highest or 1))
        axes.set_xlabel("time (generations)")
        axes.set_ylabel("expected share of mutants (95% interval)")
        if "_nodes" in main.attrs:
            add_axis_of_nodes(axes, main.attrs["_nodes"])
        if "_biases" in main.attrs and "rule" in main:
            lowest_bias, highest_bias = main.attrs["_biases"]
            axes.set_title(setting_in_words(lowest_bias, highest_bias, main["rule"].iloc[0]))
    return figure


def _draw_points(axes: Axes, table: pd.DataFrame, are_joined: bool) -> None:
    axes.vlines(table["horizon"], table["low"], table["high"], color="black", lw=0.8, zorder=3)
    look: dict[str, Any] = {"marker": "o", "ms": 4, "mec": "black", "mew": 0.5, "clip_on": False, "zorder": 4}
    axes.plot(table["horizon"], table["share"], color=RED, lw=1, ls=":" if are_joined else "none", **look)


def _scale_time(axes: Axes, horizons: pd.Series) -> None:
    if not _wants_log_axis(horizons):
        axes.set_xlim(0, 1.03 * (horizons.max() or 1))
    elif horizons.min() > 0:
        axes.set_xscale("log")
    else:  # linear from 0 to the next horizon
        axes.set_xscale("symlog", linthresh=horizons[horizons > 0].min())
        axes.set_xlim(left=0)


def _wants_log_axis(horizons: pd.Series) -> bool:
    positive = horizons[horizons > 0]
    return len(positive) > 0 and _CROWDED * positive.median() < positive.max()

"""One random mutant, against one on the complete graph."""

from __future__ import annotations

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fixmax.errors import InputError
from fixmax.names import BLUE, RED
from fixmax.reporting.pictures.parts import LOG_RANGE, new_figure, require_columns
from fixmax.reporting.style import open_up_near_one, print_style

_VERDICTS = {"amplifies": ("^", RED), "suppresses": ("v", BLUE), "equal": ("s", "0.6"), "undecided": ("o", "white")}


def plot_amplification(table: pd.DataFrame) -> Figure:
    """Draw the fixation probability over the complete graph's, against r and with its 95% band.

    Parameters
    ----------
    table : pandas.DataFrame
        From :func:`amplification`. With several graphs, each gets its own markers.

    Returns
    -------
    matplotlib.figure.Figure
        A notebook shows it, and its ``savefig`` writes it. It needs no display.

    Raises
    ------
    InputError
        If the table lacks a column, or no graph in it was judged.

    See Also
    --------
    amplification : Makes the table.

    Examples
    --------
    >>> import fixmax, networkx as nx
    >>> table = fixmax.amplification(nx.star_graph(5), r=[0.9, 1.1, 1.5], rule="moran")
    >>> len(fixmax.plot_amplification(table).axes)  # a panel for each side of r = 1
    2
    """
    require_columns(table, ("r", "fp", "low", "high", "complete", "verdict"), "amplification")
    table = table[table["verdict"] != "not judged"].sort_values("r")
    if not len(table):
        raise InputError("No graph in the table was judged, so there is nothing to draw.")
    with np.errstate(all="ignore"):
        table = table.assign(**{column: table[column] / table["complete"] for column in ("fp", "low", "high")})
    table = table.assign(drawn=np.isfinite(table["high"]) & ((table["low"] > 0) | table["fp"].isna()))
    # Below r = 1 the ratio can be astronomical, so each side has its own panel.
    sides = [rows for rows in (table[table["r"] < 1], table[table["r"] >= 1]) if rows["drawn"].any()] or [table]
    with print_style():
        figure = new_figure(0.7 if len(sides) == 1 else 1)
        panels = figure.subplots(
            1, len(sides), squeeze=False, width_ratios=[1 + rows["r"].nunique() for rows in sides]
        )[0]
        for axes, rows in zip(panels, sides, strict=True):
            _draw_ratios(axes, rows)
        panels[0].set_ylabel("fp over the complete graph's (95% band)")
        said = [
            f"{table[key].iloc[0]} {noun}"
            for key, noun in (("rule", "updating"), ("placement", "placement"))
            if key in table
        ]
        figure.suptitle(", ".join(["One random mutant", *said]))
        if not table["drawn"].all():
            left_out = ", ".join(f"{r:g}" for r in table.loc[~table["drawn"], "r"].unique())
            figure.supxlabel(f"Not drawn, as a value is too small: $r$ = {left_out}", fontsize=7, color="0.25")
    return figure


def _draw_ratios(axes: Axes, table: pd.DataFrame) -> None:
    rows = table[table["drawn"]]
    axes.axhline(1, color="black", lw=0.7)
    if rows["r"].is_unique:  # or else there are many graphs, with a marker each
        axes.fill_between(rows["r"], rows["low"], rows["high"], color="0.5", alpha=0.3, lw=0)
        axes.plot(rows["r"], rows["fp"], color="0.3", lw=0.9)
    axes.vlines(rows["r"], rows["low"], rows["high"], color="0.3", lw=0.7)
    for verdict, points in rows.groupby("verdict"):
        marker, colour = _VERDICTS[str(verdict)]
        axes.plot(points["r"], points["fp"], marker, mfc=colour, mec="black", mew=0.4, ms=5, label=verdict)
    if len(rows):
        axes.legend(frameon=False)
        if max(1, rows["high"].max()) > LOG_RANGE * min(1, rows["low"].min()) > 0:
            axes.set_yscale("log")
    open_up_near_one(axes, np.unique(table["r"]), 10)
    axes.set_xlabel("bias $r$")

"""The experimental verdicts under each way of reading the paper."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fixmax.reporting.style import COLOURS, PAGE_WIDTH, letter_panels, print_style, save

_CELLS = {
    "holds": (COLOURS[4], "holds"),
    "fails": (COLOURS[1], "fails"),
    "undecided": ("0.75", "unde-\ncided"),
    "not run": ("0.94", "not\nrun"),
}
# By the column that holds the verdicts.
_TITLES = {
    "verdict": "Temperature as the paper's formula: summed weights",
    "with_temperature": "Temperature as how often a node is copied\n(in the outgoing columns)",
}


def draw_sensitivity(table: pd.DataFrame, paths: Iterable[str | Path]) -> None:
    """``table`` is like sensitivity.csv. Each reading of the paper's temperature gets a panel."""
    with print_style():
        figure = Figure(figsize=(PAGE_WIDTH, 6.7), layout="constrained")
        grid = figure.subplots(len(_TITLES))
        readings = _readings(table).unique().tolist()
        for axes, (column, title) in zip(grid, _TITLES.items(), strict=True):
            _draw_verdicts(axes, table, column, readings)
            axes.set_title(title)
        grid[-1].set_xticks(np.arange(len(readings)) + 0.5, readings, rotation=45, ha="right", rotation_mode="anchor")
        grid[-1].set_xlabel("convention of the heuristics, direction of the edges, weights")
        letter_panels(grid)
        save(figure, paths)


def _readings(table: pd.DataFrame) -> pd.Series:
    return table["convention"] + ", " + table["edges"].replace("stored", "as stored") + ", " + table["weights"]


def _draw_verdicts(axes: Axes, rows: pd.DataFrame, column: str, readings: list[str]) -> None:
    verdicts = rows.assign(reading=_readings(rows)).pivot(index="claim", columns="reading", values=column)
    verdicts = verdicts.reindex(index=rows["claim"].unique(), columns=readings).fillna("not run")
    sns.heatmap(
        verdicts.map(list(_CELLS).index),
        cmap=[colour for colour, _ in _CELLS.values()],
        vmin=0,
        vmax=len(_CELLS) - 1,
        annot=verdicts.map(lambda verdict: _CELLS[verdict][1]),
        annot_kws={"size": 5.5, "color": "black", "in_layout": False},
        fmt="",
        linewidths=1,
        cbar=False,
        xticklabels=False,
        yticklabels=True,
        ax=axes,
    )
    axes.set(xlabel="", ylabel="")
    axes.grid(False)

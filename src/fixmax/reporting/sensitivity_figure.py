"""The experimental verdicts under each way of reading the paper."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure

from fixmax.reporting.style import COLOURS, PAGE_WIDTH, print_style, save

_CELLS = {"holds": (COLOURS[4], "holds"), "fails": (COLOURS[1], "fails"), "not run": ("0.9", "not\nrun")}


def draw_sensitivity(table: pd.DataFrame, paths: Iterable[str | Path]) -> None:
    readings = table["convention"] + ", " + table["edges"] + ", " + table["weights"]
    verdicts = table.assign(reading=readings).pivot(index="claim", columns="reading", values="verdict")
    verdicts = verdicts.loc[table["claim"].unique(), readings.unique()]
    with print_style():
        figure = Figure(figsize=(PAGE_WIDTH, 3.8), layout="constrained")
        axes = figure.subplots()
        sns.heatmap(
            verdicts.map(list(_CELLS).index),
            cmap=[colour for colour, _ in _CELLS.values()],
            vmin=0,
            vmax=len(_CELLS) - 1,
            annot=verdicts.map(lambda verdict: _CELLS[verdict][1]),
            annot_kws={"size": 6, "color": "black"},
            fmt="",
            linewidths=1,
            cbar=False,
            ax=axes,
        )
        axes.set(xlabel="convention, edges, weights", ylabel="")
        axes.set_xticklabels(verdicts.columns, rotation=45, ha="right", rotation_mode="anchor")
        axes.grid(False)
        save(figure, paths)

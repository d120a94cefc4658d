"""The paper's Figure 3: fp against r for each strategy, with the gaps to greedy beneath."""

import math
import textwrap
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from fixmax.reporting.fonts import fit_fonts
from fixmax.reporting.style import PAGE_WIDTH, literal, open_up_near_one, print_style, save
from fixmax.selection.strategies import STRATEGIES

_ONLY_A_BOUND = 1e4  # times between an interval's ends


def draw_heuristics(
    table: pd.DataFrame, titles: Mapping[str, str], paths: Iterable[str | Path], note: str = ""
) -> None:
    """``table`` is like fixation.csv. ``titles`` names the networks to draw, in order."""
    strategies = list(dict.fromkeys(table["strategy"]))
    columns = min(4, len(titles))
    per_network = 2 if "greedy" in strategies and len(strategies) > 1 else 1
    bands = math.ceil(len(titles) / columns)
    logarithmic = table["r"].min() < 1 and table["r"].max() <= 1
    with print_style():
        width = PAGE_WIDTH if columns > 1 else 0.7 * PAGE_WIDTH
        figure = Figure(figsize=(width, bands * (0.8 + 1.7 * per_network) + 0.3), layout="constrained")
        grid = figure.subplots(
            bands * per_network,
            columns,
            squeeze=False,
            sharey=False if logarithmic else "row",
            height_ratios=[3, 2][:per_network] * bands,
        )
        for place in range(bands * columns):
            band, column = divmod(place, columns)
            axes = grid[band * per_network : (band + 1) * per_network, column]
            if place >= len(titles):
                for unused in axes:
                    unused.remove()
                continue
            name = list(titles)[place]
            _draw_network(
                axes,
                table[table["network"] == name],
                titles[name],
                first=column == 0,
                most_ticks=24 // max(columns, 2),
                logarithmic=logarithmic,
            )
        handles = [
            Line2D([], [], color=STRATEGIES[name].colour, marker=STRATEGIES[name].marker, ms=4, lw=1, label=name)
            for name in strategies
        ]
        figure.legend(
            handles=handles,
            loc="outside upper center",
            ncols=7 if columns > 1 else 4,
            frameon=False,
            columnspacing=1.2,
        )
        has_bounds = logarithmic and not _is_known(table).all()
        bounds = " A hollow triangle is a bound, and points to the value." if has_bounds else ""
        caption = f"Bands are 95% intervals.{bounds} {note}".strip()
        lines = map(literal, textwrap.wrap(caption, round(18 * width)))
        footer = figure.supxlabel("\n".join(lines), fontsize=7, color="0.25")
        fit_fonts([footer, *(panel.title for panel in figure.axes)])
        save(figure, paths)


def _draw_network(
    axes: np.ndarray, rows: pd.DataFrame, title: str, first: bool, most_ticks: int, logarithmic: bool
) -> None:
    axes[0].set_title(f"{literal(title)}\n$n$ = {rows['n'].iloc[0]:,}, $k$ = {rows['k'].iloc[0]:,}")
    labels = (_draw_on_log_axes if logarithmic else _draw_on_linear_axes)(axes, rows)
    for panel, label in zip(axes, labels, strict=False):
        panel.set_ylabel(label if first else "")
    for panel in axes:
        open_up_near_one(panel, np.unique(rows["r"]), most_ticks)
        panel.set_xlabel("bias $r$" if panel is axes[-1] else "")
        panel.tick_params(labelbottom=panel is axes[-1])


def _draw_on_linear_axes(axes: np.ndarray, rows: pd.DataFrame) -> tuple[str, str]:
    _draw_curves(axes[0], rows)
    axes[0].set_ylim(-0.02, 1.03)
    if len(axes) > 1:
        greedy = _greedy_beside(rows)
        gap = greedy["fp"] - rows["fp"]
        error = np.hypot(greedy["high"] - greedy["low"], rows["high"] - rows["low"]) / 2
        _draw_curves(axes[1], rows.assign(fp=gap, low=gap - error, high=gap + error)[rows["strategy"] != "greedy"])
        axes[1].axhline(0, color="black", lw=0.7, zorder=1)
        # Gaps run from a thousandth to nearly one.
        axes[1].set_yscale("function", functions=(lambda y: np.arcsinh(y / 0.02), lambda y: 0.02 * np.sinh(y)))
        axes[1].set_yticks([0, 0.02, 0.05, 0.1, 0.2, 0.5, 1], ["0", "0.02", "0.05", "0.1", "0.2", "0.5", "1"])
        axes[1].set_ylim(min(-0.008, 1.2 * (gap - error).min(), axes[1].dataLim.y0), 1)
    return "fixation probability", "gap to greedy"


def _draw_on_log_axes(axes: np.ndarray, rows: pd.DataFrame) -> tuple[str, str]:
    """Below r = 1, fp spans many orders of magnitude. A value that is only bounded is a hollow triangle there."""
    known = rows[_is_known(rows)]
    _draw_curves(axes[0], known)
    for bound in rows[~_is_known(rows)].itertuples():
        height, marker = (bound.low, "^") if bound.low else (bound.high, "v")
        axes[0].plot(bound.r, height, marker, mfc="none", mec=STRATEGIES[bound.strategy].colour, mew=0.6, ms=4)
    if len(axes) > 1:
        greedy = _greedy_beside(rows).loc[known.index]
        ends = {"fp": "fp", "low": "high", "high": "low"}
        shares = known.assign(**{end: known[end] / greedy[other] for end, other in ends.items()})
        _draw_curves(axes[1], shares[(known["strategy"] != "greedy") & _is_known(greedy)])
        axes[1].axhline(1, color="black", lw=0.7, zorder=1)
    for panel in axes:
        panel.set_yscale("log")
    _tick_probabilities(axes[0])
    return "fixation probability", "share of greedy's"


def _tick_probabilities(axes: Axes) -> None:
    """At round powers of ten. Left alone, the margin above many decades gets a tick far above 1."""
    lowest, highest = np.log10(axes.get_ylim())
    powers = np.asarray(MaxNLocator(integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]).tick_values(lowest, highest))
    shown = powers[(powers >= lowest) & (powers <= min(highest, 0)) & (powers % 1 == 0)]
    if len(shown) > 1:
        axes.set_yticks(10.0**shown)


def _is_known(rows: pd.DataFrame) -> pd.Series:
    return rows["high"] < _ONLY_A_BOUND * rows["low"]


def _greedy_beside(rows: pd.DataFrame) -> pd.DataFrame:
    """For each row, greedy's at the same bias."""
    return rows[rows["strategy"] == "greedy"].set_index("r").loc[rows["r"]].set_axis(rows.index)


def _draw_curves(axes: Axes, rows: pd.DataFrame) -> None:
    for strategy, curve in rows.sort_values("r", kind="stable").groupby("strategy", sort=False):
        colour, marker = STRATEGIES[str(strategy)].colour, STRATEGIES[str(strategy)].marker
        axes.fill_between(curve["r"], curve["low"], curve["high"], color=colour, alpha=0.25, lw=0)
        axes.plot(curve["r"], curve["fp"], color=colour, marker=marker, ms=3.4, mec="white", mew=0.3, lw=0.9)

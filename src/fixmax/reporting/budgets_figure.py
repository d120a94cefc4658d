"""fp, or the share at a horizon, against the budget for each strategy, in a panel for each network and bias."""

import math
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fixmax.reporting.heuristics_figure import annotate, draw_curves_from_zero, draw_log_curves, is_known, value_label
from fixmax.reporting.looks import with_looks
from fixmax.reporting.style import PAGE_WIDTH, literal, print_style, save, spaced_out

_MOST_COLUMNS = 5


def draw_budgets(
    table: pd.DataFrame,
    titles: Mapping[str, str],
    paths: Iterable[str | Path],
    note: str = "",
    with_costs: Collection[str] = (),
) -> None:
    """``table`` is like fixation.csv, with a column ``budget``. ``titles`` names the networks to draw, in order.

    For the networks in ``with_costs`` a budget is the most to spend, and for the others a number of seeds.
    """
    table = with_looks(table)[table["network"].isin(list(titles))]
    lines = _lines_of_panels(table, list(titles))
    columns = max(map(len, lines))
    with print_style():
        width = PAGE_WIDTH if columns > 1 else 0.7 * PAGE_WIDTH
        line_height = 2.4 if columns < 3 else 1.8
        figure = Figure(figsize=(width, len(lines) * line_height + 0.9), layout="constrained")
        grid = figure.add_gridspec(len(lines), columns)
        for line, panels in enumerate(lines):
            for column, rows in enumerate(panels):
                name = rows["network"].iloc[0]
                axes = figure.add_subplot(grid[line, column])
                _draw_panel(axes, rows, most_ticks=min(24 // columns, 16))
                axes.set_title(f"{literal(titles[name])}\n$r$ = {rows['r'].iloc[0]:.10g}")
                axes.set_xlabel("budget" if name in with_costs else "seeds $k$")
                axes.set_ylabel(value_label(rows) if column == 0 else "")
        logarithmic = table[_is_logarithmic(table)]
        scales = "Each panel has its own vertical scale." if len(figure.axes) > 1 else ""
        if len(logarithmic):
            scales += " Where r is below 1, the scale of the probability is logarithmic."
        annotate(figure, table, f"{scales} {note}", has_bounds=not is_known(logarithmic).all())
        save(figure, paths)


def _lines_of_panels(table: pd.DataFrame, names: list[str]) -> list[list[pd.DataFrame]]:
    """Each panel's rows. A network starts a new line, unless it has only one panel like all the others."""
    networks = [[rows for _, rows in table[table["network"] == name].groupby("r")] for name in names]
    if all(len(panels) == 1 for panels in networks):
        networks = [[panels[0] for panels in networks]]
    longest = max(map(len, networks))
    columns = math.ceil(longest / math.ceil(longest / _MOST_COLUMNS))  # six panels go as 3 and 3, not as 5 and 1
    return [panels[start : start + columns] for panels in networks for start in range(0, len(panels), columns)]


def _is_logarithmic(rows: pd.DataFrame) -> pd.Series:
    """Tell which rows need a logarithmic axis. Below r = 1, fp spans many orders of magnitude, and a share does not."""
    return (rows["r"] < 1) & ("share" not in rows)


def _draw_panel(axes: Axes, rows: pd.DataFrame, most_ticks: int) -> None:
    if _is_logarithmic(rows).any():
        draw_log_curves(axes, rows, "budget")
    else:
        draw_curves_from_zero(axes, rows, "budget")
    budgets = np.unique(rows["budget"])
    ticks = budgets[spaced_out(budgets, most_ticks)]
    axes.set_xticks(ticks, [f"{budget:,.10g}" for budget in ticks])

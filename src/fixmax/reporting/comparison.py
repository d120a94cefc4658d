"""The files that ``fixmax compare`` writes, laid out like a workflow's results."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from fixmax.reporting import tables
from fixmax.reporting.budgets_figure import draw_budgets
from fixmax.reporting.heuristics_figure import draw_heuristics
from fixmax.reporting.wording import value_name


def paths_in(folder: Path, several_budgets: bool) -> list[Path]:
    listings = [folder / "tables/fixation.csv", folder / "tables/seeds.csv"]
    return listings + _figure(folder, "heuristics") + (_figure(folder, "budgets") if several_budgets else [])


def as_text(table: pd.DataFrame) -> str:
    """A table from :func:`fixmax.compare`, with a column for each strategy."""
    wide = tables.for_reading("fixation", table.assign(network=""))
    text = wide.drop(columns=["network", "horizon"], errors="ignore").to_string(index=False)
    if "horizon" not in table:
        return text
    return f"expected {value_name(table['horizon'].iloc[0])}, of {table['n'].iloc[0]:,} nodes\n{text}"


def write(table: pd.DataFrame, name: str, folder: Path, node_names: Mapping[Any, str], has_costs: bool) -> None:
    """Save a table from :func:`fixmax.compare` and its figures."""
    fixation, seeds, *_ = paths_in(folder, several_budgets=False)
    table = pd.concat([pd.Series(name, table.index, name="network", dtype=object), table], axis=1)
    tables.write_csv(table.drop(columns="seeds"), fixation)
    tables.write_csv(tables.seed_table(table, {name: node_names}), seeds)
    spent = {name: table["budget"].iloc[0]} if has_costs else {}
    draw_heuristics(tables.at_first_budget(table), {name: name}, _figure(folder, "heuristics"), spent=spent)
    if tables.has_several_budgets(table):
        draw_budgets(table, {name: name}, _figure(folder, "budgets"), with_costs=spent)
    else:
        for outdated in _figure(folder, "budgets"):
            outdated.unlink(missing_ok=True)


def _figure(folder: Path, name: str) -> list[Path]:
    return [folder / f"figures/{name}.pdf", folder / f"figures/{name}.png"]

"""The files that ``fixmax compare`` writes, laid out like a workflow's results."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from fixmax.reporting import tables
from fixmax.reporting.heuristics_figure import draw_heuristics


def paths_in(folder: Path) -> list[Path]:
    names = "tables/fixation.csv", "tables/seeds.csv", "figures/heuristics.pdf", "figures/heuristics.png"
    return [folder / name for name in names]


def as_text(table: pd.DataFrame) -> str:
    """A table from :func:`fixmax.compare`, with a column for each strategy."""
    return tables.for_reading("fixation", table.assign(network="")).drop(columns="network").to_string(index=False)


def write(table: pd.DataFrame, name: str, folder: Path, node_names: Mapping[Any, str]) -> None:
    """Save a table from :func:`fixmax.compare` and its figure."""
    fixation, seeds, *figures = paths_in(folder)
    table = pd.concat([pd.Series(name, table.index, name="network", dtype=object), table], axis=1)
    tables.write_csv(table.drop(columns="seeds"), fixation)
    tables.write_csv(tables.seed_table(table, {name: node_names}), seeds)
    draw_heuristics(table, {name: name}, figures)

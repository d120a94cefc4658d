"""The files that ``fixmax compare`` writes, laid out like a workflow's results."""

import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from fixmax.errors import InputError
from fixmax.reporting import tables
from fixmax.reporting.heuristics_figure import draw_heuristics


def make_folders(folder: Path) -> None:
    """Called before the work, so that none is lost to a bad path."""
    try:
        for part in "tables", "figures":
            (folder / part).mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder / part).close()
    except OSError as error:
        raise InputError(f"Cannot write in {folder} ({error.strerror}). Choose another folder.") from None


def write(table: pd.DataFrame, name: str, folder: Path, node_names: Mapping[Any, str]) -> str:
    """Save a table from :func:`fixmax.compare` and its figure. Gives the table as text."""
    table = pd.concat([pd.Series(name, table.index, name="network"), table], axis=1)
    tables.write_csv(table.drop(columns="seeds"), folder / "tables" / "fixation.csv")
    tables.write_csv(tables.seed_table(table, {name: node_names}), folder / "tables" / "seeds.csv")
    draw_heuristics(table, {name: name}, [folder / "figures" / f"heuristics.{kind}" for kind in ("pdf", "png")])
    return tables.for_reading("fixation", table).drop(columns="network").to_string(index=False)

"""The files that ``fixmax compare`` writes, laid out like a workflow's results."""

import hashlib
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from fixmax.errors import InputError
from fixmax.reporting import tables
from fixmax.reporting.budgets_figure import draw_budgets
from fixmax.reporting.heuristics_figure import draw_heuristics
from fixmax.reporting.wording import value_name

_RECORD = ".fixmax-written"  # a digest of each file that the command has written to its folder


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


def check_own(folder: Path, several_budgets: bool) -> None:
    """Refuse a folder in which a file would be overwritten that this command did not write, or that was changed."""
    for path in paths_in(folder, several_budgets):
        if path.is_file() and not _is_own(path, folder):
            raise InputError(
                f"{path} is there already, and is not as fixmax compare left it. Move it, or choose another folder."
            )


def write(table: pd.DataFrame, name: str, folder: Path, node_names: Mapping[Any, str], has_costs: bool) -> None:
    """Save a table from :func:`fixmax.compare` and its figures."""
    several_budgets = table["budget"].nunique() > 1
    check_own(folder, several_budgets)
    with tempfile.TemporaryDirectory() as scratch:
        _write_new(table, name, Path(scratch), node_names, has_costs)
        contents = [path.read_bytes() for path in paths_in(Path(scratch), several_budgets)]
    # The record comes first, so that it knows every file even if writing breaks off.
    with (folder / _RECORD).open("a", encoding="ascii") as record:
        record.writelines(f"{_digest(content)}\n" for content in contents)
    for path, content in zip(paths_in(folder, several_budgets), contents, strict=True):
        path.write_bytes(content)
    for outdated in [] if several_budgets else _figure(folder, "budgets"):
        if outdated.is_file() and _is_own(outdated, folder):
            outdated.unlink()


def _write_new(table: pd.DataFrame, name: str, folder: Path, node_names: Mapping[Any, str], has_costs: bool) -> None:
    fixation, seeds, figure, *_ = paths_in(folder, several_budgets=False)
    fixation.parent.mkdir()
    figure.parent.mkdir()
    table = pd.concat([pd.Series(name, table.index, name="network", dtype=object), table], axis=1)
    tables.write_csv(table.drop(columns="seeds"), fixation)
    tables.write_csv(tables.seed_table(table, {name: node_names}), seeds)
    spent = {name: table["budget"].iloc[0]} if has_costs else {}
    draw_heuristics(tables.at_first_budget(table), {name: name}, _figure(folder, "heuristics"), spent=spent)
    if tables.has_several_budgets(table):
        draw_budgets(table, {name: name}, _figure(folder, "budgets"), with_costs=spent)


def _is_own(path: Path, folder: Path) -> bool:
    record = folder / _RECORD
    return record.is_file() and _digest(path.read_bytes()).encode() in record.read_bytes()


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _figure(folder: Path, name: str) -> list[Path]:
    return [folder / f"figures/{name}.pdf", folder / f"figures/{name}.png"]

"""A table with a row for each node: printing it, writing it and drawing it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import fixmax
from fixmax.cli.files import PICTURES, check_path, save_picture, writing
from fixmax.cli.options import output_option
from fixmax.cli.output import say, show_under, table_text

if TYPE_CHECKING:
    import pandas as pd

_SHOWN_BESIDE_A_FILE = 10

node_file_option = output_option(
    "-o", "--output", type=click.Path(path_type=Path), metavar="FILE", help="Write a .csv or a .graphml."
)


def check_node_paths(output: Path | None, plot: Path | None, options: Mapping[str, Any]) -> None:
    """Refuse a path for the table or for its picture that cannot be written."""
    check_path(output, (".csv", ".graphml"), options)
    check_path(plot, PICTURES, options)


def show_nodes(
    network: fixmax.Network,
    table: pd.DataFrame,
    rule: str,
    as_json: bool,
    output: Path | None,
    plot: Path | None,
    cells_of: Callable[[dict[str, Any]], dict[str, Any]] = dict,
) -> None:
    """Print the table, and write the files that were asked for. ``cells_of`` gives what the text shows of a row."""
    rows = table.assign(node=table["node"].map(str)).to_dict("records")
    shown = rows
    try:
        if output:
            from fixmax.reporting.node_files import write_nodes

            with writing(output):
                write_nodes(network, table, output)
            shown = rows[:_SHOWN_BESIDE_A_FILE]
    finally:  # if the file fails, the whole answer is printed
        show_under(rule, as_json, rows, table_text([cells_of(row) for row in shown]))
    if output:
        say(f"All {len(rows):,} nodes are in {output}.")
    if plot:
        save_picture(plot, fixmax.plot_nodes, network, table)

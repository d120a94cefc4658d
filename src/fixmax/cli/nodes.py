"""``fixmax nodes``."""

from pathlib import Path
from typing import Any

import click

import fixmax
from fixmax.cli.files import PICTURES, check_path, plot_option, save_picture, writing
from fixmax.cli.help import Command
from fixmax.cli.options import (
    bias_option,
    graph_options,
    node_bias_option,
    output_option,
    parse_bias,
    run_options,
    take_reading,
)
from fixmax.cli.output import run_interactively, say, show_under, table_text
from fixmax.fixation.choice.methods import Question

_SHOWN_BESIDE_A_FILE = 10


@click.command(cls=Command)
@bias_option
@node_bias_option
@output_option("-o", "--output", type=click.Path(path_type=Path), metavar="FILE", help="Write a .csv or a .graphml.")
@plot_option
@graph_options
@run_options(Question.EVERY_NODE, rtol="The same, as a share of fp, for the highest nine tenths. By default 0.2.")
def nodes(r: str, output: Path | None, plot: Path | None, as_json: bool, **options: Any) -> None:
    """Rank every node by its fp as the only mutant."""
    check_path(output, (".csv", ".graphml"), options)
    check_path(plot, PICTURES, options)
    bias, network = parse_bias(r), fixmax.load(**take_reading(options))
    table = run_interactively(fixmax.node_probabilities, network, bias, **options)
    rows = table.assign(node=table["node"].map(str)).to_dict("records")
    shown = rows
    try:
        if output:
            from fixmax.reporting.node_files import write_nodes

            with writing(output):
                write_nodes(network, table, output)
            shown = rows[:_SHOWN_BESIDE_A_FILE]
    finally:  # if the file fails, the whole answer is printed
        show_under(options["rule"], as_json, rows, table_text(shown))
    if output:
        say(f"All {len(rows):,} nodes are in {output}.")
    if plot:
        save_picture(plot, fixmax.plot_nodes, network, table)

"""``fixmax nodes``."""

from pathlib import Path
from typing import Any

import click

import fixmax
from fixmax.cli.files import plot_option
from fixmax.cli.help import Command
from fixmax.cli.influences import refusing_influences
from fixmax.cli.node_tables import check_node_paths, node_file_option, show_nodes
from fixmax.cli.options import bias_option, graph_options, landscape_options, parse_bias, run_options, take_reading
from fixmax.cli.output import run_interactively
from fixmax.fixation.choice.methods import Question


@click.command(cls=Command)
@bias_option
@landscape_options
@node_file_option
@plot_option
@refusing_influences
@graph_options
@run_options(Question.EVERY_NODE, rtol="The same, as a share of fp, for the highest nine tenths. By default 0.2.")
def nodes(r: str, output: Path | None, plot: Path | None, as_json: bool, **options: Any) -> None:
    """Rank every node by its fp as the only mutant."""
    check_node_paths(output, plot, options)
    bias = parse_bias(r)
    network = fixmax.load(**take_reading(options))
    table = run_interactively(fixmax.node_probabilities, network, bias, **options)
    show_nodes(network, table, options["rule"], as_json, output, plot)

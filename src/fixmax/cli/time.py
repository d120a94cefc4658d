"""``fixmax time``."""

from pathlib import Path
from typing import Any

import click

import fixmax
from fixmax.cli.files import PICTURES, check_path, plot_option, save_picture
from fixmax.cli.help import Command
from fixmax.cli.options import bias_option, graph_options, node_bias_option, parse_bias, run_options_for_a_mean
from fixmax.cli.output import run_interactively, show_under
from fixmax.cli.seeds import seed_options, take_graph_and_seeds
from fixmax.fixation.choice.methods import Question


@click.command(cls=Command)
@seed_options
@bias_option
@node_bias_option
@plot_option
@graph_options
@run_options_for_a_mean(Question.TIME)
def time(r: str, plot: Path | None, as_json: bool, **options: Any) -> None:
    """Find the mean steps to absorption and to fixation."""
    check_path(plot, PICTURES, options)
    bias, (network, seeds) = parse_bias(r), take_graph_and_seeds(options)
    found = run_interactively(fixmax.fixation_time, network, seeds, bias, **options)
    show_under(options["rule"], as_json, vars(found) | {"nodes": network.n}, str(found))
    if plot:
        save_picture(plot, fixmax.plot_runs, network, seeds, bias, **options)

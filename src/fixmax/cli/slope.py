"""``fixmax slope``."""

from typing import Any

import click

import fixmax
from fixmax.cli.help import Command
from fixmax.cli.options import graph_options, placement_option, run_options_for_a_mean
from fixmax.cli.output import run_interactively, show_under
from fixmax.cli.seeds import seed_options, take_graph_and_seeds
from fixmax.fixation.choice.methods import Question


@click.command(cls=Command)
@seed_options
@placement_option
@graph_options
@run_options_for_a_mean(Question.SLOPE)
def slope(as_json: bool, **options: Any) -> None:
    """Find the slope of fp at r = 1, and the effective size.

    Without seeds, the slope is that of one random mutant.
    """
    network, seeds = take_graph_and_seeds(options, required=False)
    found = run_interactively(fixmax.fixation_slope, network, seeds, **options)
    show_under(options["rule"], as_json, vars(found) | {"nodes": network.n}, str(found))

"""``fixmax slope``."""

from typing import Any

import click

import fixmax
from fixmax.cli.help import Command
from fixmax.cli.options import graph_options, placement_option, run_options_for_a_mean
from fixmax.cli.output import run_interactively, show_one_or_several
from fixmax.cli.seeds import seed_options, take_graph_and_seeds
from fixmax.fixation.choice.methods import Question


@click.command(cls=Command)
@seed_options
@placement_option
@graph_options
@run_options_for_a_mean(Question.SLOPE)
def slope(as_json: bool, **options: Any) -> None:
    """Find the slope of fp at r = 1, and the effective size.

    Without seeds, the slope is that of one random mutant. A graph6, sparse6 or digraph6 file may hold many graphs, and
    each then gets a row.
    """
    graph, seeds = take_graph_and_seeds(options, may_be_several=True)
    found = run_interactively(fixmax.fixation_slope, graph, seeds, **options)
    show_one_or_several(options["rule"], as_json, found, graph)

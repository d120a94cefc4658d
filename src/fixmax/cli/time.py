"""``fixmax time``."""

from pathlib import Path
from typing import Any

import click

import fixmax
from fixmax.cli.census import census_option, is_census, run_census
from fixmax.cli.files import PICTURES, check_path, plot_option, save_picture
from fixmax.cli.help import Command
from fixmax.cli.influences import refusing_influences
from fixmax.cli.options import (
    bias_option,
    graph_options,
    landscape_options,
    parse_bias,
    placement_option,
    run_options_for_a_mean,
)
from fixmax.cli.output import run_interactively, say, show_one_or_several, was_interrupted
from fixmax.cli.seeds import check_given_or_random, random_option, seed_options, take_graph_and_seeds
from fixmax.errors import InputError
from fixmax.fixation.choice.methods import Question


@click.command(cls=Command)
@seed_options
@random_option
@bias_option
@landscape_options
@placement_option
@census_option
@plot_option
@refusing_influences
@graph_options
@run_options_for_a_mean(Question.TIME)
def time(r: str, output: Path | None, plot: Path | None, as_json: bool, **options: Any) -> None:
    """Find the mean steps to absorption and to fixation, from given or random seeds.

    A graph6, sparse6 or digraph6 file may hold many graphs, and each then gets a row.
    """
    check_given_or_random(options)
    if is_census(output, options):
        run_census(fixmax.fixation_time, output, as_json or plot, options | {"r": parse_bias(r)})
        return
    if plot and options["random"] is not None:
        raise InputError("--plot draws runs from given seeds. Leave it out, or give --seeds in place of --random.")
    check_path(plot, PICTURES, options)
    bias = parse_bias(r)
    graph, seeds = take_graph_and_seeds(options, may_be_several=True)
    if plot and not isinstance(graph, fixmax.Network):
        raise InputError("--plot draws runs on one graph, and this file holds several. Leave it out.")
    found = run_interactively(fixmax.fixation_time, graph, seeds, bias, **options)
    show_one_or_several(options["rule"], as_json, found, graph)
    if plot and was_interrupted():
        say("There is no picture, since it needs runs of its own.")
    elif plot:
        save_picture(plot, fixmax.plot_runs, graph, seeds, bias, **options)

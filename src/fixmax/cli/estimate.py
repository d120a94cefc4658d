"""``fixmax estimate``."""

from typing import Any

import click

import fixmax
from fixmax.cli.help import Command
from fixmax.cli.influences import refusing_influences
from fixmax.cli.options import bias_option, graph_options, landscape_options, parse_bias, placement_option, run_options
from fixmax.cli.output import estimate_facts, run_interactively, show_under
from fixmax.cli.seeds import check_given_or_random, random_option, seed_options, take_graph_and_seeds


@click.command(cls=Command)
@seed_options
@random_option
@bias_option
@landscape_options
@placement_option
@refusing_influences
@graph_options
@run_options()
def estimate(r: str, as_json: bool, **options: Any) -> None:
    """Find the fixation probability of given or random seeds."""
    check_given_or_random(options)
    bias = parse_bias(r)
    network, seeds = take_graph_and_seeds(options)
    random = options.pop("random")
    if random is None:
        del options["placement"]
        found = run_interactively(fixmax.fixation_probability, network, seeds, bias, **options)
    else:
        found = run_interactively(fixmax.random_fixation_probability, network, random, bias, **options)
    show_under(options["rule"], as_json, estimate_facts(found, network.n), str(found))

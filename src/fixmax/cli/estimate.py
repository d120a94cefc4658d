"""``fixmax estimate``."""

from typing import Any

import click

import fixmax
from fixmax.cli.help import Command
from fixmax.cli.options import bias_option, graph_options, node_bias_option, parse_bias, placement_option, run_options
from fixmax.cli.output import estimate_facts, run_interactively, show_under
from fixmax.cli.seeds import seed_options, take_graph_and_seeds
from fixmax.errors import InputError


@click.command(cls=Command)
@seed_options
@click.option("--random", metavar="K", help="In place of those: so many uniformly random seeds, or a share such as 5%.")
@bias_option
@node_bias_option
@placement_option
@graph_options
@run_options()
def estimate(random: str | None, r: str, as_json: bool, **options: Any) -> None:
    """Find the fixation probability of given or random seeds."""
    if sum(given is not None for given in (random, options["seeds"], options["seeds_file"])) != 1:
        raise InputError("Give the seeds with either --seeds or --seeds-file, or their number with --random.")
    bias, (network, seeds) = parse_bias(r), take_graph_and_seeds(options, required=False)
    if random is None:
        if options.pop("placement") != "uniform":
            raise InputError("--placement is for a random mutant. Give --random 1 in place of the seeds.")
        found = run_interactively(fixmax.fixation_probability, network, seeds, bias, **options)
    else:
        found = run_interactively(fixmax.random_fixation_probability, network, random, bias, **options)
    show_under(options["rule"], as_json, estimate_facts(found, network.n), str(found))

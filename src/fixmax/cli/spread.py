"""``fixmax spread``."""

import math
from pathlib import Path
from typing import Any

import click

import fixmax
from fixmax.cli.files import plot_option, save_picture
from fixmax.cli.help import Command
from fixmax.cli.horizons import check_whole_graph, keep_whole_graph, parse_horizons
from fixmax.cli.influences import influence_options, read_fixed_nodes
from fixmax.cli.node_tables import check_node_paths, node_file_option, show_nodes
from fixmax.cli.options import (
    bias_option,
    graph_options,
    landscape_options,
    parse_bias,
    placement_option,
    run_options_for_a_mean,
)
from fixmax.cli.output import run_interactively, show_under, was_interrupted
from fixmax.cli.seeds import check_given_or_random, random_option, seed_options, take_graph_and_seeds
from fixmax.errors import InputError
from fixmax.fixation.choice.methods import Question


@click.command(cls=Command)
@seed_options
@random_option
@bias_option
@click.option(
    "--horizon",
    required=True,
    multiple=True,
    metavar="LIST",
    help="The times at which to count the mutants, in generations, between commas. inf is the long run.",
)
@influence_options
@click.option("--by-node", is_flag=True, help="Give each node's chance of being a mutant, at one horizon.")
@node_file_option
@landscape_options
@placement_option
@plot_option
@graph_options
@run_options_for_a_mean(Question.SPREAD, Question.INFLUENCE)
def spread(
    r: str, horizon: tuple[str, ...], output: Path | None, plot: Path | None, as_json: bool, **options: Any
) -> None:
    """Find the expected share of mutants at given times, from given or random seeds.

    GRAPH is taken whole, connected or not, unless --largest-component is given.
    """
    from fixmax.api.influences import makes_mutants

    if not makes_mutants(**options) or any(options[key] is not None for key in ("random", "seeds", "seeds_file")):
        check_given_or_random(options)
    if output and not options["by_node"]:
        raise InputError("-o writes the table of --by-node. Give that too, or use --json.")
    horizons = parse_horizons(",".join(horizon))
    check_node_paths(output, plot, options)
    bias = parse_bias(r)
    keep_whole_graph(options)
    network, seeds = take_graph_and_seeds(options)
    check_whole_graph(network)
    read_fixed_nodes(options, network)
    if plot and not options["by_node"] and horizons == [math.inf]:
        raise InputError(
            "The picture is of the share over time. Add a finite horizon, or draw the nodes with --by-node."
        )
    table = run_interactively(fixmax.spread, network, seeds, bias, horizons, **options)
    if options["by_node"]:
        show_nodes(network, table, options["rule"], as_json, output, plot)
        return
    rows = table.to_dict("records")
    show_under(options["rule"], as_json, rows, "\n".join(_line(row, network.n) for row in rows))
    if plot:
        from fixmax.reporting.pictures.spread import draw_spread, horizons_for_a_curve

        # The curve has samples of its own, so that asking for a picture does not change the answer.
        between = horizons_for_a_curve(table["horizon"][table["horizon"] < math.inf])
        curve = (
            None if was_interrupted() else run_interactively(fixmax.spread, network, seeds, bias, between, **options)
        )
        save_picture(plot, draw_spread, table, curve)


def _line(row: dict[str, Any], nodes: int) -> str:
    from fixmax.fixation.shared.intervals import Share
    from fixmax.reporting.wording import share_line

    share = Share(row["share"], row["low"], row["high"], row["method"])
    return share_line(share, row["horizon"], nodes)

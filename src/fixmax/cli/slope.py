"""``fixmax slope``."""

from pathlib import Path
from typing import Any

import click

import fixmax
from fixmax.cli.census import is_census, run_census
from fixmax.cli.files import plot_option
from fixmax.cli.help import Command
from fixmax.cli.influences import refusing_influences
from fixmax.cli.node_tables import check_node_paths, node_file_option, show_nodes
from fixmax.cli.options import graph_options, placement_option, run_options_for_a_mean
from fixmax.cli.output import run_interactively, show_one_or_several, solved_text
from fixmax.cli.seeds import seed_options, take_graph_and_seeds
from fixmax.errors import InputError
from fixmax.fixation.choice.methods import Question


@click.command(cls=Command)
@seed_options
@placement_option
@click.option("--by-node", is_flag=True, help="Rank the nodes by the slope of fp in their own bias.")
@node_file_option
@plot_option
@refusing_influences
@graph_options
@run_options_for_a_mean(Question.SLOPE)
def slope(by_node: bool, output: Path | None, plot: Path | None, as_json: bool, **options: Any) -> None:
    """Find the slope of fp at r = 1, and the effective size.

    Without seeds, the slope is that of one random mutant. A graph6, sparse6 or digraph6 file may hold many graphs, and
    each then gets a row, which -o writes as it comes.

    With --by-node, each node of one graph gets its share of the slope, which -o writes and --plot draws.
    """
    if by_node:
        _rank_nodes(output, plot, as_json, options)
        return
    if plot:
        raise InputError("--plot is for the slope of each node. Add --by-node, or leave out --plot.")
    if is_census(output, options):
        run_census(fixmax.fixation_slope, output, as_json, options)
        return
    graph, seeds = take_graph_and_seeds(options, may_be_several=True)
    found = run_interactively(fixmax.fixation_slope, graph, seeds, **options)
    show_one_or_several(options["rule"], as_json, found, graph)


def _rank_nodes(output: Path | None, plot: Path | None, as_json: bool, options: dict[str, Any]) -> None:
    """Answer ``--by-node``. Nothing is sampled, so the tolerances and the random seed play no part."""
    if options["method"] == "dual":
        raise InputError("The slope of each node is solved, never sampled. Leave out --method dual, or --by-node.")
    check_node_paths(output, plot, options)
    network, seeds = take_graph_and_seeds(options, may_be_several=True)
    if not isinstance(network, fixmax.Network):
        raise InputError(
            f"--by-node is for one graph, and this file holds {len(network):,}. "
            "Give a file with one of them, or leave out --by-node."
        )
    settings = {key: options[key] for key in ("rule", "placement", "threads", "max_seconds")}
    table = run_interactively(fixmax.node_slopes, network, seeds, **settings)
    show_nodes(network, table, options["rule"], as_json, output, plot, cells_of=_cells)


def _cells(row: dict[str, Any]) -> dict[str, Any]:
    """Write one node's row for the text table. The slope has the digits that its bounds support, in their place."""
    return {"node": row["node"], "slope": solved_text(row["slope"], row["low"], row["high"])}

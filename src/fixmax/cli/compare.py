"""``fixmax compare``."""

from pathlib import Path
from typing import Any

import click

import fixmax
from fixmax import names
from fixmax.cli.files import check_writable, writing
from fixmax.cli.help import Command
from fixmax.cli.horizons import check_whole_graph, horizon_option, prepare_for_horizon
from fixmax.cli.influences import commit_option, influence_options, read_fixed_nodes
from fixmax.cli.options import (
    biases_option,
    constraint_options,
    convention_option,
    graph_options,
    output_option,
    parse_biases,
    run_options,
    take_reading,
)
from fixmax.cli.output import run_interactively, say, seeds_text, show_under
from fixmax.cli.seeds import typed_labels
from fixmax.errors import InputError
from fixmax.notices import inform


def _files_by_name(_context: Any, _option: Any, typed: tuple[str, ...]) -> dict[str, Path]:
    files: dict[str, Path] = {}
    for text in typed:
        name, _, file = text.partition("=")
        if not file:
            raise InputError(f"--ranking takes a name and a file, as in mine=scores.csv. Not {text!r}.")
        if name in files:
            raise InputError(f"Two rankings are called {name!r}. Rename one.")
        files[name] = Path(file).expanduser()  # a shell leaves ~ alone after the equals sign
    return files


@click.command(cls=Command)
@click.option("-k", required=True, help="Number of seeds, or a share of the nodes such as 5%. Or several, as in 2,4,8.")
@horizon_option
@commit_option
@influence_options
@constraint_options
@convention_option
@biases_option(names.DEFAULT_BIASES)
@click.option("--strategies", metavar="LIST", help="Strategies, between commas; by default the paper's seven.")
@click.option(
    "--ranking",
    "rankings",
    metavar="NAME=FILE",
    multiple=True,
    callback=_files_by_name,
    help="A heuristic of your own: rows of node and score, or nodes with the best first. It may be repeated.",
)
@output_option("-o", "--output", required=True, type=click.Path(path_type=Path), metavar="DIR", help="Where to write.")
@graph_options
@run_options()
def compare(k: str, r: str, strategies: str | None, output: Path, as_json: bool, **options: Any) -> None:
    """Compare strategies on GRAPH, as in the paper's figure."""
    from fixmax.io.demes import names_of_members
    from fixmax.io.loading import network_of, read_graph
    from fixmax.io.parts.labels import node_names
    from fixmax.io.parts.options import GraphOptions
    from fixmax.reporting import comparison

    name = options["graph"].removeprefix("ns:") if options["graph"].startswith("ns:") else Path(options["graph"]).name
    horizon = prepare_for_horizon(options)
    biases, reading = parse_biases(r), take_reading(options)
    graph, how = reading.pop("graph"), GraphOptions(**reading)
    network = network_of(parsed := read_graph(graph, how), how, inform)
    if horizon is not None:
        check_whole_graph(network)
    budgets = k.split(",")
    for path in comparison.paths_in(output, several_budgets=len(budgets) > 1):
        check_writable(path, options | {"graph": graph, "sizes": how.sizes})
    with writing(output):
        comparison.check_own(output, several_budgets=len(budgets) > 1)
    read_fixed_nodes(options, network)
    options["given"] = typed_labels(options["given"], network, "--given")
    table = run_interactively(
        fixmax.compare, network, budgets, biases, strategies and strategies.replace(" ", "").split(","), **options
    )
    rows = table.to_dict("records")
    seeds = [_seeds_line(row, several_budgets=len(budgets) > 1) for row in rows]
    named = names_of_members(network, node_names(parsed))
    try:
        with writing(output):
            comparison.write(table, name, output, named, has_costs=options["costs"] is not None)
        seeds = []
    finally:  # if a file fails, the whole answer is printed
        show_under(options["rule"], as_json, rows, "\n".join([comparison.as_text(table), *seeds]))
    say(f"The figure and the tables are in {output}.")


def _seeds_line(row: Any, several_budgets: bool) -> str:
    budget = f", k = {row['budget']:.10g}" if several_budgets else ""
    return f"seeds ({row['strategy']}, r = {row['r']:.10g}{budget}): {seeds_text(row['seeds'])}"

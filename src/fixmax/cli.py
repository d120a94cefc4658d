"""The command line. Results go to stdout, notices and progress to stderr. Heavy imports wait until they are needed."""

import io
import json
import logging
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

import fixmax
from fixmax import names
from fixmax.errors import ConvergenceError, FixmaxError, InputError
from fixmax.notices import informing, notify

Command = Callable[..., None]
_GRAPH_KEYS = ("graph", "unweighted", "largest_component", *names.READING_KEYS)


def _options(*decorators: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def apply(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


graph_options = _options(
    click.argument("graph"),
    click.option("--directed/--undirected", default=None, help="How to read the edges. An edge A -> B lets B copy A."),
    click.option("--weight", metavar="COLUMN", help="The column with the weights, by name or by number from 1."),
    click.option("--unweighted", is_flag=True, help="Ignore any weights."),
    click.option("--count-repeats", is_flag=True, help="Weigh each edge by how often it is listed."),
    click.option("--columns", metavar="A,B", help="The columns with the source and the target, by name or number."),
    click.option("--header/--no-header", default=None, help="Whether a table's first row is a header."),
    click.option("--format", metavar="NAME", help="The format, such as edgelist or matrix; by default, recognised."),
    click.option("--sheet", metavar="NAME", help="The sheet of a workbook, by name or by number from 1."),
    click.option("--labels", metavar="ATTRIBUTE", help="Name the nodes by this attribute."),
    click.option("--reverse", is_flag=True, help="Turn every edge around."),
    click.option("--largest-component", is_flag=True, help="Keep the largest strongly connected component."),
    click.option("--json", "as_json", is_flag=True, help="Print the result as JSON."),
)
run_options = _options(
    click.option("--method", type=click.Choice(names.METHODS), default="auto", help="How to find fp."),
    click.option("--tol", type=float, default=names.DEFAULT_TOLERANCE, help="Half-width of the 95% interval."),
    click.option("--rng", type=int, default=0, help="Random seed."),
    click.option("--threads", type=int, help="Threads to use; all cores by default. The result is the same."),
    click.option("--max-seconds", type=float, help="Stop after about this long, with a wider interval."),
)
choice_options = _options(
    click.option("-k", required=True, help="Number of seeds, or a share of the nodes such as 5%."),
    click.option(
        "--convention",
        type=click.Choice(names.CONVENTIONS),
        default="outgoing",
        help="Which edges a centrality counts.",
    ),
)
bias_option = click.option("-r", required=True, metavar="BIAS", help="The bias; above 1 the trait is favoured.")


@click.group(context_settings={"help_option_names": ["-h", "--help"], "show_default": True})
@click.version_option(fixmax.__version__, prog_name="fixmax")
def cli() -> None:
    """Which k nodes give a trait with bias r the best chance to take over a graph?

    GRAPH is a file (edge list, adjacency matrix, xlsx, GraphML, GEXF, GML, Pajek, Matrix Market, SIF, node-link JSON,
    graph6, .gt or a Netzschleuder zip; compressed or not), or ns:ENTRY[/NET] for an entry of the Netzschleuder
    catalogue.
    """
    click.get_current_context().with_resource(informing())


@cli.command()
@graph_options
def info(as_json: bool, **options: Any) -> None:
    """Say how GRAPH was read."""
    from fixmax.io.loading import read_graph
    from fixmax.io.options import GraphOptions
    from fixmax.io.summary import summarise

    reading = _reading(options)
    graph, how = reading.pop("graph"), GraphOptions(**reading)
    facts = summarise(read_graph(graph, how), how)
    lines = [f"{key.replace('_', ' ')}: {json.dumps(value)}" for key, value in facts.items() if key != "first_edges"]
    lines.append("first edges:")
    for edge in facts["first_edges"]:
        weight = "" if edge["weight"] is None else f", weight {edge['weight']:.15g}"
        lines.append(f"  {edge['source']!r} {'->' if facts['directed'] else '--'} {edge['target']!r}{weight}")
    _print(as_json, facts, "\n".join(lines))


@cli.command()
@click.option("--seeds", metavar="A,B,C", help="The nodes on which the trait starts.")
@click.option("--seeds-file", type=click.Path(path_type=Path), help="The same, one label on each line.")
@bias_option
@graph_options
@run_options
def estimate(seeds: str | None, seeds_file: Path | None, r: str, as_json: bool, **options: Any) -> None:
    """Find the fixation probability of given seeds."""
    from fixmax.io.seeds import read_seeds

    if (seeds is None) == (seeds_file is None):
        raise InputError("Give the seeds with either --seeds or --seeds-file.")
    labels = (
        read_seeds(seeds_file) if seeds_file else [label.strip() for label in str(seeds).split(",") if label.strip()]
    )
    was_cut = options["largest_component"]
    bias, network = _bias(r), fixmax.load(**_reading(options))
    if seeds and "," in seeds and any("," in str(label) and str(label) in seeds for label in network.labels):
        raise InputError("--seeds splits at commas, and this matches a label that holds one: use --seeds-file.")
    try:
        network.indices_of(labels)
    except InputError as error:
        raise InputError(f"{error}{' It may also lie outside the largest component.' * was_cut}") from None
    if not labels:
        notify(f"{seeds_file or '--seeds'} names no node, so this is the fp of the empty set.")
    found = _run(fixmax.fixation_probability, network, labels, bias, **options)
    _print(as_json, _estimate_facts(found, network.n), str(found))


@cli.command()
@choice_options
@bias_option
@click.option(
    "--strategy",
    type=click.Choice(names.STRATEGIES),
    metavar="NAME",
    default="refined",
    help=f"One of {', '.join(names.STRATEGIES)}.",
)
@graph_options
@run_options
def select(k: str, r: str, as_json: bool, **options: Any) -> None:
    """Choose k seeds."""
    bias, network = _bias(r), fixmax.load(**_reading(options))
    best = _run(fixmax.select_seeds, network, k, bias, **options)
    seeds = [str(seed) for seed in best.seeds]
    lines = [
        f"seeds ({best.strategy}): " + ", ".join(f'"{seed}"' if "," in seed else seed for seed in seeds),
        str(best.estimate),
    ]
    if best.upper_bound is not None:
        digits = 6 if best.estimate.method == "exact" else 4
        lines.append(f"upper bound on the best possible fp: {best.upper_bound:.{digits}g}")
    facts = {"seeds": seeds, "strategy": best.strategy, "upper_bound": best.upper_bound}
    _print(as_json, _estimate_facts(best.estimate, network.n) | facts, "\n".join(lines))


@cli.command()
@choice_options
@click.option(
    "-r",
    metavar="LIST",
    default=",".join(f"{r:g}" for r in names.DEFAULT_BIASES),
    help="Biases, between commas.",
)
@click.option("--strategies", metavar="LIST", help="Strategies, between commas; by default the paper's seven.")
@click.option("-o", "--output", required=True, type=click.Path(path_type=Path), metavar="DIR", help="Where to write.")
@graph_options
@run_options
def compare(k: str, r: str, strategies: str | None, output: Path, as_json: bool, **options: Any) -> None:
    """Make the paper's figure and table for GRAPH."""
    from fixmax.reporting import comparison

    name = options["graph"].removeprefix("ns:") if options["graph"].startswith("ns:") else Path(options["graph"]).name
    biases, network = [_bias(text) for text in r.split(",")], fixmax.load(**_reading(options))
    comparison.make_folders(output)
    table = _run(fixmax.compare, network, k, biases, strategies and strategies.replace(" ", "").split(","), **options)
    text = comparison.write(table, name, output)
    _print(as_json, table.to_dict("records"), text)
    click.echo(f"The figure and the tables are in {output}.", err=True)


@cli.command(context_settings={"ignore_unknown_options": True})
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.option("--quick", is_flag=True, help="A rough run on the two bundled networks.")
@click.argument("snakemake_arguments", nargs=-1, metavar="[-- SNAKEMAKE ARGS]", type=click.UNPROCESSED)
def reproduce(folder: Path, quick: bool, snakemake_arguments: tuple[str, ...]) -> None:
    """Run the paper's workflow in DIR."""
    from fixmax.pipeline.launch import launch

    launch(folder, quick, snakemake_arguments)


def main() -> None:
    logging.basicConfig(format="%(message)s")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a label must not cost the result
    try:
        cli()
    except (FixmaxError, MemoryError) as error:
        click.echo(
            f"Error: {error}" if isinstance(error, FixmaxError) else "Error: out of memory. Use a smaller graph.",
            err=True,
        )
        sys.exit(1 if isinstance(error, ConvergenceError | MemoryError) else 2)


def _reading(options: dict[str, Any]) -> dict[str, Any]:
    """Take the graph's options out of ``options``, as arguments for ``load``."""
    reading = {key: options.pop(key) for key in _GRAPH_KEYS}
    unweighted, column = reading.pop("unweighted"), reading["weight"]
    if unweighted and column is not None:
        raise InputError("Give either --weight or --unweighted, not both.")
    return reading | {"weight": None if unweighted else column or names.DEFAULT_WEIGHT}


def _bias(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(f"r must be a positive number such as 1.05, not {text!r}.") from None


def _run(function: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    from fixmax.fixation.budget import interactive

    with interactive():
        return function(*arguments, **options)


def _estimate_facts(found: "fixmax.Estimate", nodes: int) -> dict[str, Any]:
    return {
        "fp": found.value,
        "low": found.low,
        "high": found.high,
        "method": found.method,
        "nodes": nodes,
        "notice": found.notice,
    }


def _print(as_json: bool, facts: Any, text: str) -> None:
    click.echo(json.dumps(facts) if as_json else text)

"""``fixmax compare``."""

from pathlib import Path
from typing import Any

import click

import fixmax
from fixmax import names
from fixmax.cli.options import (
    biases_option,
    convention_option,
    graph_options,
    k_option,
    parse_biases,
    run_options,
    take_reading,
)
from fixmax.cli.output import run_interactively, show


@click.command()
@k_option(required=True)
@convention_option
@biases_option(names.DEFAULT_BIASES)
@click.option("--strategies", metavar="LIST", help="Strategies, between commas; by default the paper's seven.")
@click.option("-o", "--output", required=True, type=click.Path(path_type=Path), metavar="DIR", help="Where to write.")
@graph_options
@run_options()
def compare(k: str, r: str, strategies: str | None, output: Path, as_json: bool, **options: Any) -> None:
    """Make the paper's figure and table for GRAPH."""
    from fixmax.reporting import comparison

    name = options["graph"].removeprefix("ns:") if options["graph"].startswith("ns:") else Path(options["graph"]).name
    biases, network = parse_biases(r), fixmax.load(**take_reading(options))
    comparison.make_folders(output)
    table = run_interactively(
        fixmax.compare, network, k, biases, strategies and strategies.replace(" ", "").split(","), **options
    )
    text = comparison.write(table, name, output)
    show(as_json, table.to_dict("records"), text)
    click.echo(f"The figure and the tables are in {output}.", err=True)

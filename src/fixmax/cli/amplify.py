"""``fixmax amplify``."""

from pathlib import Path
from typing import Any

import click

import fixmax
from fixmax import names
from fixmax.cli.files import PICTURES, check_path, plot_option, save_picture
from fixmax.cli.options import biases_option, graph_options, parse_biases, run_options, take_reading
from fixmax.cli.output import run_interactively, show, table_text


@click.command()
@biases_option(names.AMPLIFY_BIASES)
@plot_option
@graph_options
@run_options(rtol="The same, as a share of fp. By default 0.02, if a few seconds reach it.")
def amplify(r: str, plot: Path | None, as_json: bool, **options: Any) -> None:
    """Say whether GRAPH amplifies selection."""
    check_path(plot, PICTURES, options)
    biases, network = parse_biases(r), fixmax.load(**take_reading(options))
    table = run_interactively(fixmax.amplification, network, biases, **options)
    rows = table.to_dict("records")
    show(as_json, rows, table_text(rows))
    if plot:
        save_picture(plot, fixmax.plot_amplification, table)

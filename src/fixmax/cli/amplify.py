"""``fixmax amplify``."""

from pathlib import Path
from typing import Any

import click

import fixmax
from fixmax import names
from fixmax.cli.census import census_option, is_census, run_census
from fixmax.cli.files import PICTURES, check_path, plot_option, save_picture
from fixmax.cli.help import Command
from fixmax.cli.influences import refusing_influences
from fixmax.cli.options import biases_option, graph_options, parse_biases, placement_option, run_options, take_reading
from fixmax.cli.output import run_interactively, show_under, table_text


@click.command(cls=Command)
@biases_option(names.AMPLIFY_BIASES)
@census_option
@plot_option
@placement_option
@refusing_influences
@graph_options
@run_options(rtol="The same, as a share of fp. By default 0.02, if a few seconds reach it.")
def amplify(r: str, output: Path | None, plot: Path | None, as_json: bool, **options: Any) -> None:
    """Say whether GRAPH amplifies selection.

    A graph6, sparse6 or digraph6 file may hold many graphs, and each then gets its own rows.
    """
    from fixmax.io.several import one_or_several

    if is_census(output, options):
        run_census(fixmax.amplification, output, as_json or plot, options | {"r": parse_biases(r)})
        return
    check_path(plot, PICTURES, options)
    biases, reading = parse_biases(r), take_reading(options)
    graphs = one_or_several(reading.pop("graph"), **reading)
    table = run_interactively(fixmax.amplification, graphs, biases, **options)
    rows = table.to_dict("records")
    has_reasons = "graph" in table or table["reason"].notna().any()
    shown = table if has_reasons else table.drop(columns="reason")
    show_under(options["rule"], as_json, rows, table_text(shown.to_dict("records")), always=True)
    if plot:
        save_picture(plot, fixmax.plot_amplification, table)

"""``fixmax estimate``."""

from pathlib import Path
from typing import Any

import click

import fixmax
from fixmax.cli.options import bias_option, graph_options, parse_bias, run_options, take_reading
from fixmax.cli.output import estimate_facts, run_interactively, show
from fixmax.errors import InputError
from fixmax.notices import notify


@click.command()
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
    bias, network = parse_bias(r), fixmax.load(**take_reading(options))
    if seeds and "," in seeds and any("," in str(label) and str(label) in seeds for label in network.labels):
        raise InputError("--seeds splits at commas, and this matches a label that holds one: use --seeds-file.")
    try:
        network.indices_of(labels)
    except InputError as error:
        raise InputError(f"{error}{' It may also lie outside the largest component.' * was_cut}") from None
    if not labels:
        notify(f"{seeds_file or '--seeds'} names no node, so this is the fp of the empty set.")
    found = run_interactively(fixmax.fixation_probability, network, labels, bias, **options)
    show(as_json, estimate_facts(found, network.n), str(found))

"""Seeds as they are given on the command line."""

from pathlib import Path
from typing import Any

import click

import fixmax
from fixmax.cli.options import labels_option, stacked, take_reading
from fixmax.errors import InputError
from fixmax.notices import notify

seed_options = stacked(
    labels_option("--seeds", "The nodes on which the trait starts."),
    click.option("--seeds-file", type=click.Path(path_type=Path), help="The same, from a list or a table of nodes."),
)


def typed_labels(typed: str | None, network: "fixmax.Network", flag: str) -> list[str]:
    if typed and "," in typed and any("," in str(label) and str(label) in typed for label in network.labels):
        if network.find(typed) is not None and flag == "--given":
            return [typed]
        way_out = "use --seeds-file" if flag == "--seeds" else "give those nodes a cost of 0 with --costs"
        raise InputError(f"{flag} splits at commas, and this matches a label that holds one: {way_out}.")
    return [label.strip() for label in (typed or "").split(",") if label.strip()]


def take_graph_and_seeds(options: dict[str, Any], required: bool = True) -> tuple["fixmax.Network", list[Any] | None]:
    """Take both out of ``options``. The seeds are None if they were not given, and need not be."""
    from fixmax.api.node_arguments import without_text_marks
    from fixmax.io.nodes.files import read_nodes

    typed, file, was_cut = options.pop("seeds"), options.pop("seeds_file"), options["largest_component"]
    given = (typed is not None) + (file is not None)
    if given > 1 or given < required:
        raise InputError("Give the seeds with either --seeds or --seeds-file.")
    network = fixmax.load(**take_reading(options))
    if file:
        labels = network.labels_of(read_nodes(file, network, "seed"))
    else:
        labels = without_text_marks(network, typed_labels(typed, network, "--seeds"))
    try:
        network.indices_of(labels)
    except InputError as error:
        raise InputError(f"{error}{' It may also lie outside the largest component.' * was_cut}") from None
    if given and not labels:
        notify(f"{file or '--seeds'} names no node, so this is the answer for the empty set.")
    return network, labels if given else None

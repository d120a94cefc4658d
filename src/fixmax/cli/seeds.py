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
random_option = click.option(
    "--random", metavar="K", help="In place of those: so many uniformly random seeds, or a share such as 5%."
)


def typed_labels(typed: str | None, network: "fixmax.Network", flag: str) -> list[str]:
    if typed and "," in typed and any("," in str(label) and str(label) in typed for label in network.labels):
        if network.find(typed) is not None and flag != "--seeds":
            return [typed]
        way_out = {"--seeds": "use --seeds-file", "--given": "give those nodes a cost of 0 with --costs"}.get(
            flag, "give a file"
        )
        raise InputError(f"{flag} splits at commas, and this matches a label that holds one: {way_out}.")
    return split_labels(typed)


def split_labels(typed: str | None) -> list[str]:
    return [label.strip() for label in (typed or "").split(",") if label.strip()]


def take_graph_and_seeds(options: dict[str, Any], may_be_several: bool = False) -> tuple[Any, list[Any] | None]:
    """Take both out of ``options``. The seeds are None if they were not given.

    The graph is a Network, or all the graphs of a file if there ``may_be_several``.
    """
    from fixmax.io.several import Graphs, one_or_several

    typed = options.pop("seeds")
    file = options.pop("seeds_file")
    if typed is not None and file is not None:
        raise InputError("Give the seeds with either --seeds or --seeds-file.")
    reading = take_reading(options)
    source = reading.pop("graph")
    graph = one_or_several(source, **reading) if may_be_several else fixmax.load(source, **reading)
    if typed is None and file is None:
        return graph, None
    if not isinstance(graph, Graphs):
        labels = _seeds_in(graph, typed, file, reading["largest_component"])
    elif file is None:
        labels = split_labels(typed)
    else:
        raise InputError("--seeds-file is for one graph. For a file of many, list the seeds with --seeds.")
    if not labels:
        notify(f"{file or '--seeds'} names no node, so this is the answer for the empty set.")
    return graph, labels


def check_given_or_random(options: dict[str, Any]) -> None:
    """Refuse the options unless they give the seeds in exactly one way."""
    if sum(options[key] is not None for key in ("random", "seeds", "seeds_file")) != 1:
        raise InputError("Give the seeds with either --seeds or --seeds-file, or their number with --random.")
    if options["random"] is None and options["placement"] != "uniform":
        raise InputError("--placement is for a random mutant. Give --random 1 in place of the seeds.")


def _seeds_in(network: "fixmax.Network", typed: str | None, file: Path | None, was_cut: bool) -> list[Any]:
    """Give the seeds' labels, and refuse any that is not a node of this network."""
    from fixmax.api.node_arguments import without_text_marks
    from fixmax.io.nodes.files import read_nodes
    from fixmax.io.nodes.lookup import Lookup

    if file:
        return network.labels_of(read_nodes(file, network, "seed"))
    labels = without_text_marks(network, typed_labels(typed, network, "--seeds"))
    Lookup(network, is_text=True).refuse_demes(labels)
    try:
        network.indices_of(labels)
    except InputError as error:
        raise InputError(f"{error}{' It may also lie outside the largest component.' * was_cut}") from None
    return labels

"""The option ``--horizon``, and how the graph is read when it is given."""

from typing import Any

import click

import fixmax

horizon_option = click.option(
    "--horizon",
    metavar="T",
    help="Aim for the expected share of mutants after T generations, in place of fp. The graph is then taken whole, "
    "unless --largest-component is given.",
)


def parse_horizons(text: str) -> list[float]:
    """Read horizons between commas. A bad one is refused here, before a large graph is read in vain."""
    from fixmax.api.horizons import checked_horizons

    return checked_horizons([_number_or_text(part) for part in text.split(",")])


def prepare_for_horizon(options: dict[str, Any]) -> float | None:
    """Turn the text of ``horizon_option`` into a number within ``options``, and give it. None stays None."""
    from fixmax.api.horizons import optional_horizon
    from fixmax.api.influences import has_influences

    horizons: list[Any] = [None] if options["horizon"] is None else parse_horizons(options["horizon"])
    asked = horizons[0] if len(horizons) == 1 else horizons
    horizon = optional_horizon(asked, options["commit"], has_influences(**options))
    options["horizon"] = horizon
    if horizon is not None:
        keep_whole_graph(options)
    return horizon


def keep_whole_graph(options: dict[str, Any]) -> None:
    """Set the reading options to keep the whole graph, unless they ask for its largest component."""
    if not options["largest_component"]:
        options["whole_graph"] = True


def check_whole_graph(network: "fixmax.Network") -> None:
    """Give a notice if the graph looks misread, since one that is kept whole is not refused for that."""
    from fixmax.api.horizons import mention_one_way_edges

    mention_one_way_edges(network)


def _number_or_text(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text

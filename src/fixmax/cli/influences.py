"""The options for nodes that never change, and for noise."""

import os
from pathlib import Path
from typing import Any

import click

import fixmax
from fixmax.cli.options import labels_option, stacked
from fixmax.cli.seeds import typed_labels
from fixmax.errors import InputError

_KEYS = ("committed", "opposed", "noise")


def _rates(_context: Any, _option: Any, text: str | None) -> Any:
    if text is None:
        return None
    from fixmax.api.influences import checked_noise

    try:
        rates = [float(part) for part in text.split(",")]
    except ValueError:
        return checked_noise(text)
    return checked_noise(rates[0] if len(rates) == 1 else rates)


influence_options = stacked(
    labels_option("--committed", "Nodes that stay mutants (zealots), or a file of them."),
    labels_option("--opposed", "Nodes that stay residents, or a file of them."),
    click.option(
        "--noise",
        metavar="A,B",
        callback=_rates,
        help="The rates at which a node turns mutant by itself, and resident. One number means both.",
    ),
)
commit_option = click.option(
    "--commit", is_flag=True, help="The chosen nodes stay mutants. The horizon is then inf by default."
)


def _refuse(_context: Any, option: click.Parameter, text: str | None) -> None:
    if text is not None:
        raise InputError(
            f"With --{option.name}, a type need not take over for good, so this is no question of fixation. "
            "Ask `fixmax spread --horizon inf` for the share of mutants in the long run."
        )


refusing_influences = stacked(
    *(click.option(f"--{key}", hidden=True, expose_value=False, callback=_refuse) for key in _KEYS)
)


def read_fixed_nodes(options: dict[str, Any], network: "fixmax.Network") -> None:
    """Turn the typed lists within ``options`` into labels, or into a path where they name a file and no node."""
    for key in "committed", "opposed":
        typed = options[key]
        if typed is not None:
            is_file = os.path.isfile(typed) and network.find(typed) is None
            options[key] = Path(typed) if is_file else typed_labels(typed, network, f"--{key}")

"""``fixmax select``."""

from typing import Any

import click

import fixmax
from fixmax.cli.options import bias_option, choice_options, graph_options, parse_bias, run_options, take_reading
from fixmax.cli.output import estimate_facts, run_interactively, show
from fixmax.selection.strategies import STRATEGIES


@click.command()
@choice_options
@bias_option
@click.option(
    "--strategy",
    type=click.Choice(list(STRATEGIES)),
    metavar="NAME",
    default="refined",
    help=f"One of {', '.join(STRATEGIES)}.",
)
@graph_options
@run_options
def select(k: str, r: str, as_json: bool, **options: Any) -> None:
    """Choose k seeds."""
    bias, network = parse_bias(r), fixmax.load(**take_reading(options))
    best = run_interactively(fixmax.select_seeds, network, k, bias, **options)
    seeds = [str(seed) for seed in best.seeds]
    lines = [
        f"seeds ({best.strategy}): " + ", ".join(f'"{seed}"' if "," in seed else seed for seed in seeds),
        str(best.estimate),
    ]
    if best.upper_bound is not None:
        digits = 6 if best.estimate.method == "exact" else 4
        lines.append(f"upper bound on the best possible fp: {best.upper_bound:.{digits}g}")
    facts = {"seeds": seeds, "strategy": best.strategy, "upper_bound": best.upper_bound}
    show(as_json, estimate_facts(best.estimate, network.n) | facts, "\n".join(lines))

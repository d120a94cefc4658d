"""``fixmax select``."""

from pathlib import Path
from typing import Any

import click

import fixmax
from fixmax.cli.files import PICTURES, check_path, plot_option, save_picture
from fixmax.cli.help import Command
from fixmax.cli.horizons import check_whole_graph, horizon_option, prepare_for_horizon
from fixmax.cli.influences import commit_option, influence_options, read_fixed_nodes
from fixmax.cli.options import (
    bias_option,
    constraint_options,
    convention_option,
    graph_options,
    landscape_options,
    parse_bias,
    run_options,
    take_reading,
)
from fixmax.cli.output import estimate_facts, run_interactively, seeds_text, show_under
from fixmax.cli.seeds import typed_labels
from fixmax.errors import InputError
from fixmax.selection.strategies import STRATEGIES


@click.command(cls=Command)
@click.option("-k", help="Number of seeds, or a share of the nodes such as 5%.")
@click.option(
    "--target",
    type=float,
    metavar="FP",
    help="In place of -k: as few seeds as reach this fp, or with --horizon this share of the nodes.",
)
@bias_option
@horizon_option
@commit_option
@influence_options
@landscape_options
@constraint_options
@click.option(
    "--strategy",
    type=click.Choice(list(STRATEGIES)),
    metavar="NAME",
    default="refined",
    help=f"One of {', '.join(STRATEGIES)}.",
)
@convention_option
@plot_option
@graph_options
@run_options()
def select(k: str | None, target: float | None, r: str, plot: Path | None, as_json: bool, **options: Any) -> None:
    """Choose k seeds, or as few as reach a target."""
    from fixmax.reporting.wording import bound_line, share_line, value_name

    horizon = prepare_for_horizon(options)
    if (k is None) == (target is None):
        raise InputError(f"Give either -k, the number of seeds, or --target, the {value_name(horizon)} to reach.")
    check_path(plot, PICTURES, options)
    bias, network = parse_bias(r), fixmax.load(**take_reading(options))
    if horizon is not None:
        check_whole_graph(network)
    read_fixed_nodes(options, network)
    options["given"] = typed_labels(options["given"], network, "--given")
    if target is None:
        best = run_interactively(fixmax.select_seeds, network, k, bias, **options)
    else:
        best = run_interactively(fixmax.fewest_seeds, network, target, bias, **options)
    seeds = [str(seed) for seed in best.seeds]
    score = str(best.estimate) if horizon is None else share_line(best.estimate, horizon, network.n)
    lines = [f"{'committed' if options['commit'] else 'seeds'} ({best.strategy}): {seeds_text(seeds)}", score]
    if target is not None:
        goal = f"an fp of {target:.12g}" if horizon is None else f"a share of {target:.12g} at horizon {horizon:.10g}"
        lines.insert(0, f"seeds found for {goal}: {len(seeds) - len(best.given)}")
    if best.given:
        lines.insert(-1, f"given among them: {seeds_text(best.given)}")
    if options["costs"]:
        lines.insert(-1, f"cost: {best.cost:.12g}")
    if best.upper_bound is not None:
        lines.append(bound_line(best))
    facts: dict[str, Any] = {
        "seeds": seeds,
        "strategy": best.strategy,
        "upper_bound": best.upper_bound,
        "cost": best.cost,
    }
    facts["given"] = seeds[: len(best.given)]
    show_under(options["rule"], as_json, estimate_facts(best.estimate, network.n, horizon) | facts, "\n".join(lines))
    if plot:
        save_picture(plot, fixmax.plot_seeds, network, best, bias, **options)

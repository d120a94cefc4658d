"""``fixmax cooperation``."""

from pathlib import Path
from typing import Any

import click

import fixmax
from fixmax import names
from fixmax.cli.census import census_option, is_census, run_census
from fixmax.cli.help import Command
from fixmax.cli.influences import refusing_influences
from fixmax.cli.options import graph_options, placement_option, solver_options
from fixmax.cli.output import run_interactively, show_one_or_several, show_under, solved_text, table_text
from fixmax.cli.seeds import seed_options, take_graph_and_seeds

_MEANING = (
    "For weak selection only. A cooperator pays c so that another gains b.\n"
    "cooperation: favoured if b/c is above the ratio. spite: favoured if b/c is below it. neither: b has no effect."
)


@click.command(cls=Command)
@seed_options
@placement_option
@click.option(
    "--payoffs",
    type=click.Choice(names.PAYOFFS),
    default="averaged",
    help="Whether a node's payoff is the weighted mean over its games, or their weighted sum.",
)
@census_option
@refusing_influences
@graph_options
@solver_options
def cooperation(output: Path | None, as_json: bool, **options: Any) -> None:
    """Find the b/c above which cooperation is favoured.

    A cooperator pays c so that a neighbour gains b. The answer is for weak selection only, on up to 5,000 nodes.
    Without seeds, one cooperator arises on a random node. A graph6, sparse6 or digraph6 file may hold many graphs, and
    each then gets a row.
    """
    if is_census(output, options):
        run_census(fixmax.cooperation, output, as_json, options)
        return
    graph, seeds = take_graph_and_seeds(options, may_be_several=True)
    found = run_interactively(fixmax.cooperation, graph, seeds, **options)
    if isinstance(found, fixmax.Cooperation):
        show_one_or_several(options["rule"], as_json, found, graph)
        return
    rows = found.to_dict("records")
    table = table_text([_cells(row) for row in rows])
    show_under(options["rule"], as_json, rows, f"{table}\n{_MEANING}", always=True)


def _cells(row: dict[str, Any]) -> dict[str, Any]:
    """Write one graph's row for the text table. Each number has the digits that its bounds support, in their place."""
    from fixmax.fixation.questions.slope.games import coefficient_bounds

    cells: dict[str, Any] = {key: row[key] for key in ("graph", "graph6") if key in row}
    for key in "benefit", "cost", "critical_ratio":
        cells[key] = solved_text(row[key], row[f"{key}_low"], row[f"{key}_high"])
    bounds = coefficient_bounds(row["benefit_low"], row["benefit_high"], row["cost_low"], row["cost_high"])
    cells["structure_coefficient"] = solved_text(row["structure_coefficient"], *bounds)
    return cells | {key: row[key] for key in ("verdict", "nodes", "reason")}

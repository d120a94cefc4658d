"""The strategies: one entry each. The command line, the config, the figure and the manual all read this table."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from fixmax.lazy import lazy
from fixmax.names import BLACK, BLUE, GREEN, ORANGE, PINK, RED, SKY


@dataclass(frozen=True)
class Strategy:
    """One way to choose seeds, and how it is described and drawn."""

    summary: str
    choose: Callable[..., Any]  # of a Task and an Effort; gives a Choice
    colour: str
    marker: str
    bias_aware: bool = False  # it chooses anew for each r, and not once for all
    shares_samples_with: str | None = None  # a strategy whose random numbers it uses, and so its pool


def _heuristic(name: str, colour: str, marker: str, summary: str) -> Strategy:
    choose = lazy("fixmax.selection.heuristics.rankings:by_heuristic", heuristic=name)
    return Strategy(summary, choose, colour, marker)


def _sampled(name: str, colour: str, marker: str) -> Strategy:
    choose = lazy("fixmax.selection.heuristics.rankings:by_sampled_heuristic", heuristic=name)
    return Strategy(f"The same as `{name}`, estimated from 256 random nodes. For large graphs.", choose, colour, marker)


STRATEGIES = {
    "degree": _heuristic("degree", BLUE, "o", "The nodes that the most other nodes can copy"),
    "strength": _heuristic(
        "strength", ORANGE, "s", "The nodes whose edges' weights add up to most: the paper's formula for temperature"
    ),
    "temperature": _heuristic(
        "temperature",
        "#8C510A",
        "H",
        "The nodes that are copied most often when each node copies one neighbour by weight",
    ),
    "pagerank": _heuristic(
        "pagerank",
        GREEN,
        "^",
        "The nodes where a walk back along who copies whom stays most, if it also jumps at random",
    ),
    "eigenvector": _heuristic(
        "eigenvector", PINK, "D", "The nodes that are copied by nodes that are themselves much copied"
    ),
    "betweenness": _heuristic("betweenness", SKY, "v", "The nodes that lie on the most shortest paths between others"),
    "closeness": _heuristic("closeness", RED, "P", "The nodes with the fewest steps to all others, on average"),
    "betweenness-sampled": _sampled("betweenness", SKY, "<"),
    "closeness-sampled": _sampled("closeness", RED, ">"),
    "random": Strategy(
        "Nodes drawn uniformly at random", lazy("fixmax.selection.heuristics.rankings:at_random"), "#999999", "p"
    ),
    "neutral": Strategy(
        "The best set when there is no bias, under the rule asked for",
        lambda task, effort: task.objective.neutral(task, effort),
        "#882255",
        "h",
    ),
    "greedy": Strategy(
        "The paper's algorithm: each time, add the node that raises fp most",
        lambda task, effort: task.objective.greedy(task, effort),
        BLACK,
        "X",
        bias_aware=True,
    ),
    "exhaustive": Strategy(
        "The best set, by trying all of them, on up to 24 nodes or with few classes of twins",
        lambda task, effort: task.objective.exhaustive(task, effort),
        "#117733",
        "d",
        bias_aware=True,
    ),
    "refined": Strategy(
        "The default: the best of several starts, improved by swaps. For r ≥ 1 it also bounds the optimum.",
        lambda task, effort: task.objective.refined(task, effort),
        "#332288",
        "*",
        bias_aware=True,
        shares_samples_with="greedy",
    ),
}

"""The strategies: one entry each. The command line, the config, the figure and the manual all read this table."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from fixmax.lazy import lazy
from fixmax.names import BLACK, BLUE, GREEN, ORANGE, PINK, RED, SKY


@dataclass(frozen=True)
class Strategy:
    summary: str
    choose: Callable[..., Any]  # of a Task and an Effort; gives a Choice
    colour: str
    marker: str
    bias_aware: bool = False  # it chooses anew for each r, and not once for all
    shares_samples_with: str | None = None  # a strategy whose random numbers it uses, and so its pool


def _heuristic(name: str, colour: str, marker: str) -> Strategy:
    choose = lazy("fixmax.selection.heuristics.rankings:by_heuristic", heuristic=name)
    return Strategy("One of the paper's heuristics", choose, colour, marker)


def _sampled(name: str, colour: str, marker: str) -> Strategy:
    choose = lazy("fixmax.selection.heuristics.rankings:by_sampled_heuristic", heuristic=name)
    return Strategy("That heuristic, estimated from 256 random nodes", choose, colour, marker)


STRATEGIES = {
    "degree": _heuristic("degree", BLUE, "o"),
    "temperature": _heuristic("temperature", ORANGE, "s"),
    "pagerank": _heuristic("pagerank", GREEN, "^"),
    "eigenvector": _heuristic("eigenvector", PINK, "D"),
    "betweenness": _heuristic("betweenness", SKY, "v"),
    "closeness": _heuristic("closeness", RED, "P"),
    "betweenness-sampled": _sampled("betweenness", SKY, "<"),
    "closeness-sampled": _sampled("closeness", RED, ">"),
    "random": Strategy("Uniformly at random", lazy("fixmax.selection.heuristics.rankings:at_random"), "#999999", "p"),
    "neutral": Strategy(
        "The optimum at r = 1", lazy("fixmax.selection.heuristics.rankings:by_neutral_law"), "#882255", "h"
    ),
    "greedy": Strategy(
        "The paper's greedy algorithm", lazy("fixmax.selection.search:greedy"), BLACK, "X", bias_aware=True
    ),
    "exhaustive": Strategy(
        "The optimum, on up to 24 nodes", lazy("fixmax.selection.search:exhaustive"), "#117733", "d", bias_aware=True
    ),
    "refined": Strategy(
        "The default: the best that fixmax can do, with an upper bound on the optimum for r ≥ 1",
        lazy("fixmax.selection.search:refined"),
        "#332288",
        "*",
        bias_aware=True,
        shares_samples_with="greedy",
    ),
}

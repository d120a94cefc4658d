"""The table of methods. The plan, the refusals, the command line and the manual are all made from it.

To add a method, write its function in a file of its own, and give it an entry in ``METHODS``. ``auto`` reaches
only entries above the first sampler that suits and takes no turns, which is mostly ``dual``.

Nothing heavy is imported here, since ``fixmax --help`` reads the table. So functions are loaded on first use.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import TYPE_CHECKING, Any

from fixmax.lazy import lazy

if TYPE_CHECKING:
    from fixmax.fixation.model.process import Process
    from fixmax.runtime.effort import Effort

AUTO = "auto"
SMALL_GRAPH = 18  # up to so many nodes, solving takes no longer than sampling: a second at most
EXACT_LIMIT = 24  # the solver's dozen tables of 2^n numbers then take 2 GB
LONG_RUN_LIMIT = 11  # the stationary law of all configurations then takes a second
SLOPE_LIMIT = 5000  # the slope's tables of n² numbers then take as much
LARGE_GRAPH = 4000  # on fewer nodes, a local run that meets a probe is hardly cheaper than a whole sample of the dual


class Question(Enum):
    """What is asked. Each value is the command that asks it."""

    FP = "estimate"  # the fixation probability of some seed sets
    EVERY_NODE = "nodes"  # that of each node as the only seed
    TIME = "time"
    SLOPE = "slope"
    SEEDS = "select"
    SPREAD = "spread"  # the share of mutants at given times
    INFLUENCE = "spread --committed"  # the same with fixed nodes or noise, or in the long run
    BY_NODE = "spread --by-node"


class Search(Enum):
    """How seeds are chosen with a method. ``selection/objectives/search.py`` has the code for each."""

    TABLE = "look them up among the exact values of all sets"
    COUNTS = "look them up among the exact values of all counts of twins"
    COVERAGE = "meet as many samples of the dual as possible"
    RACES = "race seed sets against each other"
    PROPOSALS = "score a few proposals"


# A method's function takes a Process, a list of starts (seed sets or random seeds; for the spread, with their horizons)
# and an Effort. It gives a list with an answer for each start.
# Under `auto` a solver may give None instead, to leave the question to a sampler.
Answering = Callable[..., Any]


@dataclass(frozen=True)
class Need:
    """Something that must be true of a process for a method to work on it."""

    words: str  # for the manual
    is_met: Callable[[Process], bool]
    refusal: Callable[[Process], str]  # the end of a sentence that starts with the method's name


@dataclass(frozen=True)
class Method:
    """One way to answer. Several entries may share a name: a user who gives it gets the first one that suits."""

    name: str  # as in --method
    how: str  # for the manual
    functions: Mapping[Question, Answering] = field(default_factory=dict)
    search: Search | None = None  # set if it answers Question.SEEDS
    needs: tuple[Need, ...] = ()
    is_solver: bool = False  # its answers are exact, and it fails by raising ConvergenceError

    # Whether `auto` uses it, given that its needs are met. A solver for which this is false is kept as a last resort.
    auto_uses: Callable[[Process, Effort], bool] = lambda process, effort: True
    auto_words: str = "otherwise"  # the same, for the manual
    auto_functions: Mapping[Question, Answering] = field(default_factory=dict)  # that `auto` calls instead
    # When it may try under `auto`, if a later sampler may do better. See ``weighing.py``.
    turns: Mapping[Question, Answering] = field(default_factory=dict)

    def answers(self, question: Question) -> bool:
        return self.search is not None if question is Question.SEEDS else question in self.functions

    def unmet_need(self, process: Process) -> Need | None:
        return next((need for need in self.needs if not need.is_met(process)), None)


def why_no_dual(process: Process) -> str:
    """Give the reason that a process has no dual, as the start of a sentence."""
    return (
        "With biases on both sides of 1"
        if process.sides.favours_each_somewhere
        else f"Under the rule {process.rule.name!r}"
    )


def at_most(nodes: int) -> Need:
    return Need(
        f"up to {nodes:,} nodes",
        lambda process: process.n <= nodes,
        lambda process: f"takes up to {nodes:,} nodes, and this graph has {process.n:,}",
    )


# The dual is the process run backwards in time. The rule must supply it, and one type be the fitter everywhere.
DUAL = Need(
    "a dual",
    lambda process: process.has_dual,
    lambda process: f"does not apply. {why_no_dual(process)} the process has no dual",
)
NO_BIAS = Need("r = 1", lambda process: process.is_neutral, lambda process: "is for r = 1")
BELOW_ONE = Need("r < 1", lambda process: process.sides.favours_residents, lambda process: "is for r below 1")
ABOVE_ONE = Need("r > 1", lambda process: process.sides.favours_mutants, lambda process: "is for r above 1")
NO_FAINT_EDGE = Need(
    "no edge under 1e-15 of a node's weight",
    lazy("fixmax.fixation.methods.flips.rates:has_no_faint_edge"),
    lambda process: "needs each edge to carry at least 1e-15 of the weight into its node",
)
MILD_BIAS = Need(
    "under `death-birth`, biases from 1e-4 to 1e4",
    lazy("fixmax.fixation.questions.influence.forward:suits"),
    lambda process: "takes biases from 1e-4 to 1e4 under death-birth",
)
FEW_ARCS = Need(
    "up to 8 million edges between the members of demes",
    lambda process: process.has_few_arcs,
    lambda process: "takes up to 8 million edges between the members of demes",
)
FEW_DEMES = Need(
    "up to 70 demes",
    lazy("fixmax.fixation.questions.slope.between_demes:suits"),
    lambda process: "takes up to 70 demes",
)
UNIFORM_PI = Need(
    "a pairwise rule, one bias and a uniform π",
    lazy("fixmax.fixation.methods.mass_bounds:are_equal"),
    lambda process: "needs a pairwise rule, one bias and a uniform π",
)
FEW_TWIN_STATES = Need(
    f"over {SMALL_GRAPH} nodes, in few classes of twins",
    lazy("fixmax.fixation.methods.twins.forecast:can_solve"),
    lazy("fixmax.fixation.methods.twins.forecast:too_large"),
)
# A graph is refused for its nodes only if its twins do not help either, so the refusal speaks of both.
FEW_NODES = replace(at_most(EXACT_LIMIT), refusal=FEW_TWIN_STATES.refusal)


def _for_fp(function: str) -> dict[Question, Answering]:
    """Name a function that serves both for given seed sets and for every node."""
    return dict.fromkeys([Question.FP, Question.EVERY_NODE], lazy(function))


def _under_influences(function: str) -> dict[Question, Answering]:
    return dict.fromkeys(
        [Question.INFLUENCE, Question.BY_NODE], lazy(f"fixmax.fixation.questions.influence.{function}")
    )


def _has_relative_tolerance(process: Process, effort: Effort) -> bool:
    """There is one by default. Without it, a tiny fp need only be shown to be tiny, and chains do that fastest."""
    return effort.rtol < math.inf


# `auto` goes down this list.
METHODS = [
    Method(
        "exact",
        "The sum of π over the seeds",
        _for_fp("fixmax.fixation.methods.exact.table:estimates"),
        needs=(DUAL, NO_BIAS),
        is_solver=True,
        auto_words="always",
    ),
    Method(
        "exact",
        "[Moran's formula](solving.md#bounds-from-π-alone)",
        _for_fp("fixmax.fixation.methods.mass_bounds:by_morans_formula"),
        needs=(UNIFORM_PI,),
        is_solver=True,
        auto_words="always",
    ),
    Method(
        "exact",
        "[Solves for the counts of twins](solving.md#twins)",
        _for_fp("fixmax.fixation.methods.twins.table:estimates")
        | {Question.TIME: lazy("fixmax.fixation.methods.twins.table:times")},
        Search.COUNTS,
        needs=(FEW_TWIN_STATES,),
        is_solver=True,
        auto_uses=lazy("fixmax.fixation.methods.twins.forecast:is_quick"),
        auto_words="if that takes a second or two, and past that if sampling falls short",
    ),
    Method(
        "exact",
        "[Solves for all 2ⁿ configurations](solving.md#exact-values)",
        _for_fp("fixmax.fixation.methods.exact.table:estimates")
        | {Question.TIME: lazy("fixmax.fixation.questions.times:solved")},
        Search.TABLE,
        needs=(FEW_NODES,),
        is_solver=True,
        auto_uses=lambda process, effort: process.n <= SMALL_GRAPH,
        auto_words=f"up to {SMALL_GRAPH} nodes, and past that if sampling falls short",
        auto_functions=_for_fp("fixmax.fixation.choice.rare:solved_or_guided"),
    ),
    Method(
        "exact",
        "[Solves for all pairs of demes](weak.md#the-slope)",
        {Question.SLOPE: lazy("fixmax.fixation.questions.slope:by_solving_for_demes")},
        needs=(DUAL, FEW_DEMES),
        is_solver=True,
        auto_words="always",
    ),
    Method(
        "exact",
        "[Solves for all pairs of nodes](weak.md#the-slope)",
        {Question.SLOPE: lazy("fixmax.fixation.questions.slope:by_solving")},
        needs=(DUAL, at_most(SLOPE_LIMIT), FEW_ARCS),
        is_solver=True,
        auto_words="always",
    ),
    Method(
        "exact",
        "[Follows the backward walk](spread.md#the-spread-by-a-horizon)",
        {Question.SPREAD: lazy("fixmax.fixation.questions.spread.solved:curves")},
        needs=(DUAL, NO_BIAS),
        is_solver=True,
        auto_words="if that takes up to a minute",
        auto_functions={Question.SPREAD: lazy("fixmax.fixation.questions.spread.solved:curves_if_quick")},
    ),
    Method(
        "exact",
        "[Follows all 2ⁿ configurations](spread.md#the-spread-by-a-horizon)",
        {Question.SPREAD: lazy("fixmax.fixation.questions.spread.solved:curves")},
        needs=(at_most(SMALL_GRAPH),),
        is_solver=True,
        auto_words="if that takes a few seconds",
        auto_functions={Question.SPREAD: lazy("fixmax.fixation.questions.spread.solved:curves_if_quick")},
    ),
    Method(
        "guided",
        "[Forward runs that are steered to fixation](rare.md#guided-runs)",
        {Question.FP: lazy("fixmax.fixation.methods.guided.sampler:estimates")},
        needs=(DUAL, BELOW_ONE, NO_FAINT_EDGE),
        auto_uses=_has_relative_tolerance,
        auto_words="for each seed set on which they are forecast to be cheaper than chains",
        auto_functions={Question.FP: lazy("fixmax.fixation.choice.rare:chains_or_guided_runs")},
    ),
    Method(
        "guided",
        "[Races of guided runs](seeds.md#choosing-seeds)",
        search=Search.RACES,
        needs=(DUAL, BELOW_ONE),
        auto_words="always",
    ),
    Method(
        "ensemble",
        "[Weighted copies of the dual](rare.md#every-node-at-a-strong-handicap)",
        {Question.EVERY_NODE: lazy("fixmax.fixation.choice.rare:ensembles")},
        needs=(DUAL, BELOW_ONE),
        auto_uses=_has_relative_tolerance,
        auto_words="where chains leave a value under 0.001 too imprecise",
        auto_functions={Question.EVERY_NODE: lazy("fixmax.fixation.choice.rare:chains_then_ensembles")},
    ),
    Method(
        "local",
        "[Forward runs that stop early](forward.md#local-runs)",
        {Question.FP: lazy("fixmax.fixation.methods.local.sampler:estimates")},
        needs=(DUAL, ABOVE_ONE),
        auto_words=f"if a trial finds them cheaper than chains; under `death-birth`, from {LARGE_GRAPH:,} nodes",
        turns={Question.FP: lazy("fixmax.fixation.choice.turns:of_local_runs")},
    ),
    Method(
        "flips",
        "[Forward runs that skip the steps in which nothing changes](forward.md#runs-that-only-flip)",
        _for_fp("fixmax.fixation.methods.flips.sampler:estimates")
        | {Question.TIME: lazy("fixmax.fixation.methods.flips.times:times")},
        Search.PROPOSALS,
        needs=(NO_FAINT_EDGE,),
        auto_words="where they are forecast to be quicker, where chains do not mix, and where there is no dual",
        auto_functions=_for_fp("fixmax.fixation.methods.flips.sampler:estimates_in_minutes"),
        turns=_for_fp("fixmax.fixation.choice.turns:of_flips")
        | {Question.TIME: lazy("fixmax.fixation.choice.turns:of_timed_flips")},
    ),
    Method(
        "dual",
        "[Long simulations of the dual](dual.md#the-dual-identity), called *chains*",
        _for_fp("fixmax.fixation.methods.dual.scorer:estimates")
        | {Question.SLOPE: lazy("fixmax.fixation.questions.slope:by_sampling")},
        Search.COVERAGE,
        needs=(DUAL,),
    ),
    Method(
        "forward",
        "Plain forward runs, as in the paper. They serve as the independent check.",
        _for_fp("fixmax.fixation.methods.forward.monte_carlo:estimates")
        | {Question.TIME: lazy("fixmax.fixation.methods.forward.times:times")},
        Search.PROPOSALS,
        auto_functions=_for_fp("fixmax.fixation.methods.forward.monte_carlo:estimates_with_a_warning"),
    ),
    Method(
        "flips",
        "[Counts the mutants of runs that only flip](spread.md#the-spread-by-a-horizon)",
        {Question.SPREAD: lazy("fixmax.fixation.questions.spread.forward:curves")},
        auto_words="for each seed set on which they are cheaper than the dual",
        auto_functions={Question.SPREAD: lazy("fixmax.fixation.questions.spread.forward:curves_by_the_cheaper")},
    ),
    Method(
        "dual",
        "[The dual from one random node](spread.md#the-spread-by-a-horizon)",
        {Question.SPREAD: lazy("fixmax.fixation.questions.spread.backward:curves")},
        needs=(DUAL,),
    ),
    Method(
        "exact",
        "[Solves for each node's chance](spread.md#committed-nodes-and-noise)",
        _under_influences("solved:curves"),
        needs=(DUAL, NO_BIAS),
        is_solver=True,
        auto_words="if that takes a few seconds",
        auto_functions=_under_influences("solved:if_quick"),
    ),
    Method(
        "exact",
        "[Solves for all 2ⁿ configurations](spread.md#committed-nodes-and-noise)",
        _under_influences("solved:curves"),
        needs=(at_most(SMALL_GRAPH),),
        is_solver=True,
        auto_words=f"if that takes a few seconds; in the long run, up to {LONG_RUN_LIMIT} nodes",
        auto_functions=_under_influences("solved:if_quick"),
    ),
    Method(
        "dual",
        "[The dual, until it hits or dies out](spread.md#committed-nodes-and-noise)",
        {Question.INFLUENCE: lazy("fixmax.fixation.questions.influence.backward:curves")},
        needs=(DUAL,),
    ),
    Method(
        "forward",
        "[Two coupled forward runs](spread.md#committed-nodes-and-noise)",
        _under_influences("forward:curves"),
        needs=(MILD_BIAS,),
    ),
]


def names_for(*questions: Question) -> list[str]:
    """List what a user may give as the method of these questions."""
    names = [method.name for question in questions for method in METHODS if method.answers(question)]
    return list(dict.fromkeys([AUTO, *names]))

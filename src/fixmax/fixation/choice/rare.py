"""For r < 1, where fp can be tiny, each seed set may need another sampler, or an end of its interval from each of two.

- *Chains* are plain simulations of the dual. Nothing misleads them, but they cannot see an fp below about 1e-7.
  Where they mix slowly or not at all, runs that only flip take their place.
- *Guided runs* reach any fp, one seed set at a time. Under a poor guide they give only a lower bound.
- *Ensembles* reach a tiny fp for every node at once.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from fixmax.fixation.choice import turns
from fixmax.fixation.choice.methods import Answering
from fixmax.fixation.choice.weighing import weigh
from fixmax.fixation.methods.dual import scorer
from fixmax.fixation.methods.dual.pilot import mixing_of
from fixmax.fixation.methods.ensembles.sampler import EnsembleSampler
from fixmax.fixation.methods.exact import table
from fixmax.fixation.methods.flips import sampler as flips
from fixmax.fixation.methods.flips.rates import has_no_faint_edge
from fixmax.fixation.methods.guided import sampler as guided
from fixmax.fixation.methods.guided.groups import Groups
from fixmax.fixation.methods.guided.guide import pulls_of
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.starts import EveryNode, RandomSeeds, Seeds
from fixmax.fixation.shared.intervals import UNSEEN, Estimate
from fixmax.runtime import progress
from fixmax.runtime.effort import PILOT_SHARE, SPARE_EVENTS, Effort

_CHEAP_EVENTS = 3e7  # about the least that ensembles cost, so chains may try for this long first
_LARGEST_RARE_VALUE = 1e-3  # above this fp, chains are cheaper than ensembles to any accuracy
# Chains see values down to about 1e-7, and a misled guide was seen to be up to 1e8 times too low.
_LEAST_VISIBLE = 1e-15
_NARROWEST_GOAL = 1e-100  # chains cannot reach an interval this narrow, and a forecast for it would overflow
_LOG_FALL_PER_VARIANCE = 10  # roughly: the variance of a guided run grows by 1 for each such fall in log fp


def solved_or_guided(process: Process, sets: Sequence[Seeds], effort: Effort) -> list[Estimate]:
    """Solve a small graph. For a value below the solver's range, guided runs still give the logarithm."""
    solved = table.estimates(process, sets, effort)
    has_underflow = any(estimate.low == 0 for estimate in solved)
    if not (has_underflow and process.has_dual and process.sides.favours_residents and has_no_faint_edge(process)):
        return solved
    for index, bound in enumerate(solved):
        if bound.low == 0:
            (sampled,) = guided.estimates(process, [sets[index]], effort)
            if sampled.value <= bound.high:
                solved[index] = sampled.capped(bound.high)
    return solved


def flips_or_chains(process: Process, sets: Sequence[Seeds], effort: Effort) -> list[Estimate]:
    """Estimate each set's fp by chains, or by flips where those are the cheaper."""
    rivals = [(flips.estimates_in_minutes, turns.of_flips)] if has_no_faint_edge(process) else []
    return weigh(rivals, scorer.estimates, process, sets, effort)


def chains_or_guided_runs(process: Process, sets: Sequence[Seeds], effort: Effort) -> list[Estimate]:
    """For r < 1, give each seed set to the cheaper sampler, and to the other one if that falls short."""
    best: dict[int, Estimate] = {}  # by the set's index

    def keep(indices: list[int], estimates: list[Estimate]) -> None:
        for index, new in zip(indices, estimates, strict=True):
            best[index] = _better(best[index], new) if index in best else new

    def run_chains(indices: list[int], effort: Effort) -> None:
        if indices:
            keep(indices, flips_or_chains(process, [sets[index] for index in indices], effort))

    # 1. Chains, for the sets whose fp looks large enough. They leave most of the time if other sets are waiting.
    groups = Groups(process, pulls_of(process, effort))
    for_chains = [index for index, seeds in enumerate(sets) if _chains_are_cheaper(groups, seeds, effort)]
    run_chains(for_chains, effort.share(1 if len(for_chains) == len(sets) else PILOT_SHARE))

    # 2. Guided runs, for all the others and for those that the chains did not settle.
    for_runs = [index for index in range(len(sets)) if index not in best or best[index].notice]
    by_runs = guided.estimates(process, [sets[index] for index in for_runs], effort)
    keep(for_runs, by_runs)

    # 3. Where those gave only a lower bound, the truth may be high enough for chains after all. They try for a few
    # seconds. If the user gave a relative tolerance, they go on for each set that they have then seen.
    visible = [
        index
        for index, estimate in zip(for_runs, by_runs, strict=True)
        if guided.is_only_a_range(estimate, process, sets[index]) and best[index].value > _LEAST_VISIBLE
    ]
    run_chains(visible, replace(effort, spare_events=min(effort.spare_events, SPARE_EVENTS)))
    if effort.spare_events > SPARE_EVENTS:
        run_chains([index for index in visible if best[index].notice and best[index].relative_reach < 1], effort)

    # 4. Chains bring any interval that is still too wide within the absolute tolerance. Mostly they add a high end.
    too_wide = [index for index in for_runs if index not in visible and best[index].reach > effort.tol]
    if too_wide:
        keep(too_wide, _without_rtol(flips_or_chains, process, [sets[index] for index in too_wide], effort))
    return [best[index] for index in range(len(sets))]


def _without_rtol(sampler: Answering, process: Process, sets: Sequence[Seeds], effort: Effort) -> list[Estimate]:
    """Work only for the absolute tolerance, and give a notice to each estimate that misses the relative one."""
    notice = f"{effort.time_limit.ended() or 'The runs for a small fp fell short'}, so only --tol is met."
    return [
        replace(found, notice=notice) if not found.notice and found.reach > effort.goal(found.value) else found
        for found in sampler(process, sets, effort.absolute())
    ]


def _chains_are_cheaper(groups: Groups, seeds: Seeds, effort: Effort) -> bool:
    """Compare rough forecasts of each sampler's events, which take the guide's own guess of fp to be right."""
    log_guess = groups.log_guess(seeds)
    guess = math.exp(log_guess)
    goal = effort.goal(guess)  # how far the interval may reach
    mixing = mixing_of(groups.process, effort)
    if not (mixing.mixed and goal > _NARROWEST_GOAL):
        return False

    # A *stretch* of a chain lasts until it has forgotten its past (``memory``), with an event for each member of the
    # dual (``size``) in each unit of time. A state of chance p escapes UNSEEN / p stretches only 2% of the time. So it
    # takes UNSEEN / goal of them to rule out a rare state, and more for the variance of fp itself.
    events_in_a_stretch = mixing.size * mixing.memory
    for_variance = guess * (1 - guess) / goal / math.sqrt(mixing.memory)
    events_of_chains = UNSEEN * events_in_a_stretch * (1 + for_variance) / goal

    fewest_runs = guided.FIRST_GROUPS * guided.FEWEST_RUNS
    runs_for_the_goal = UNSEEN * (guess / goal) ** 2 * -log_guess / _LOG_FALL_PER_VARIANCE
    events_of_runs = max(fewest_runs, runs_for_the_goal) * groups.events_in_a_run
    return bool(events_of_chains < events_of_runs)


def _better(old: Estimate, new: Estimate) -> Estimate:
    """Give the better of two estimates of one fp, or the best end of each."""
    if not new.notice and new.low > 0:
        return new
    for runs, chains in (old, new), (new, old):
        # Guided runs have the better low end, and chains add a high end.
        if runs.method == "guided" and chains.low <= runs.low and runs.value < chains.high:
            return runs.capped(chains.high)
    return min(old, new, key=lambda estimate: estimate.half_width)


def chains_then_ensembles(process: Process, nodes: EveryNode, effort: Effort) -> list[Estimate]:
    """For every node at r < 1, try chains briefly, and turn to ensembles if some values are too small for them."""
    if not mixing_of(process, effort).mixed:  # ensembles need that too
        return flips_or_chains(process, nodes, effort)
    chains = scorer.scorer_for(process, nodes, effort)
    with progress.part(0, PILOT_SHARE):
        by_chains = chains.estimates(replace(effort.share(PILOT_SHARE), spare_events=_CHEAP_EVENTS))
    with progress.part(PILOT_SHARE, 1):
        if all(estimate.value >= _LARGEST_RARE_VALUE for estimate in by_chains if estimate.notice):
            return chains.estimates(effort)
        return ensembles(process, nodes, effort, by_chains)


def ensembles(
    process: Process, nodes: EveryNode, effort: Effort, by_chains: list[Estimate] | None = None
) -> list[Estimate]:
    """Give every node's fp from ensembles, and from chains for a node on which they cannot be trusted.

    ``by_chains`` is what a brief try of chains has shown, if there was one.
    """
    sampler = EnsembleSampler(process, effort.share(1 - PILOT_SHARE))
    by_ensembles = sampler.estimates()  # None for a node on which they cannot be trusted
    is_incomplete = None in by_ensembles
    if by_chains is None:
        if not is_incomplete:
            return [estimate for estimate in by_ensembles if estimate]
        by_chains = _without_rtol(scorer.estimates, process, nodes, effort)
    elif is_incomplete and any(estimate.value > 0 for estimate in by_chains):
        by_chains = scorer.estimates(process, nodes, effort)  # they saw some nodes fix, so more of them will help

    pairs = list(zip(by_ensembles, by_chains, strict=True))
    has_unseen_node = any(weighted is None and plain.low == 0 for weighted, plain in pairs)
    ceiling = _bound_on_each_node(process, effort) if has_unseen_node else 1.0
    estimates = []
    for weighted, plain in pairs:
        if weighted and weighted.reach <= plain.reach:
            estimates.append(weighted)
        elif plain.low > 0:
            estimates.append(plain)
        else:
            estimates.append(_upper_bound_only(plain, ceiling, sampler))
    return estimates


def _bound_on_each_node(process: Process, effort: Effort) -> float:
    """No node's fp exceeds the sum over all nodes, which is n times the fp of one random mutant."""
    if not has_no_faint_edge(process):
        return 1.0
    rough = replace(effort, rtol=1.0, spare_events=SPARE_EVENTS)
    (random_mutant,) = guided.estimates(process, [RandomSeeds(1)], rough)
    return process.n * random_mutant.high


def _upper_bound_only(by_chains: Estimate, ceiling: float, sampler: EnsembleSampler) -> Estimate:
    """Give the answer for a node that no sampler saw fix, with the reason."""
    bound = by_chains
    if ceiling < by_chains.high:
        bound = Estimate(by_chains.value if by_chains.value < ceiling else math.nan, 0.0, ceiling, "ensemble")
    if sampler.is_spent:
        reason = "A few seconds passed"
        advice = "Ask for one seed at a time, or give --rtol to go on."
    else:
        reason = "The ensembles gave up"
        advice = "Ask for one seed at a time."
    reason = sampler.effort.time_limit.ended() or reason
    return replace(bound, notice=f"{reason} before so small an fp was reached, and this is a bound. {advice}")

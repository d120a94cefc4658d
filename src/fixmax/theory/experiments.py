"""The paper's remarks on its Figure 3, each turned into a rule.

The rules and their thresholds were fixed before the heuristics were run. Do not change one to get a verdict.
A heuristic's *gap* is greedy's fp minus its own, and its *worst gap* is the largest over the biases r ≥ 1.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fixmax.names import PAPER_HEURISTICS
from fixmax.runtime.streams import Stream
from fixmax.theory.finding import Finding

WELL_SERVED = 0.05  # a twentieth of the figure's height
MATCHES = 0.01  # about the thickness of a printed line
_REDRAWS = 1000
_ALL = ("elegans", "polblogs", "twitter", "wiki")
_PAGERANK = PAPER_HEURISTICS.index("pagerank")
_CLOSENESS = PAPER_HEURISTICS.index("closeness")

Gaps = dict[str, np.ndarray]  # for each network: a row for each r, a column for each heuristic
Panels = dict[str, tuple[np.ndarray, np.ndarray]]  # for each network: fp and its standard error, laid out likewise
Outcome = tuple[float, dict[str, float]]  # the deviation, and the figures behind it


@dataclass(frozen=True)
class Rule:
    key: str
    claim: str
    networks: tuple[str, ...]
    measure: str
    tolerance: float | None  # None: half the run's tolerance
    apply: Callable[[Gaps], Outcome]


def _by_heuristic(values: np.ndarray) -> dict[str, float]:
    return dict(zip(PAPER_HEURISTICS, values.tolist(), strict=True))


def _well_served(gaps: Gaps) -> Outcome:
    (worst,) = (gap.max(axis=0) for gap in gaps.values())
    return np.sort(worst)[-2], _by_heuristic(worst)


def _closeness_lags(gaps: Gaps) -> Outcome:
    worst = gaps["polblogs"].max(axis=0)
    return np.delete(worst, _CLOSENESS).max() - worst[_CLOSENESS], _by_heuristic(worst)


def _stands_out(network: str, score: Callable[[np.ndarray], float]) -> Callable[[Gaps], Outcome]:
    def apply(gaps: Gaps) -> Outcome:
        scores = {name: score(gap) for name, gap in gaps.items()}
        return max(value for name, value in scores.items() if name != network) - scores[network], scores

    return apply


def _difficulty(gap: np.ndarray) -> float:
    return gap.max(axis=0).mean()


def _spread(gap: np.ndarray) -> float:
    return np.ptp(gap, axis=1).max()


def _greedy_dominates(gaps: Gaps) -> Outcome:
    leads = {name: 0.0 - gap.min() for name, gap in gaps.items()}
    return max(leads.values()), leads


def _pagerank_consistent(gaps: Gaps) -> Outcome:
    worst = np.concatenate(list(gaps.values())).max(axis=0)
    return worst[_PAGERANK] - np.delete(worst, _PAGERANK).min(), _by_heuristic(worst)


def _pagerank_first(gaps: Gaps) -> Outcome:
    behind = gaps["elegans"] > MATCHES
    steps = np.arange(1, len(behind) + 1)[:, None]
    first = (behind * steps).max(axis=0)
    never = first[_PAGERANK] == len(behind)
    return max(first[_PAGERANK] - np.delete(first, _PAGERANK).min(), 1 if never else -math.inf), _by_heuristic(first)


_SECOND_WORST = "the second largest of the six worst gaps"
RULES = (
    Rule(
        "wiki-well-served",
        "Wiki is well served by almost all heuristics",
        ("wiki",),
        _SECOND_WORST,
        WELL_SERVED,
        _well_served,
    ),
    Rule(
        "polblogs-well-served",
        "Polblogs is well served by almost all heuristics",
        ("polblogs",),
        _SECOND_WORST,
        WELL_SERVED,
        _well_served,
    ),
    Rule(
        "closeness-lags",
        "Closeness lags behind the other heuristics on Polblogs",
        ("polblogs",),
        "the largest other worst gap, minus that of closeness",
        0,
        _closeness_lags,
    ),
    Rule(
        "twitter-harder",
        "Twitter is harder than Wiki and Polblogs",
        _ALL[1:],
        "the larger mean worst gap of those two, minus Twitter's",
        0,
        _stands_out("twitter", _difficulty),
    ),
    Rule(
        "elegans-hardest",
        "Elegans is the hardest network",
        _ALL,
        "the largest other mean worst gap, minus that of Elegans",
        0,
        _stands_out("elegans", _difficulty),
    ),
    Rule(
        "elegans-widest-spread",
        "The heuristics spread most widely on Elegans",
        _ALL,
        "the widest range of the six at one r elsewhere, minus that on Elegans",
        0,
        _stands_out("elegans", _spread),
    ),
    Rule(
        "greedy-dominates",
        "Greedy dominates the heuristics",
        _ALL,
        "the largest lead of any heuristic over greedy",
        None,
        _greedy_dominates,
    ),
    Rule(
        "pagerank-most-consistent",
        "PageRank is the most consistent heuristic",
        _ALL,
        "its worst gap on any network, minus the smallest such gap of another",
        0,
        _pagerank_consistent,
    ),
    Rule(
        "pagerank-first-on-elegans",
        "PageRank is the first heuristic to match greedy on Elegans",
        ("elegans",),
        f"values of r that pass before its gap stays within {MATCHES}, minus the fewest for another",
        0,
        _pagerank_first,
    ),
)


def judge(fixation: pd.DataFrame, tol: float, stream: Stream) -> list[Finding]:
    """Give one finding for each rule, from a table like fixation.csv with one budget."""
    panels = _panels(fixation)
    return [_apply(rule, panels, tol, stream.child(rule.key).generator()) for rule in RULES]


def not_judged(reason: str, tol: float) -> list[Finding]:
    """Give the findings for a run that is not the paper's experiment."""
    return [_not_run(rule, tol, f"Not judged, as {reason}.") for rule in RULES]


def _panels(fixation: pd.DataFrame) -> Panels:
    """fp and its standard error, with greedy in the last column, for each network that has all seven."""
    panels = {}
    columns = [*PAPER_HEURISTICS, "greedy"]
    rows = fixation[fixation["r"] >= 1].assign(error=lambda table: (table["high"] - table["low"]) / 2 / 1.96)
    rows["fp"] = rows["fp"].fillna((rows["low"] + rows["high"]) / 2)  # its wide error then leaves a remark undecided
    for name, table in rows.groupby("network"):
        if set(columns) <= set(table["strategy"]):
            wide = table.pivot(index="r", columns="strategy", values=["fp", "error"])
            panels[str(name)] = wide["fp"][columns].to_numpy(), wide["error"][columns].to_numpy()
    return panels


def _apply(rule: Rule, panels: Panels, tol: float, rng: np.random.Generator) -> Finding:
    lacking = [name for name in rule.networks if name not in panels]
    if lacking:
        return _not_run(rule, tol, f"Needs all seven strategies on {', '.join(lacking)}.")

    def outcome(noise: float) -> Outcome:
        drawn = {name: np.clip(rng.normal(panels[name][0], noise * panels[name][1]), 0, 1) for name in rule.networks}
        return rule.apply({name: fp[:, -1:] - fp[:, :-1] for name, fp in drawn.items()})

    deviation, figures = outcome(0)
    # The redraws treat the errors as independent. They are correlated, so this overstates the doubt.
    reach = np.quantile([abs(outcome(1)[0] - deviation) for _ in range(_REDRAWS)], 0.95)
    evidence = ", ".join(f"{name} {round(value, 4):g}" for name, value in figures.items())
    evidence += f". Sampling error moves the deviation by at most {reach:.2g} (95%)."
    return Finding(
        rule.key,
        rule.claim,
        "experiment",
        cases=sum(panels[name][0].size for name in rule.networks),
        worst_deviation=float(deviation),
        tolerance=_tolerance(rule, tol),
        measure=rule.measure,
        evidence=evidence,
        is_undecided=_is_undecided(rule, deviation - _tolerance(rule, tol), reach),
    )


def _is_undecided(rule: Rule, excess: float, reach: float) -> bool:
    """Tell whether sampling error could put the deviation on either side of its tolerance."""
    if rule.tolerance is None and excess <= 0:
        # This claim allows ties, which no number of samples could prove. Its tolerance says what counts as one.
        return False
    return bool(excess - reach <= 0 < excess + reach)


def _tolerance(rule: Rule, tol: float) -> float:
    return tol / 2 if rule.tolerance is None else rule.tolerance


def _not_run(rule: Rule, tol: float, evidence: str) -> Finding:
    return Finding(rule.key, rule.claim, "experiment", 0, math.nan, _tolerance(rule, tol), rule.measure, evidence)

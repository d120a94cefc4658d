"""Do two independent estimates agree? For the forward check, and for the comparison with the reference run."""

import numpy as np
import pandas as pd
from scipy import special

from fixmax.fixation.shared.intervals import binomial_interval

FALSE_ALARM = 0.001  # for a whole table, by Bonferroni's correction


def forward_check(runs: pd.DataFrame, fixation: pd.DataFrame) -> pd.DataFrame:
    """Set forward runs (network, r, budget, runs, fixed, ...) beside the engine's value for the greedy seeds."""
    greedy = fixation.loc[fixation["strategy"] == "greedy", ["network", "r", "fp", "low", "high", "budget"]]
    table = greedy.merge(runs, on=["network", "r", "budget"])
    counts = list(zip(table["fixed"], table["runs"], strict=True))
    table["forward_fp"] = table["fixed"] / table["runs"]
    table[["forward_low", "forward_high"]] = [binomial_interval(*count) for count in counts]
    low, high = np.transpose([binomial_interval(*count, FALSE_ALARM / len(table)) for count in counts])
    stretch = _stretch(len(table))
    middle = table["fp"].fillna((table["low"] + table["high"]) / 2)
    below, above = (middle + stretch * (table[end] - middle) for end in ("low", "high"))
    budgets = table.pop("budget")
    return table.assign(agrees=(low <= above) & (below <= high), budget=budgets)


def against_reference(fixation: pd.DataFrame, reference: pd.DataFrame, tol: float) -> pd.DataFrame:
    """For each network in both: the rows compared, and the largest difference as a share of what chance allows."""
    both = fixation.merge(reference, on=["network", "r", "strategy"], suffixes=("", "_reference"))
    widths = np.hypot(both["high"] - both["low"], both["high_reference"] - both["low_reference"])
    # Greedy's seeds are themselves random, and good only to within the pool's allowance.
    slack = np.where((both["strategy"] == "greedy") & (both["method"] != "exact"), tol / 2, 1e-8)
    both["difference"] = (both["fp"].fillna((both["low"] + both["high"]) / 2) - both["fp_reference"]).abs()
    both["share"] = both["difference"] / (_stretch(max(1, len(both))) * widths / 2 + slack)
    worst = both.groupby("network", sort=False).agg(
        rows=("share", "size"), largest_difference=("difference", "max"), share_of_allowance=("share", "max")
    )
    return worst.assign(outcome=np.where(worst["share_of_allowance"] <= 1, "agrees", "differs")).reset_index()


def _stretch(comparisons: int) -> float:
    """What turns a 95% interval into one at the corrected level. Intervals come from 32 chains or more."""
    return special.stdtrit(31, 1 - FALSE_ALARM / comparisons / 2) / special.stdtrit(31, 0.975)

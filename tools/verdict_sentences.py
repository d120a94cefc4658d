"""The figures behind the experiment's verdicts, as a table and as one sentence each."""

from typing import Any

import pandas as pd

from fixmax.names import HEURISTICS, PAPER_HEURISTICS
from fixmax.theory.experiments import MATCHES, WELL_SERVED


def gaps(fixation: pd.DataFrame) -> pd.DataFrame:
    """Greedy's fp minus each heuristic's, by network and r."""
    titled = fixation.assign(network=fixation["network"].str.title())
    wide = titled.pivot(index=["network", "r"], columns="strategy", values="fp")
    return wide[list(HEURISTICS)].rsub(wide["greedy"], axis=0)


def worst_gap_columns(fixation: pd.DataFrame) -> dict[str, Any]:
    worst = gaps(fixation).groupby("network").max()
    papers = worst[list(PAPER_HEURISTICS)]
    shown = papers.assign(mean=papers.mean(axis=1), temperature=worst["temperature"])
    return {"network": worst.index, **shown.map("{:.3f}".format)}


def on_temperature(sensitivity: pd.DataFrame) -> str:
    """Say which verdicts change if our `temperature` stands in for the paper's formula."""
    changed = sensitivity[sensitivity["verdict"] != sensitivity["with_temperature"]]
    in_main = changed.query("convention == 'outgoing' and edges == 'stored' and weights == 'weighted'")
    elsewhere = changed.loc[~changed["claim"].isin(in_main["claim"]), "claim"].unique()
    main = "; ".join(f'"{row.claim}" then {row.with_temperature}' for row in in_main.itertuples())
    others = " and ".join(f'"{claim}"' for claim in elsewhere)
    return (
        f"With `temperature` in place of the paper's formula, {len(in_main)} of these verdicts would change: {main}. "
        f"Under other readings, it also changes {others}."
    )


def reasons(fixation: pd.DataFrame) -> dict[str, str]:
    """By the rule's key. Each sentence gives facts, and so stays true whichever way the verdict goes."""
    gap = gaps(fixation)[list(PAPER_HEURISTICS)]
    worst = gap.groupby("network").max()
    mean, overall = worst.mean(axis=1), worst.max()
    spread = (gap.max(axis=1) - gap.min(axis=1)).groupby("network").max()
    polblogs, elegans = worst.loc["Polblogs"], gap.loc["Elegans"]
    behind_until = elegans.gt(MATCHES).mul(elegans.index, axis=0).max()

    def served(network: str) -> str:
        return f"{worst.loc[network].le(WELL_SERVED).sum()} of the 6 stay within {WELL_SERVED} of greedy."

    def stands_out(values: pd.Series, name: str, rival: str) -> str:
        return f"{values[name]:.2f}, against {values[rival]:.2f} for {rival}"

    return {
        "wiki-well-served": served("Wiki"),
        "polblogs-well-served": served("Polblogs"),
        "closeness-lags": f"Its worst gap is {stands_out(polblogs, 'closeness', polblogs.drop('closeness').idxmax())}.",
        "twitter-harder": f"Its mean worst gap is {stands_out(mean, 'Twitter', mean[['Wiki', 'Polblogs']].idxmax())}.",
        "elegans-hardest": f"Its mean worst gap is {stands_out(mean, 'Elegans', mean.drop('Elegans').idxmax())}.",
        "elegans-widest-spread": (
            f"At one r they span up to {stands_out(spread, 'Elegans', spread.drop('Elegans').idxmax())}."
        ),
        "greedy-dominates": f"No heuristic leads it by more than {max(0, -gap.min(axis=None)):.4f}.",
        "pagerank-most-consistent": (
            f"Its worst gap anywhere is {stands_out(overall, 'pagerank', overall.drop('pagerank').idxmin())}."
        ),
        "pagerank-first-on-elegans": (
            f"It last trails greedy at r = {behind_until['pagerank']:g}, and the next "
            f"at r = {behind_until.drop('pagerank').min():g}."
        ),
    }

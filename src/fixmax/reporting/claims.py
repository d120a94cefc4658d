"""Findings as a table, and their count in words."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict

import pandas as pd

from fixmax.theory.finding import PAPER, Finding

SUMMARY_COLUMNS = ["claim", "kind", "cases", "worst_deviation", "tolerance", "verdict", "source"]
_COLUMNS = [*SUMMARY_COLUMNS, "key", "measure", "evidence", "amendment"]
# The two results that the paper's hardness proofs rest on, and the checks of each.
_NAMED_CHECKS = {
    "The formula for c(G,S) on regular graphs (Lemma 3)": ["lemma-3", "lemma-3-sampled"],
    "The vertex-cover limit as r falls to 0 (Lemma 6)": ["vertex-cover-limit", "vertex-cover-approach"],
}
_NOT_HOLDING = {"fails": "Does not hold", "undecided": "Undecided, within sampling error"}


def claim_table(findings: Sequence[Finding]) -> pd.DataFrame:
    table = pd.DataFrame(asdict(finding) | {"verdict": finding.verdict} for finding in findings)
    rounded = [value if math.isnan(value) else float(f"{value:.4g}") + 0.0 for value in table["worst_deviation"]]
    return table.assign(worst_deviation=rounded)[_COLUMNS]


def theorem_lines(claims: pd.DataFrame) -> list[str]:
    """Give the verdict on the paper's theory, from a table like claims.csv."""
    theory = claims[(claims["kind"] == "theory") & (claims["source"] == PAPER)]
    lines = tally("The paper's theory", "checks", theory)
    verdicts = theory.set_index("key")["verdict"]
    for name, keys in _NAMED_CHECKS.items():
        holds = (verdicts[keys] == "holds").all()
        lines.append(f"  {name} {'holds' if holds else 'does not hold'}.")
    amended = theory[theory["amendment"].notna() & (theory["verdict"] == "holds")]
    for claim, amendment in zip(amended["claim"], amended["amendment"], strict=True):
        lines.append(f"  {claim.partition(':')[0]} holds in an amended form: {amendment}.")
    return lines


def tally(subject: str, unit: str, claims: pd.DataFrame) -> list[str]:
    """Count the verdicts, and name each claim that was judged and does not hold."""
    counts = Counter(claims["verdict"])
    judged = len(claims) - counts["not run"]
    text = f"{counts['holds']} of {judged} {unit} hold" if judged else "nothing was judged"
    if counts["fails"]:
        text += f", {counts['fails']} {'does' if counts['fails'] == 1 else 'do'} not"
    if counts["undecided"]:
        text += f", {counts['undecided']} undecided"
    if counts["not run"]:
        text += f". For want of a network, {counts['not run']} could not be judged"
    lines = [f"{subject}: {text}."]
    for verdict, heading in _NOT_HOLDING.items():
        lines += [f"  {heading}: {claim}." for claim in claims.loc[claims["verdict"] == verdict, "claim"]]
    return lines

"""The verdict in a few lines of text, for the terminal and the top of the report.

A line that is indented belongs to the one above it.
"""

from collections import Counter
from collections.abc import Mapping, Sequence

import pandas as pd

from fixmax.reporting.wording import visible
from fixmax.theory.finding import OURS, PAPER

# The two results that the paper's hardness proofs rest on, and the checks of each.
_NAMED_CHECKS = {
    "The formula for c(G,S) on regular graphs (Lemma 3)": ["lemma-3", "lemma-3-sampled"],
    "The vertex-cover limit as r falls to 0 (Lemma 6)": ["vertex-cover-limit", "vertex-cover-approach"],
}
_NOT_HOLDING = {"fails": "Does not hold", "undecided": "Undecided, within sampling error"}


def missing_note(missing: Sequence[str]) -> str:
    """What to say about networks that could not be had, given their titles."""
    if not missing:
        return ""
    return (
        f"{' and '.join(missing)} {'is' if len(missing) == 1 else 'are'} missing. To supply "
        f"{'it' if len(missing) == 1 else 'them'}, run again with a connection to Netzschleuder, "
        "or set FIXMAX_NETZSCHLEUDER to a mirror (a URL or a folder)."
    )


def verdict_lines(tables: Mapping[str, pd.DataFrame], missing: Mapping[str, str], departure: str) -> list[str]:
    """Give the whole verdict.

    ``missing`` maps a network's title to the reason. ``departure`` says why the run is not the paper's experiment,
    and is empty if it is.
    """
    claims = tables["claim_evidence"]
    titles = dict(zip(tables["networks"]["network"], tables["networks"]["title"], strict=True))
    lines = [f"Networks run: {', '.join(titles.values())}."]
    if "horizon" in tables["fixation"]:
        horizon = tables["fixation"]["horizon"].iloc[0]
        lines.append(f"Seeds were chosen and scored for the share of mutants at time {horizon:g}, on whole networks.")
    if missing:
        lines.append(missing_note(list(missing)))
        lines += [f"  {title}: {reason}" for title, reason in missing.items()]
    lines += theorem_lines(claims)
    lines += _remark_lines(claims[claims["kind"] == "experiment"], tables["fixation"], departure)
    lines += _tally("Our own statements, which the paper does not make", "checks", claims[claims["source"] == OURS])
    lines += _library_lines(tables["centrality_check"], titles)
    lines.append(_forward_line(tables.get("forward")))
    lines.append(_stored_run_line(tables["reference_check"]))
    return [visible(line.replace("\n", " ")) for line in lines]


def theorem_lines(claims: pd.DataFrame) -> list[str]:
    """Give the verdict on the paper's theory, from a table like claim_evidence.csv."""
    theory = claims[(claims["kind"] == "theory") & (claims["source"] == PAPER)]
    lines = _tally("The paper's theory", "checks", theory)
    verdicts = theory.set_index("key")["verdict"]
    for name, keys in _NAMED_CHECKS.items():
        holds = (verdicts[keys] == "holds").all()
        lines.append(f"  {name} {'holds' if holds else 'does not hold'}.")
    amended = theory[theory["amendment"].notna() & (theory["verdict"] == "holds")]
    for claim, amendment in zip(amended["claim"], amended["amendment"], strict=True):
        lines.append(f"  {claim.partition(':')[0]} holds in an amended form: {amendment}.")
    return lines


def _remark_lines(remarks: pd.DataFrame, fixation: pd.DataFrame, departure: str) -> list[str]:
    if departure:
        return [f"The paper's remarks on its experiment are not judged, as {departure}."]
    biases = fixation.loc[fixation["r"] >= 1, "r"].unique()
    subject = f"The paper's experiment, at {len(biases)} biases from {min(biases):g} to {max(biases):g}"
    lines = _tally(subject, "remarks", remarks)
    if "strength" not in set(fixation["strategy"]):
        lines.append("  Our `temperature` stood in for the paper's formula. Add the strategy `strength` to use that.")
    lines.append("  The paper's plotted values could not be compared, as we have its text and not its figure.")
    return lines


def _tally(subject: str, unit: str, claims: pd.DataFrame) -> list[str]:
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


def _library_lines(checks: pd.DataFrame, titles: Mapping[str, str]) -> list[str]:
    if checks.empty:
        return []
    library = checks["library"].iloc[0]
    agreeing = checks[checks["outcome"] == "agrees"]
    networks = ", ".join(titles[name] for name in agreeing["network"].unique())
    if agreeing.empty:
        lines = [f"Our heuristics: {library} confirms no ranking."]
    else:
        lines = [f"Our heuristics: {library} agrees with {len(agreeing)} of {len(checks)} rankings ({networks})."]
    others = checks[checks["outcome"] != "agrees"]
    for _, rows in others.groupby(["network", "outcome", "detail"], sort=False):
        network, outcome, detail = rows.iloc[0][["network", "outcome", "detail"]]
        lines.append(f"  {outcome.capitalize()} on {titles[network]} ({', '.join(rows['heuristic'])}): {detail}.")
    return lines


def _forward_line(forward: pd.DataFrame | None) -> str:
    if forward is None:
        return "The check by forward simulation is of fp, so it was not run."
    return f"Forward simulation agrees with our estimates at {forward['agrees'].sum()} of {len(forward)} points."


def _stored_run_line(checks: pd.DataFrame) -> str:
    outcomes = checks.groupby("outcome", sort=False)["network"].agg(", ".join)
    listed = "; ".join(f"{outcome} ({names})" for outcome, names in outcomes.items())
    return f"Against our own stored run, not the paper's values: {listed}."

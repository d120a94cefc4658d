"""The verdict in a few lines of text, for the terminal and the top of the report.

A line that is indented belongs to the one above it.
"""

from collections.abc import Mapping, Sequence

import pandas as pd

from fixmax.reporting.claims import tally, theorem_lines
from fixmax.reporting.gaps import worst_gap
from fixmax.reporting.readings import reading_lines
from fixmax.reporting.tables import at_first_budget
from fixmax.reporting.wording import visible
from fixmax.selection.strategies import STRATEGIES
from fixmax.theory.finding import OURS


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
    claims = tables["claims"]
    titles = dict(zip(tables["networks"]["network"], tables["networks"]["title"], strict=True))
    lines = [f"Networks run: {', '.join(titles.values())}."]
    if "horizon" in tables["fixation"]:
        horizon = tables["fixation"]["horizon"].iloc[0]
        when = f"at time {horizon:g}" if horizon < float("inf") else "in the long run"
        lines.append(f"Seeds were chosen and scored for the share of mutants {when}, on whole networks.")
    if missing:
        lines.append(missing_note(list(missing)))
        lines += [f"  {title}: {reason}" for title, reason in missing.items()]
    lines += theorem_lines(claims)
    lines += _remark_lines(claims[claims["kind"] == "experiment"], tables["fixation"], departure)
    if "readings" in tables and not departure:
        lines += reading_lines(tables["readings"], "our stored run")
    lines += _ranking_lines(at_first_budget(tables["fixation"]), titles)
    lines += tally("Our own statements, which the paper does not make", "checks", claims[claims["source"] == OURS])
    lines += _library_lines(tables["centrality_check"], titles)
    lines.append(_forward_line(tables.get("forward")))
    lines.append(_stored_run_line(tables["reference_check"]))
    return [visible(line.replace("\n", " ")) for line in lines]


def _remark_lines(remarks: pd.DataFrame, fixation: pd.DataFrame, departure: str) -> list[str]:
    if departure:
        return [f"The paper's remarks on its experiment are not judged, as {departure}."]
    biases = fixation.loc[fixation["r"] >= 1, "r"].unique()
    subject = f"The paper's experiment, at {len(biases)} biases from {min(biases):g} to {max(biases):g}"
    lines = tally(subject, "remarks", remarks)
    lines.append("  The paper's plotted values could not be compared, as we have its text and not its figure.")
    return lines


def _ranking_lines(fixation: pd.DataFrame, titles: Mapping[str, str]) -> list[str]:
    own = fixation[~fixation["strategy"].isin(list(STRATEGIES))]
    if own.empty:
        return []
    lines = ["Your rankings take no part in any verdict. The most by which greedy leads them, at any r:"]
    for name, networks in own.groupby("strategy", sort=False)["network"].unique().items():
        gaps = {titles[each]: worst_gap(fixation[fixation["network"] == each], str(name)) for each in networks}
        lines.append(f"  {name}: {', '.join(f'{gap} on {title}' for title, gap in gaps.items())}.")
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

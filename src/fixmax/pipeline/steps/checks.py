"""The step that fails a run if one of its checks did."""

from pathlib import Path

import pandas as pd

from fixmax.errors import FixmaxError
from fixmax.pipeline.job import Job, step
from fixmax.reporting.tables import read_csv


@step
def enforce_checks(job: Job) -> None:
    faults = []
    for path in job.input.checks:
        describe, lead = _FAULTS[Path(path).stem]
        failed = describe(read_csv(path))
        if failed:
            faults.append(f"{lead} {'; '.join(failed)}. See {path}.")
    if faults:
        raise FixmaxError(" ".join(faults))


def _failed_theory(claims: pd.DataFrame) -> list[str]:
    return claims.loc[(claims["kind"] == "theory") & (claims["verdict"] != "holds"), "claim"].tolist()


def _disagreeing_points(forward: pd.DataFrame) -> list[str]:
    return [f"{row.network} at r = {row.r:g}" for row in forward[~forward["agrees"]].itertuples()]


def _differing_rankings(checks: pd.DataFrame) -> list[str]:
    return [f"{row.heuristic} on {row.network}" for row in checks[checks["outcome"] == "differs"].itertuples()]


# By the table's name.
_FAULTS = {
    "claims": (_failed_theory, "These theory checks failed:"),
    "theorems": (_failed_theory, "These theory checks failed:"),
    "forward": (_disagreeing_points, "Forward runs and our estimates disagree beyond chance on"),
    "centrality_check": (_differing_rankings, "A standard library ranks the nodes otherwise for"),
}

"""The outcome of checking one claim."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

ROUNDING = 1e-10  # what an exact identity may be off by
PAPER = "paper"
OURS = "fixmax"


@dataclass(frozen=True)
class Finding:
    """A claim holds when its worst deviation is at most its tolerance, unless sampling error leaves that open."""

    key: str
    claim: str
    kind: str
    cases: int
    worst_deviation: float
    tolerance: float
    measure: str
    evidence: str = ""
    source: str = PAPER  # who makes the claim
    amendment: str = ""  # how the claim that is checked differs from the one that the paper prints
    is_undecided: bool = False

    @property
    def verdict(self) -> str:
        if not self.cases:
            return "not run"
        if self.is_undecided:
            return "undecided"
        return "holds" if self.worst_deviation <= self.tolerance else "fails"


@dataclass
class Results:
    findings: list[Finding]
    table: list[dict[str, object]] = field(default_factory=list)


def theory_finding(
    key: str,
    claim: str,
    measure: str,
    deviations: Iterable[np.ndarray | float],
    tolerance: float,
    evidence: str = "",
    source: str = PAPER,
    amendment: str = "",
) -> Finding:
    """Each number in ``deviations`` is one case. A NaN among them makes the claim fail."""
    cases = np.concatenate([np.ravel(deviation) for deviation in deviations]).astype(float)
    return Finding(
        key, claim, "theory", len(cases), float(cases.max()), tolerance, measure, evidence, source, amendment
    )

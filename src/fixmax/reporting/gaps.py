"""How far a strategy falls short of greedy."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from fixmax.reporting.tables import value_column


class Gap(NamedTuple):
    value: float
    low: float
    high: float

    def __str__(self) -> str:
        return f"{self.value:.3f} ({self.low:.3f} to {self.high:.3f})"


def worst_gap(rows: pd.DataFrame, strategy: str) -> Gap:
    """Give the most by which greedy leads a strategy at any r, from the rows of one network and budget."""
    value = value_column(rows)
    both = rows[rows["strategy"] == strategy].merge(
        rows[rows["strategy"] == "greedy"], on="r", suffixes=("", "_greedy")
    )
    if both.empty:
        return Gap(math.nan, math.nan, math.nan)
    gaps = both[f"{value}_greedy"] - both[value]
    errors = np.hypot(both["high"] - both["low"], both["high_greedy"] - both["low_greedy"]) / 2
    return Gap(gaps.max(), (gaps - errors).max(), (gaps + errors).max())

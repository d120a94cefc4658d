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
        ends = f"{self.low:.3f} to {self.high:.3f}"
        return ends if math.isnan(self.value) else f"{self.value:.3f} ({ends})"


def greedy_beside(rows: pd.DataFrame) -> pd.DataFrame:
    """For each row of one network and budget, give greedy's at the same bias."""
    return rows[rows["strategy"] == "greedy"].set_index("r").loc[rows["r"]].set_axis(rows.index)


def gaps_to_greedy(rows: pd.DataFrame) -> pd.DataFrame:
    """Put in place of each value, and of its interval, how far it falls short of greedy's."""
    value = value_column(rows)
    greedy = greedy_beside(rows)
    gaps = greedy[value] - rows[value]
    errors = np.hypot(greedy["high"] - greedy["low"], rows["high"] - rows["low"]) / 2
    low = (gaps - errors).fillna(greedy["low"] - rows["high"])
    high = (gaps + errors).fillna(greedy["high"] - rows["low"])
    return rows.assign(**{value: gaps}, low=low, high=high)


def worst_gap(rows: pd.DataFrame, strategy: str) -> Gap:
    """Give the most by which greedy leads a strategy at any r, from the rows of one network and budget."""
    gaps = gaps_to_greedy(rows)[rows["strategy"] == strategy]
    return Gap(gaps[value_column(rows)].max(skipna=False), gaps["low"].max(), gaps["high"].max())

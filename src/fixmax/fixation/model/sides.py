"""Which type is the fitter? Below r = 1 it is the residents, and the types change places here and nowhere else.

A sampler sees only the fitter type, and finds the chance that it takes every node.
"""

from enum import Enum
from typing import Any, TypeVar

import numpy as np

Thing = TypeVar("Thing")


class Sides(Enum):
    """The side of 1 on which the biases lie, and the translation between the mutants and the fitter type."""

    EVEN = "there is no bias"
    FAVOURED = "the mutants are the fitter type"
    HANDICAPPED = "the residents are the fitter type"
    MIXED = "each type is the fitter at some nodes; the mutants go by that name"

    @classmethod
    def of(cls, r: float | np.ndarray) -> "Sides":
        """Classify one bias, or an array with one for each node."""
        some_below = np.min(r) < 1
        some_above = np.max(r) > 1
        if some_below:
            return cls.MIXED if some_above else cls.HANDICAPPED
        return cls.FAVOURED if some_above else cls.EVEN

    @property
    def favours_residents(self) -> bool:
        """Tell whether the types change places, so that "the fitter type" means the residents."""
        return self is Sides.HANDICAPPED

    @property
    def favours_mutants(self) -> bool:
        return self is Sides.FAVOURED

    @property
    def favours_each_somewhere(self) -> bool:
        return self is Sides.MIXED

    def advantage(self, r: Any) -> Any:
        """Give the ratio of the fitter type's fitness to the weaker type's."""
        return 1 / r if self.favours_residents else r

    def fitter_first(self, of_mutants: Thing, of_residents: Thing) -> tuple[Thing, Thing]:
        """Put the fitter type's thing first, and the weaker type's second."""
        return (of_residents, of_mutants) if self.favours_residents else (of_mutants, of_residents)

    def other_view(self, part: Any, whole: Any = 1) -> Any:
        """Turn the mutants' chance, share or count into the fitter type's, or back."""
        return whole - part if self.favours_residents else part

    def fitter_nodes(self, n: int, seeds: np.ndarray) -> np.ndarray:
        """Give 1 for each node on which the fitter type starts, and 0 for the others."""
        is_seed = np.zeros(n, np.uint8)
        is_seed[seeds] = 1
        return self.other_view(is_seed)

    def fp_range(self, fitter_low: Any, fitter_high: Any, neutral_fp: Any) -> tuple[Any, Any]:
        """Turn an interval for the fitter type's fp into one for the mutants'.

        A bias only helps the fitter type, so the mutants' fp at r = 1 bounds one end. That bound is not applied where
        it would leave nothing of the interval.
        """
        if self.favours_residents:
            low = 1 - fitter_high
            high = 1 - fitter_low
            return low, np.where(neutral_fp > low, np.minimum(high, neutral_fp), high)
        low = np.where(neutral_fp < fitter_high, np.maximum(fitter_low, neutral_fp), fitter_low)
        return low, fitter_high

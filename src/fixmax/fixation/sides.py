"""Which type is the fitter? Below r = 1 it is the residents, and the types change places here and nowhere else.

A sampler sees only the fitter type, and finds the chance that it takes every node.
"""

from enum import Enum
from typing import Any, TypeVar

import numpy as np

Thing = TypeVar("Thing")


class Sides(Enum):
    EVEN = "there is no bias"
    FAVOURED = "the mutants are the fitter type"
    HANDICAPPED = "the residents are"
    MIXED = "each type is the fitter at some nodes; the mutants go by that name"

    @classmethod
    def of(cls, r: float | np.ndarray) -> "Sides":
        if np.min(r) < 1:
            return cls.MIXED if np.max(r) > 1 else cls.HANDICAPPED
        return cls.FAVOURED if np.max(r) > 1 else cls.EVEN

    @property
    def exchanged(self) -> bool:
        return self is Sides.HANDICAPPED

    @property
    def favours_mutants(self) -> bool:
        return self is Sides.FAVOURED

    @property
    def is_mixed(self) -> bool:
        return self is Sides.MIXED

    def advantage(self, r: Any) -> Any:
        """Of the fitter type over the weaker."""
        return 1 / r if self.exchanged else r

    def fitter_first(self, of_mutants: Thing, of_residents: Thing) -> tuple[Thing, Thing]:
        return (of_residents, of_mutants) if self.exchanged else (of_mutants, of_residents)

    def other_view(self, part: Any, whole: Any = 1) -> Any:
        """From the mutants' chance, share or count to the fitter type's, or back."""
        return whole - part if self.exchanged else part

    def fitter_nodes(self, n: int, seeds: np.ndarray) -> np.ndarray:
        is_seed = np.zeros(n, np.uint8)
        is_seed[seeds] = 1
        return self.other_view(is_seed)

    def fp_range(self, fitter_low: Any, fitter_high: Any, neutral: Any) -> tuple[Any, Any]:
        """The mutants' interval, from the fitter type's. A bias only helps that type, so fp at r = 1 is a limit."""
        if self.exchanged:
            low, high = 1 - fitter_high, 1 - fitter_low
            return low, np.where(neutral > low, np.minimum(high, neutral), high)
        return np.where(neutral < fitter_high, np.maximum(fitter_low, neutral), fitter_low), fitter_high

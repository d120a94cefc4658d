"""What acts on the nodes besides copying: nodes that never change, and noise."""

import hashlib
from dataclasses import dataclass, field

import numpy as np


def _nobody() -> np.ndarray:
    return np.empty(0, np.int64)


@dataclass(frozen=True, eq=False)
class Influences:
    """With any of these, only the questions of ``questions/influence/`` can be asked."""

    committed: np.ndarray = field(default_factory=_nobody)  # mutants for good
    opposed: np.ndarray = field(default_factory=_nobody)  # residents for good
    noise: tuple[float, float] = (0.0, 0.0)  # the rates at which any other node turns mutant, and resident

    def __bool__(self) -> bool:
        return bool(len(self.committed) or len(self.opposed) or any(self.noise))

    def chances(self, n: int) -> np.ndarray:
        """Give each fixed node its chance of being a mutant, and each *free* one FREE."""
        chances = np.full(n, FREE)
        chances[self.committed] = 1.0
        chances[self.opposed] = 0.0
        return chances

    @property
    def name(self) -> str:
        """A short text that identifies them."""
        return hashlib.sha256(np.r_[self.committed, -1, self.opposed, self.noise].tobytes()).hexdigest()


FREE = -1.0
NO_INFLUENCES = Influences()

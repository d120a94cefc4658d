"""Random streams that are named for their purpose, so that no result depends on the order of work."""

import hashlib
from dataclasses import dataclass

import numpy as np

from fixmax.errors import InputError

Rng = int | np.integer | np.random.Generator | np.random.SeedSequence | None


@dataclass(frozen=True)
class Stream:
    key: int

    @classmethod
    def of(cls, rng: Rng) -> "Stream":
        try:
            return cls(int.from_bytes(np.random.default_rng(rng).bytes(16), "little"))
        except (TypeError, ValueError):
            raise InputError(f"rng must be a whole number from 0 up, or a numpy Generator, not {rng!r}.") from None

    def child(self, *names: object) -> "Stream":
        text = "\0".join(map(str, (self.key, *names)))
        return Stream(int.from_bytes(hashlib.sha256(text.encode()).digest()[:16], "little"))

    def generator(self) -> np.random.Generator:
        return np.random.default_rng(self.key)

    def words(self, count: int) -> np.ndarray:
        """One random word for each chain or run. A longer list starts with the shorter one."""
        return np.random.PCG64(self.key).random_raw(count)

"""Random streams that are named for their purpose, so that no result depends on the order of work."""

import hashlib
from dataclasses import dataclass

import numpy as np

from fixmax.errors import InputError

Rng = int | np.integer | np.random.Generator | np.random.SeedSequence | None


@dataclass(frozen=True)
class Stream:
    """A source of random numbers that never changes. Each piece of work derives a stream of its own by ``child``."""

    key: int  # 128 bits, which fix all its numbers

    @classmethod
    def of(cls, rng: Rng) -> "Stream":
        """Make the first stream of a call from the user's argument ``rng``."""
        try:
            key_bytes = np.random.default_rng(rng).bytes(16)
        except (TypeError, ValueError):
            raise InputError(f"rng must be a whole number from 0 up, or a numpy Generator, not {rng!r}.") from None
        return cls(int.from_bytes(key_bytes, "little"))

    def child(self, *names: object) -> "Stream":
        """Derive an independent stream. The same names always give the same stream."""
        text = "\0".join(map(str, (self.key, *names)))
        key_bytes = hashlib.sha256(text.encode()).digest()[:16]
        return Stream(int.from_bytes(key_bytes, "little"))

    def generator(self) -> np.random.Generator:
        """Give a numpy generator that starts at the beginning of this stream."""
        return np.random.default_rng(self.key)

    def words(self, count: int) -> np.ndarray:
        """Give random 64-bit words, one to start each chain or run. A longer list starts with the shorter one."""
        return np.random.PCG64(self.key).random_raw(count)

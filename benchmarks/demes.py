"""Large demes: one random mutant at r = 1.1, on two threads."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import fixmax
from benchmarks.commands import run
from benchmarks.common import Row, row, timed
from benchmarks.islands import star_of_demes

_R = 1.1
_STAR_SIZES = [1400, 800, 1000, 1200, 600]
_TEN_SIZES = list(range(55_000, 150_000, 10_000))
_TEN = np.eye(10) + 1e-3 * (1 - np.eye(10)) / 9


def uneven_ring(demes: int) -> np.ndarray:
    """Each flow to a neighbour is 0.01, times a factor from a half to two."""
    left, right = 0.01 * np.random.default_rng(1).uniform(0.5, 2, (2, demes, 1))
    return np.eye(demes) + left * np.roll(np.eye(demes), 1, axis=1) + right * np.roll(np.eye(demes), -1, axis=1)


def rows() -> Iterator[Row]:
    for rule in "death-birth", "birth-death":
        ask = partial(fixmax.random_fixation_probability, k=1, rule=rule, threads=2)
        ask(_load(star_of_demes(5, 1e-3), _STAR_SIZES), r=_R)  # to compile
        for name, matrix, sizes, r, seconds in (
            ("a star of 5 demes of about 1,000, migration 0.01", star_of_demes(5, 1e-2), _STAR_SIZES, _R, 3),
            ("a star of 5 demes of about 1,000, migration 1e-06", star_of_demes(5, 1e-6), _STAR_SIZES, _R, 3),
            ("an uneven ring of 200 demes of 1,000", uneven_ring(200), [1000] * 200, _R, 10),
            ("10 demes of about 100,000, migration 0.001", _TEN, _TEN_SIZES, _R, 10),
        ):
            lap, found = timed(partial(ask, _load(matrix, sizes), r=r))
            yield row(f"{name}, {rule}", f"time by `{found.method}`, to ± {found.reach:.2g}", lap, "s", at_most=seconds)
        ring = _load(uneven_ring(200), [1000] * 200)
        lap, _ = timed(partial(fixmax.fixation_probability, ring, ["0:1"], 1, rule=rule))
        yield row(f"one seed on that ring at r = 1, {rule}", "time", lap, "s", at_most=0.1)
        lap, _ = timed(partial(fixmax.fixation_slope, _load(star_of_demes(2, 0.01), [1400] * 2), rule=rule))
        yield row(f"`slope` on two demes of 1,400, {rule}", "time", lap, "s", at_most=1)
        yield _memory(rule)


def _load(matrix: np.ndarray, sizes: list[int]) -> fixmax.Network:
    return fixmax.load(matrix, sizes=dict(enumerate(sizes)))


def _memory(rule: str) -> Row:
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(path := Path(folder) / "migration.txt", _TEN)
        _, gigabytes, _ = run("estimate", path, "--sizes", 100_000, "--random", 1, "-r", _R, "--rule", rule)
    return row(f"10 demes of 100,000, as a command, {rule}", "most memory", gigabytes, "GB", at_most=0.5)

"""Checks on the public functions' arguments. Each fault gets one sentence."""

import math
import sys
import time
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Integral, Real
from typing import Any

import numpy as np

from fixmax.errors import InputError
from fixmax.fixation.methods import METHODS
from fixmax.fixation.process import Process
from fixmax.names import CONVENTIONS, DEFAULT_RELATIVE_TOLERANCE, DEFAULT_TOLERANCE, MEAN_RELATIVE_TOLERANCE
from fixmax.network import Network
from fixmax.notices import notify
from fixmax.runtime.budget import Budget, available_cores
from fixmax.runtime.effort import SPARE_EVENTS, Effort
from fixmax.runtime.streams import Rng, Stream
from fixmax.selection.counts import seed_count
from fixmax.selection.strategies import STRATEGIES
from fixmax.selection.task import Task


def bias(r: Any) -> float:
    return _number(r, 1e-100, 1e100, "r must be a positive number such as 1.05 (from 1e-100 to 1e100)")


def biases(values: Any) -> list[float]:
    """One or several, each once."""
    several = isinstance(values, Iterable) and not isinstance(values, str)
    return list(dict.fromkeys(map(bias, values if several else [values])))


def effort(
    tol: Any, rtol: Any, rng: Rng, threads: Any, max_seconds: Any, aim: float = DEFAULT_RELATIVE_TOLERANCE
) -> Effort:
    """``aim`` is the relative tolerance to try for, with a few spare seconds, if none is given."""
    tol = _number(tol, 1e-6, 0.5, "tol must be a half-width between 1e-6 and 0.5")
    absolute = Effort(Stream.of(rng), tol, _budget(threads, max_seconds))
    if rtol is None:
        return replace(absolute, rtol=aim, spare_events=SPARE_EVENTS)
    if rtol == math.inf:
        return absolute
    return replace(absolute, rtol=_number(rtol, 1e-6, 1, "rtol must be a share such as 0.1 (up to 1), or inf for none"))


def effort_for_a_mean(tol: Any, rtol: Any, rng: Rng, threads: Any, max_seconds: Any) -> Effort:
    """A time or a slope has no natural scale, so by default only a relative tolerance holds."""
    relative = effort(DEFAULT_TOLERANCE, rtol, rng, threads, max_seconds, MEAN_RELATIVE_TOLERANCE)
    if tol is None and rtol == math.inf:
        raise InputError("With no relative tolerance, give an absolute one as tol.")
    return replace(relative, tol=math.inf if tol is None else _number(tol, 1e-100, 1e100, "tol must be positive"))


def target(value: Any) -> float:
    return _number(value, 1e-300, 1, "No set can have that fp: the target must be above 0 and at most 1, such as 0.9")


def task(process: Process, k: Any, convention: Any, method_name: Any) -> Task:
    return Task(process, seed_count(k, process.n), one_of("convention", convention, CONVENTIONS), method(method_name))


def method(name: Any) -> str:
    return one_of("method", name, list(METHODS))


def strategy(name: Any) -> str:
    return one_of("strategy", name, list(STRATEGIES))


def _budget(threads: Any, max_seconds: Any) -> Budget:
    if threads is not None and not (_is_whole(threads) and threads >= 1):
        raise InputError(f"threads must be a whole number from 1 up, not {threads!r}.")
    seconds = math.inf if max_seconds is None else _number(max_seconds, 1e-9, math.inf, "max_seconds must be positive")
    return Budget(int(threads or available_cores()), time.monotonic() + seconds)


def one_of(name: str, value: Any, allowed: Sequence[str]) -> str:
    if value not in allowed:
        raise InputError(f"{name} must be one of {', '.join(allowed)}, not {value!r}.")
    return value


def seed_nodes(network: Network, seeds: Iterable[Hashable]) -> np.ndarray:
    return network.indices_of(_seed_labels(network, seeds))


def seeds_in_order(network: Network, seeds: Iterable[Hashable]) -> np.ndarray:
    nodes = (network.indices_of([label])[0] for label in _seed_labels(network, seeds))
    return np.array(list(dict.fromkeys(nodes)), np.int64)


def _seed_labels(network: Network, seeds: Iterable[Hashable]) -> list[Hashable]:
    if isinstance(seeds, str | bytes) or not isinstance(seeds, Iterable):
        raise InputError(f"Seeds must be a collection of labels, such as [{seeds!r}].")
    if isinstance(seeds, Mapping) or _is_boolean_series(seeds):
        return _seeds_among_keys(seeds)
    labels = list(seeds)
    # On two nodes, [0, 1] may well name both. On more, n zeros and ones cannot be n different nodes.
    if (len(labels) == network.n > 2 and all(map(_is_mark, labels))) or (
        any(isinstance(label, bool | np.bool_) for label in labels) and len(set(labels)) < len(labels)
    ):
        raise InputError(
            "Seeds must be node labels, not a mask of True and False or of 1 and 0. "
            "Give [node for node, marked in zip(nodes, mask) if marked], with the nodes in the mask's order."
        )
    return labels


def _seeds_among_keys(seeds: Any) -> list[Hashable]:
    """The keys marked 1 if every value is a 0 or a 1, and otherwise all of them."""
    pairs = list(seeds.items())
    if all(_is_mark(value) for _, value in pairs):
        marked = [key for key, value in pairs if value]
        if len(marked) < len(pairs):
            notify(f"The seeds are the keys marked 1 or True: {len(marked)} of {len(pairs)}. The others are left out.")
        return marked
    if not isinstance(seeds, Mapping):
        raise InputError("The Series that marks the seeds has missing values. Fill them, as with .fillna(False).")
    if not all(_is_same(value, pairs[0][1]) for _, value in pairs):
        notify(
            f"All {len(pairs)} keys of the mapping count as seeds, though their values differ. "
            "If those are types or shares, give a list of only the nodes that start with the trait."
        )
    return [key for key, _ in pairs]


def _is_boolean_series(value: Any) -> bool:
    pandas = sys.modules.get("pandas")  # slow to import, and whoever has a Series has imported it
    return pandas is not None and isinstance(value, pandas.Series) and value.infer_objects().dtype.kind == "b"


def _is_mark(value: Any) -> bool:
    return isinstance(value, Real | np.bool_) and value in (0, 1)


def _is_same(first: Any, second: Any) -> bool:
    try:
        return first is second or bool(np.array_equal(first, second))
    except (TypeError, ValueError):  # some values, such as pandas.NA, have no plain equality
        return False


def _is_whole(value: Any) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)


def _number(value: Any, least: float, most: float, rule: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not least <= float(value) <= most:
        raise InputError(f"{rule}, not {value!r}.")
    return float(value)

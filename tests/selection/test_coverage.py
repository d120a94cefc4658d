from itertools import combinations

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from fixmax.selection.covering import bounds, coverage

GO = np.zeros(1, np.uint8)


families = st.lists(st.sets(st.integers(0, 7), min_size=1, max_size=4), min_size=1, max_size=30)


def covered(sets, seeds):
    return sum(not nodes.isdisjoint(seeds) for nodes in sets)


def incidence(sets):
    members = np.array([node for nodes in sets for node in nodes], np.int32)
    sizes = np.array(list(map(len, sets)), np.int32)
    return coverage.Incidence.of(members, sizes, 8)


@given(families, st.integers(1, 8))
def test_lazy_greedy_is_plain_greedy(sets, k):
    picks = []
    for _ in range(k):
        picks.append(max((v for v in range(8) if v not in picks), key=lambda v: covered(sets, [*picks, v])))
    assert coverage.lazy_greedy(incidence(sets), k, np.arange(8), np.zeros(len(sets), bool)).tolist() == picks


@given(families, st.integers(1, 7))
def test_no_swap_improves_on_local_search(sets, k):
    found = set(coverage.local_search(incidence(sets), np.arange(k), k, np.arange(8), 100, GO))
    rivals = [found - {old} | {new} for old in found for new in range(8)] + [range(k)]
    assert len(found) == k
    assert covered(sets, found) == max(covered(sets, seeds) for seeds in rivals)


@given(families, st.integers(1, 5))
def test_the_bound_is_above_the_best_coverage(sets, k):
    best = max(covered(sets, seeds) for seeds in combinations(range(8), k))
    assert best - 1e-9 <= bounds.coverage_bound(incidence(sets), np.arange(k), GO) <= len(sets)

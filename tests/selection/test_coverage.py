from itertools import combinations

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from fixmax.selection.covering import bounds, coverage
from fixmax.selection.menu import Menu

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
    assert (
        coverage.lazy_greedy(incidence(sets), Menu.plain(8, k), np.arange(8), np.zeros(len(sets), bool)).tolist()
        == picks
    )


@given(families, st.integers(1, 7))
def test_no_swap_improves_on_local_search(sets, k):
    found = set(coverage.local_search(incidence(sets), np.arange(k), Menu.plain(8, k), np.arange(8), 100, GO))
    rivals = [found - {old} | {new} for old in found for new in range(8)] + [range(k)]
    assert len(found) == k
    assert covered(sets, found) == max(covered(sets, seeds) for seeds in rivals)


@given(families, st.integers(1, 5))
def test_the_bound_is_above_the_best_coverage(sets, k):
    best = max(covered(sets, seeds) for seeds in combinations(range(8), k))
    assert best - 1e-9 <= bounds.coverage_bound(incidence(sets), np.arange(k), Menu.plain(8, k), GO) <= len(sets)


@given(families, st.lists(st.sampled_from([0.1, 0.2, 0.5, 1, 3]), min_size=8, max_size=8), st.sets(st.integers(2, 7)))
def test_under_constraints_greedy_keeps_its_guarantee_and_the_bound_holds(sets, costs, barred):
    is_candidate = ~np.isin(np.arange(8), [0, *barred])
    menu, pool = Menu(3.0, is_candidate, np.array(costs, float), np.array([0])), incidence(sets)
    nodes, none = np.flatnonzero(menu.is_open), np.zeros(len(sets), bool)
    choices = [each for size in range(8) for each in combinations(nodes, size) if sum(costs[v] for v in each) < 3.001]
    best, free = max(covered(sets, [0, *each]) for each in choices), covered(sets, [0])
    runs = [coverage.lazy_greedy(pool, menu, nodes, none, by_cost) for by_cost in (False, True)]
    assert max(covered(sets, [0, *run]) for run in runs) - free >= (1 - 1 / np.e) / 2 * (best - free)
    for run in runs:
        swapped = coverage.local_search(pool, run, menu, nodes, 10, GO)
        assert {tuple(sorted(run)), tuple(sorted(swapped))} <= set(choices)
        assert covered(sets, [0, *swapped]) >= covered(sets, [0, *run])
        assert bounds.coverage_bound(pool, swapped, menu, GO) >= best - 1e-9

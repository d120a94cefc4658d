import math

import networkx as nx
import numpy as np
import pytest
from graphs import assert_near, moran_fp
from twins import Twins

import fixmax
from fixmax.fixation.methods.dual import excursions, pilot
from fixmax.fixation.methods.dual.schedule import first_round
from fixmax.fixation.methods.dual.scorer import scorer_for
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.rules import RULES
from fixmax.fixation.model.starts import RandomSeeds
from fixmax.runtime.effort import Effort
from fixmax.runtime.streams import Stream

EFFORT = Effort(Stream(0), tol=0.002)


@pytest.fixture
def always(monkeypatch):
    monkeypatch.setattr(excursions, "CHEAP_EVENTS", 0)


def measured(network, seeds, r):
    process = Process(network, r)
    return excursions.excursions_of(process, [seeds], pilot.mixing_of(process, EFFORT), 1.0, EFFORT)


def test_a_random_mutant_takes_far_less_work_for_the_same_interval(monkeypatch):
    network = fixmax.load(nx.random_regular_graph(4, 600, seed=0))
    work = []
    for threshold in 0, math.inf:
        monkeypatch.setattr(excursions, "CHEAP_EVENTS", threshold)
        chains = scorer_for(Process(network, 1.2, RULES["birth-death"]), [RandomSeeds(1)], EFFORT)
        (found,) = chains.estimates()
        assert found.notice is None
        assert_near(found, moran_fp(600, 1, 1.2))
        work.append(chains.spent)
    assert work[0] < work[1] / 4


def test_seeds_on_an_island_that_seldom_fills_keep_their_caution_above(always):
    network = Twins((150, 5), ((1, 0.02), (1e-6, 30))).network()
    on_the_island, on_the_mainland = (measured(network, np.array(seeds), 1.6) for seeds in (range(150, 155), [0]))
    assert on_the_island.above[0] > 0.4 > 4 * on_the_mainland.above[0]


def test_seeds_on_an_island_that_seldom_empties_keep_their_caution_below(always):
    network = Twins((250, 12), ((1, 0.01), (1e-4, 20))).network()
    assert measured(network, np.arange(250, 262), 1.6).below[0] > 0.1


def test_a_small_dual_may_collapse_whole(always):
    found = measured(fixmax.load(nx.cycle_graph(40)), np.array([0]), 1.1)
    assert found.room_below(np.array([0.3])) == 0.3


def test_nothing_is_measured_below_one(always):
    assert measured(fixmax.load(nx.cycle_graph(40)), np.array([0]), 0.9) is excursions.UNMEASURED


def test_only_long_chains_start_few():
    assert [first_round(events) for events in (1e3, 2e7, 4e7, 1e10)] == [32, 32, 16, 8]

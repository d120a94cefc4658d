"""Where the guide misleads, no narrow interval comes of it."""

import networkx as nx
import numpy as np
import pytest
from graphs import assert_near, complete_graph_fp
from twins import Twins, twins_unsolved
from verification import guided
from verification.tally import far_off

import fixmax
from fixmax.fixation.choice import rare
from fixmax.fixation.methods.ensembles.sampler import EnsembleSampler
from fixmax.fixation.methods.guided import sampler
from fixmax.fixation.methods.guided.groups import Groups
from fixmax.fixation.methods.guided.guide import pulls_of
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.starts import EveryNode
from fixmax.runtime.effort import Effort
from fixmax.runtime.streams import Stream
from fixmax.runtime.time_limit import TimeLimit

pytestmark = pytest.mark.usefixtures("brief_runs")

LAYERS = Twins((10, 2, 10), np.roll(np.eye(3), 1, axis=1))
PATH = Twins((8, 2, 2, 8), np.eye(4, k=1) + np.eye(4, k=-1))
MISLEADING = [
    (LAYERS, (5, 2, 0), 1e-6),
    (LAYERS, (4, 2, 5), 1e-3),
    (LAYERS, (4, 2, 5), 0.01),
    (PATH, (4, 2, 0, 0), 1e-4),
]


def estimate(twins, counts, r, method="auto", **options):
    return fixmax.fixation_probability(twins.network(), twins.seeds(counts), r, method, **options), twins.fp(r)[counts]


@pytest.mark.parametrize(("twins", "counts", "r"), MISLEADING)
def test_guided_runs_give_only_a_lower_bound(twins, counts, r):
    found, truth = estimate(twins, counts, r, "guided")
    assert 0 < found.low < truth < found.high
    assert "only a lower bound" in found.notice
    assert str(found).startswith("fp is between")
    assert "between 0.0000 " not in str(found)


@pytest.mark.parametrize(("twins", "counts", "r"), MISLEADING[:3])
@twins_unsolved()
def test_auto_turns_to_chains_where_they_see_the_value(twins, counts, r):
    found, truth = estimate(twins, counts, r)
    assert (found.method, found.notice) == ("dual", None)
    assert_near(found, truth)


@twins_unsolved()
def test_auto_solves_what_chains_cannot_see():
    found, truth = estimate(Twins((8, 2, 2, 7), PATH.weights), (2, 1, 0, 0), 1e-4)
    assert (found.method, found.notice) == ("exact", None)
    assert found.value == pytest.approx(truth, rel=1e-5)


@twins_unsolved()
def test_past_the_solver_that_is_a_range():
    found, truth = estimate(Twins((12, 2, 2, 12), PATH.weights), (2, 1, 0, 0), 1e-4)
    assert 0 < found.low < truth < found.high < 0.002
    assert "only a lower bound" in found.notice


def test_a_round_that_is_cut_short_gives_no_high_end(monkeypatch):
    usual = Groups.run
    reasons = [None]

    def cut_short(self, starts, *arguments):
        logs = usual(self, starts[:10], *arguments)
        if len(starts) > 10:
            reasons.append("The time limit ran out")
        return logs

    monkeypatch.setattr(Groups, "run", cut_short)
    monkeypatch.setattr("fixmax.runtime.time_limit.TimeLimit.ended", lambda _: reasons[-1])
    found = fixmax.fixation_probability(nx.complete_graph(30), [0], 0.6, "guided")
    assert found.low < complete_graph_fp(30, 1, 0.6)
    assert found.high == pytest.approx(1 / 30)


@pytest.mark.parametrize("is_costly", [False, True])
def test_guides_that_disagree_give_no_high_end(monkeypatch, is_costly):
    weights = 1 - np.eye(20)
    if is_costly:  # only the weak edge then calls for a second guide
        monkeypatch.setattr(sampler, "_CHECK_EVENTS", 1)
        weights[1, 2] = 1e-4
    usual = Groups.run
    guides = []

    def low_under_the_first_guide(self, *arguments):
        return usual(self, *arguments) - 0.25 * (self.pulls is guides[0])

    monkeypatch.setattr(Groups, "run", low_under_the_first_guide)
    monkeypatch.setattr(sampler, "leaning_to_sources", lambda _, pulls: guides.append(pulls) or 0.8 * pulls)
    found = fixmax.fixation_probability(weights, [0], 0.6, "guided")
    assert "two guides disagree" in found.notice
    assert found.high == pytest.approx(1 / 20, rel=0.01)


@pytest.mark.parametrize("weight", [1e-4, 1e-5, 1e-6])
def test_near_certainty_the_margin_allows_for_a_rare_loss(weight):
    """The one resident has a weak edge into a core, which it seldom takes, and then mostly keeps."""
    twins = Twins((5, 1), ((1, 1), (weight, 0)))
    for rng in range(5):
        found, truth = estimate(twins, (5, 0), 0.7, "guided", rng=rng)
        assert found.low <= truth <= found.high


@pytest.mark.parametrize("r", [np.arange(0.5, 1.5, 0.1)[5], 1 - 1e-15, 1 + 2e-16])
@pytest.mark.parametrize("rule", ["death-birth", "birth-death"])
def test_a_bias_within_rounding_of_one(r, rule):
    network = fixmax.load(nx.barabasi_albert_graph(26, 2, seed=0))
    options = {"rule": rule, "tol": 0.05}
    neutral = fixmax.fixation_probability(network, [0], 1, rule=rule).value
    method = "guided" if r < 1 else "local"
    assert r != 1
    assert_near(fixmax.fixation_probability(network, [0], r, **options), neutral)
    assert_near(fixmax.fixation_probability(network, [0], 1, method, node_bias={3: r}, **options), neutral)
    assert len(fixmax.choose_seeds(network, 2, r, "greedy", **options)) == 2


def test_a_small_part_of_the_layered_suite():
    assert far_off(list(guided.layered_trials("directed layers", cases=6, seed=0))) == 0


def test_the_fallback_guide_does_not_overflow_on_a_hub():
    process = Process(fixmax.load(nx.star_graph(5000)), 0.5)
    out_of_time = Effort(Stream(0), time_limit=TimeLimit(deadline=0))
    groups = Groups(process, pulls_of(process, out_of_time))
    assert np.isfinite(groups.layout.tables.rates.factors).all()


def test_chains_that_stand_in_say_that_they_miss_the_relative_tolerance(monkeypatch):
    monkeypatch.setattr(EnsembleSampler, "estimates", lambda self: [None] * self.process.n)
    process = Process(fixmax.load(nx.karate_club_graph()), 0.9)
    found = rare.ensembles(process, EveryNode(34), Effort(Stream(0), tol=0.01, rtol=1e-4))
    assert all("only --tol is met" in estimate.notice for estimate in found)


def test_runs_that_the_spare_work_cannot_pay_for_give_a_lower_bound():
    process = Process(fixmax.load(nx.complete_graph(60)), 0.7)
    effort = Effort(Stream(0), rtol=0.2, spare_events=1e4)
    (found,) = sampler.estimates(process, [np.array([0])], effort)
    assert complete_graph_fp(60, 1, 0.7) / 100 < found.low < complete_graph_fp(60, 1, 0.7)
    assert found.high == pytest.approx(1 / 60)
    assert "give --rtol" in found.notice

import math

import networkx as nx
import numpy as np
import pytest
from graphs import assert_near, complete_graph_fp, cycle_fp, random_digraph
from verification import coverage

import fixmax
from fixmax.fixation.choice import turns
from fixmax.fixation.choice.weighing import Turn, weigh
from fixmax.fixation.methods.local import forecast
from fixmax.fixation.methods.local import runs as local_runs
from fixmax.fixation.methods.local import sampler as local
from fixmax.fixation.methods.local.plan import LocalPlan, first_plan
from fixmax.fixation.methods.local.stages import Survival, Tally
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.rules import RULES
from fixmax.fixation.shared.sampling import Stop, TooCostly
from fixmax.runtime import clock
from fixmax.runtime.effort import Effort
from fixmax.runtime.streams import Stream
from fixmax.runtime.time_limit import TimeLimit


@pytest.mark.parametrize("r", [1.2, 30])
def test_runs_to_the_end_fix_as_often_as_the_exact_solver_says(r):
    process, runs = Process(random_digraph(7, 5), r), 40_000
    everything = np.array([local_runs.tables_of(process).masses.sum()])
    tally = local_runs.run(process, np.array([2]), everything, local_runs.NO_PROBE, runs, 10, Effort(Stream(0)))
    truth = fixmax.fixation_probability(process.network, [2], r).value
    assert abs(tally.reached[0] / runs - truth) < 4 * math.sqrt(truth * (1 - truth) / runs)


@pytest.mark.parametrize(
    ("graph", "r", "truth"),
    [(nx.complete_graph(300), 1.5, complete_graph_fp(300, 1, 1.5)), (nx.cycle_graph(100), 2, cycle_fp(100, 2))],
)
def test_closed_forms_on_any_threads(graph, r, truth):
    one, two = (fixmax.fixation_probability(graph, [0], r, "local", tol=0.01, threads=threads) for threads in (1, 2))
    assert one == two
    assert (one.method, one.notice, one.reach <= 0.01) == ("local", None, True)
    assert_near(one, truth)


def test_a_weak_edge_gives_a_wide_interval_and_says_why():
    graph, values = coverage.weak_edge(1e-12)
    found = fixmax.fixation_probability(graph, range(6), 2, "local", tol=0.05)
    assert found.low <= values(2)[tuple(range(6))] <= found.high
    assert "weak edge" in found.notice


def test_no_time_gives_a_wide_interval():
    found = fixmax.fixation_probability(nx.cycle_graph(100), [0], 2, "local", max_seconds=1e-6)
    assert found.low <= cycle_fp(100, 2) <= found.high
    assert "time limit" in found.notice


def test_the_product_of_two_intervals_covers():
    rng, held = np.random.default_rng(0), []
    for _ in range(1000):
        reached, kept = rng.binomial(2000, 0.05) / 2000, rng.binomial(60, 0.9) / 60
        low, high = Survival(reached, kept, kept).interval(2000, 60)
        held.append(low <= 0.045 <= high)
    assert 0.95 <= np.mean(held) < 1


def test_the_method_is_refused_below_one():
    with pytest.raises(fixmax.InputError, match="for r above 1"):
        fixmax.fixation_probability(nx.path_graph(4), [0], 0.9, "local")


def test_auto_runs_locally_where_the_dual_is_large_and_agrees_with_it(monkeypatch):
    network = fixmax.load(nx.barabasi_albert_graph(5000, 3, seed=0))
    monkeypatch.setattr(turns, "_CHEAPER_THAN_PROBES", 0)
    one, two = (fixmax.fixation_probability(network, [4000], 1.5, tol=0.01, threads=threads) for threads in (1, 2))
    assert (one.method, one) == ("local", two)
    dual = fixmax.fixation_probability(network, [4000], 1.5, "dual", tol=0.01)
    assert abs(one.value - dual.value) < 2 * math.hypot(one.reach, dual.reach)
    assert fixmax.fixation_probability(network, range(100), 1.001, tol=0.01).method == "dual"


def test_a_probe_that_lingers_in_a_trap_gets_longer_before_runs_get_higher():
    weights = np.ones((62, 62))  # weights[v, u] lets u copy v
    weights[:60, 60:], weights[60:, :60] = 0.02 / 60, 0.01 * 30
    np.fill_diagonal(weights, 0)
    process = Process(fixmax.load(weights), 2)
    plan = LocalPlan(top=0.4, duration=15.0, size=40.0, merges=False)
    estimator = local.LocalRuns(process, np.array([0]), plan, Effort(Stream(0), tol=0.02))
    estimator.balancings_left = 0
    found = estimator.estimate(math.inf)
    assert estimator.plan.duration > plan.duration
    assert (estimator.plan.top, found.notice) == (plan.top, None)
    forward = fixmax.fixation_probability(process.network, [0], 2, "forward", tol=0.02)
    assert abs(found.value - forward.value) < 2 * math.hypot(found.reach, forward.reach)


def test_a_pilot_that_overruns_gives_up_only_if_the_work_itself_is_too_much():
    process, effort = Process(fixmax.load(nx.complete_graph(300)), 1.5), Effort(Stream(0), tol=0.05)
    unlimited = local.LocalRuns(process, np.array([0]), first_plan(process, effort), effort)
    unlimited.estimate(math.inf)
    (found,) = local.by_probes(process, [np.array([0])], effort, 2 * unlimited.spent)
    assert_near(found, complete_graph_fp(300, 1, 1.5), width=0.1)
    with pytest.raises(TooCostly):
        local.by_probes(process, [np.array([0])], effort, unlimited.spent / 100)


@pytest.mark.parametrize(("spent", "tol", "raised"), [(400, 0.05, True), (600, 0.05, False), (600, 0.01, True)])
def test_past_half_the_spare_events_only_the_absolute_tolerance_raises_a_pilots_plan(spent, tol, raised):
    effort = Effort(Stream(0), tol=tol, rtol=0.1, spare_events=1000)
    estimator = local.LocalRuns(Process(random_digraph(7, 5), 2), np.array([0]), LocalPlan(0.1, 1.0, 5.0), effort)
    estimator.spent = spent
    a_gap_of_one_percent = Tally(1000, np.array([20]), np.array([400]), sure=10, possible=20)
    assert estimator._raise_plan(a_gap_of_one_percent) == raised


def test_a_hub_that_is_a_mutant_for_an_instant_costs_few_events():
    """Under the Moran process, a leaf of a star of n wins the hub about n times before anything else happens."""
    process = Process(fixmax.load(nx.star_graph(1000)), 1.1, RULES["birth-death"])
    two_leaves = np.array([1.9 * local_runs.tables_of(process).masses[1]], np.int64)
    tally = local_runs.run(process, np.array([1]), two_leaves, local_runs.NO_PROBE, 400, 0.0, Effort(Stream(0)))
    assert tally.cost < 30 * 1000
    assert tally.reached[0] / 400 == pytest.approx(1.1**2 / (1 + 1.1**2), abs=0.1)


@pytest.mark.parametrize(("leaves", "urns"), [(20, 2), (300, 3)])
def test_a_hub_in_a_later_urn_acts_at_its_true_rate(leaves, urns):
    process, runs = Process(fixmax.load(nx.star_graph(leaves)), 3.0), 40_000
    tables = local_runs.tables_of(process)
    assert len(tables.urn_starts) - 1 == urns
    everything = np.array([tables.masses.sum()])
    tally = local_runs.run(process, np.array([0]), everything, local_runs.NO_PROBE, runs, 10, Effort(Stream(0)))
    truth = fixmax.fixation_probability(process.network, [0], 3, "exact").value
    assert abs(tally.reached[0] / runs - truth) < 4 * math.sqrt(truth * (1 - truth) / runs)


def test_under_a_short_time_limit_auto_takes_local_runs(monkeypatch):
    monkeypatch.setattr(forecast, "events_of_first_round", lambda *_: 1e15)
    process = Process(fixmax.load(nx.barabasi_albert_graph(300, 3, seed=0)), 1.5)
    limited = Effort(Stream(0), time_limit=TimeLimit(1, clock.now() + 100))
    assert forecast.dual_events(process, [np.array([0])], limited) == math.inf
    assert forecast.dual_events(process, [np.array([0])], Effort(Stream(0))) < math.inf


def test_under_a_short_time_limit_local_runs_are_not_given_up_for_flips(monkeypatch):
    """A limit can cut the trials of the plan short, and the dual then seems neither to spread nor to merge."""
    monkeypatch.setattr(turns, "dual_events", lambda *_: math.inf)
    monkeypatch.setattr(turns, "first_plan", lambda *_: LocalPlan(1.0, 1.0, 1.0, merges=False))
    monkeypatch.setattr(turns, "LARGE_GRAPH", 0)
    monkeypatch.setattr(turns.flips, "likely_events", lambda *_: 1.0)
    process = Process(fixmax.load(nx.complete_graph(200)), 1.5)
    rivals = [(local.estimates, turns.of_local_runs)]
    (found,) = weigh(rivals, None, process, [np.array([0])], Effort(Stream(0), tol=0.05))
    assert (found.method, found.notice) == ("local", None)


def test_a_trial_that_was_given_up_still_answers_if_the_time_ends_before_the_chains_do(monkeypatch):
    def give_up(sampler, allowance):
        sampler.draw(sampler.first)
        return Stop.TOO_COSTLY

    def run_out_of_time(process, sets, effort):
        monkeypatch.setattr(clock, "now", lambda: effort.time_limit.deadline)
        return [fixmax.Estimate(0.5, 0.0, 1.0, "dual", "The time limit ran out after 0 chains.")]

    monkeypatch.setattr(local, "sample", give_up)
    effort = Effort(Stream(0), time_limit=TimeLimit(deadline=clock.now() + 1000))
    process = Process(fixmax.load(nx.complete_graph(200)), 1.5)
    (found,) = weigh([(local.estimates, lambda *_: [Turn(1e12)])], run_out_of_time, process, [np.array([0])], effort)
    assert found.method == "local"
    assert 0.1 < found.low < complete_graph_fp(200, 1, 1.5) < found.high < 0.6
    assert "time limit ran out" in found.notice

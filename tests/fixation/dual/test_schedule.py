from hypothesis import given
from hypothesis import strategies as st

from fixmax.fixation.methods.dual.pilot import Mixing
from fixmax.fixation.methods.dual.schedule import look_spacing, scoring_schedule
from fixmax.fixation.shared.intervals import UNSEEN
from fixmax.fixation.shared.sampling import Sampler

times, sizes, advantages = st.floats(1, 1e5), st.floats(1, 1e5), st.floats(1, 1e6)


def mixing(memory, size):
    return Mixing(True, 3 * memory, memory, size, 3 * memory * size)


@given(times, sizes, advantages, st.floats(1e-6, 0.5))
def test_a_chain_is_watched_for_longer_than_it_is_burnt_in(memory, size, advantage, tol):
    schedule = scoring_schedule(mixing(memory, size), look_spacing(mixing(memory, size), advantage, 1), tol)
    assert schedule.samples * schedule.spacing >= 1.999 * schedule.burn_in == 1.999 * (3 * memory)


@given(times, sizes, advantages)
def test_larger_sets_and_stronger_biases_are_looked_at_more_often(memory, size, advantage):
    usual = look_spacing(mixing(memory, size), advantage, 1)
    assert look_spacing(mixing(memory, 2 * size), advantage, 1) <= usual
    assert look_spacing(mixing(memory, size), 2 * advantage, 1) <= usual


def test_the_first_chains_are_long_enough_to_rule_out_rare_states():
    quick = mixing(50, 10)
    assert UNSEEN / (Sampler.first * quick.blocks(scoring_schedule(quick, look_spacing(quick, 1.1, 1), 0.002))) <= 0.002

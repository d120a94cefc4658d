import numpy as np
from graphs import random_digraph
from scipy import stats

from fixmax.fixation.exact.table import steps_table
from fixmax.fixation.forward.runs import simulate
from fixmax.fixation.process import Process
from fixmax.runtime.budget import Budget
from fixmax.runtime.streams import Stream


def test_the_mean_steps_of_the_forward_kernel():
    network = random_digraph(6, 4)
    steps = simulate(Process(network, 30.0), np.array([1]), Stream(0).seeds(50_000), Budget(2)).steps
    assert abs(steps.mean() - steps_table(Process(network, 30.0))[2]) < 4 * stats.sem(steps)

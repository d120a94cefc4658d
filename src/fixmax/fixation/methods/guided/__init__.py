"""Guided runs: importance sampling of a fixation probability (fp) that is too small for plain simulation.

**The problem.** Each node holds a mutant or a resident, and nodes copy each other until one type holds them all. fp is
the chance that this is the mutants, who start on the *seeds*. If their fitness r is below 1, fp may be 1e-50, and no
plain run of the process would ever show it.

**The idea.** Steer each run so that it always fixes, and give it a *weight* that makes up for the steering.

- A *flip* changes the type of one node. Its *true rate* q is given by the update rule.
- The *guide* is a number θ > 0 for each node, its *pull*: roughly, how much a mutant there helps towards fixation.
- The *level* Θ of a set of mutants is the sum of their pulls. Its *promise* is h = e^Θ - 1. The promise is the guide's
  guess at the fp of that set, up to a constant factor.
- A *guided run* makes each flip at the *guided rate* q · h(after) / h(before). So gains become likelier and losses
  rarer. It never dies out, since the empty set has no promise.
- Each flip multiplies the run's weight by R̃ / R. Here R̃ is the sum of the guided rates of all flips that were possible,
  and R the sum of their true rates.

A flip's true chance over its guided chance is R̃ / R · h(before) / h(after). Along a run, the promises cancel but for
the first and the last. So under any guide

    fp = (the mean weight) / h(all nodes),  if each run starts with the weight h(seeds).

Under a perfect guide R̃ = R, and no weight ever changes. The worse the guide, the more uneven they become.

**Groups.** Runs are made in *groups*. The runs of a group climb from one level to the next together, and are
*resampled* when their weights have grown uneven: light runs are replaced by copies of heavy ones. One group gives one
unbiased estimate. The interval comes from the spread between independent groups.

**The danger.** The mean weight may be carried by runs so rare that none is seen. The others then agree on a value that
is far too low. There are three guards. If any of them is not satisfied, the runs give only a lower bound, and the
interval reaches up to fp at r = 1.

1. *Spread.* Groups are made larger until their estimates lie close together.
2. *Misfit.* Flips at which R̃ is far above R show that the guide is wrong. Two thresholds apply, one after the other.
   A single flip counts only if the ratio is above ``kernels._MISFIT_RATIO``, and then adds its excess over 1 to its
   run's *misfit*. The ratio is R̃ / R without two effects that show on any graph: the push away from extinction, and
   the last few residents.
   The guide is *poor* if the mean misfit of a run is above ``groups._MOST_MISFIT``. The misfit is only a warning sign,
   and never changes a weight.
3. *A second guide.* Where that is cheap, runs under other pulls must not give a clearly higher value.

**Other terms.** ``choice/__init__.py`` explains the *dual* and π, and ``sampling.py`` the *events* in which all work is
counted. The dual is simulated here only to choose the pulls. The *advantage* is that of the fitter type, here 1 / r.
A node copies its *parents*. Under *death-birth*, the default rule, a random node picks one in proportion to the edge's
weight times the parent's fitness. A ``Word`` is an unsigned 64-bit integer: a generator's state, or an index.

Read the files in this order:

- ``sampler.py`` is the way in. It draws groups, applies the three guards, and makes the interval.
- ``guide.py`` chooses the pulls.
- ``groups.py`` prepares groups, runs them on threads, and keeps count of their work and misfit.
- ``kernels.py`` is one group, compiled: the flips, the weights, the misfit and the resampling.
- ``flips/rates.py`` keeps the rates of a run up to date, and draws the next flip. It is bookkeeping, for speed.
- ``placement.py`` gives each run its first mutants, which takes some care if the seeds are random.
"""

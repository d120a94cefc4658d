"""The step that checks one topic of the paper's theory."""

from dataclasses import asdict

from fixmax.pipeline.job import Job, step, write_json
from fixmax.pipeline.outdated import remove_what_follows
from fixmax.runtime.blas import one_blas_thread
from fixmax.runtime.streams import Stream
from fixmax.theory import absorption, any_slope, duality, limits, structure, two_stars, weak_bias
from fixmax.theory.finding import Results
from fixmax.theory.suite import Suite

_TOPICS = {
    "structure": structure.check,
    "absorption_times": absorption.check,
    "weak_selection": weak_bias.check,
    "slope": any_slope.check,
    "vertex_cover_limit": limits.check,
    "two_stars": lambda suite: Results([], two_stars.curves()),
    "duality": lambda suite: Results([duality.dual_identity(suite)]),
}


@step
def check_theory(job: Job) -> None:
    remove_what_follows("theory", job.output.results)
    suite = Suite(job.params.nodes, Stream.of(job.params.random_seed).child("theory"))
    with one_blas_thread():
        write_json({topic: asdict(_TOPICS[topic](suite)) for topic in job.params.topics}, job.output.results)

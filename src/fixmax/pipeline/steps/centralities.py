"""The step that has a standard library rank the nodes again."""

import numpy as np
import pandas as pd

from fixmax.io.stored import open_network
from fixmax.pipeline.job import Job, read_json, step
from fixmax.reporting.tables import write_csv
from fixmax.theory import standard_rankings


@step
def check_heuristics(job: Job) -> None:
    # On a graph that is not strongly connected, graph-tool's closeness is another quantity than ours and networkx's.
    library = standard_rankings.NetworkX() if job.params.whole_graph else standard_rankings.installed_library()
    rows = []
    for name, graph, ranked in zip(job.params.networks, job.input.networks, job.input.rankings, strict=True):
        rankings = {heuristic: np.array(nodes) for heuristic, nodes in read_json(ranked).items()}
        comparisons = standard_rankings.compare(open_network(graph), job.params.convention, rankings, library)
        for heuristic, found in comparisons.items():
            rows.append([name, heuristic, library.name, found.outcome, found.detail])
    write_csv(pd.DataFrame(rows, columns=["network", "heuristic", "library", "outcome", "detail"]), job.output.table)

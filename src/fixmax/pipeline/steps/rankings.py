"""The step that chooses seeds by the user's own rankings."""

from fixmax.api.constraints import menus_of
from fixmax.api.rankings import seeds_by_rankings
from fixmax.errors import naming_file
from fixmax.io.loading import network_of, read_graph
from fixmax.notices import inform, withheld
from fixmax.pipeline.job import Job, read_json, step, write_json
from fixmax.pipeline.steps.constraints import menu_options
from fixmax.pipeline.steps.networks import reading_options


@step
def ranking_seeds(job: Job) -> None:
    """The graph is read again, as the prepared one has forgotten its demes and the nodes that were cut off."""
    options = reading_options(job)
    with withheld():  # preparing it has said all this
        network = network_of(read_graph(job.input.graph, options), options, inform)
        menus = menus_of(network, job.params.budgets, **menu_options(read_json(job.input.constraints), network))
    with naming_file(f"The network {job.wildcards.network!r}"):
        seeds = seeds_by_rankings(job.params.rankings, network, network, menus)
    chosen = [
        {"budget": menu.spend, "strategy": name, "seeds": list(map(str, network.labels_of(nodes)))}
        for (menu, name), nodes in seeds.items()
    ]
    write_json(chosen, job.output.seeds)

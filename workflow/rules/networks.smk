# The user's own files may be refused. So they are read first, with no core left for work that would then be wasted.
FIRST = 2
READING = {
    "spec": lambda wildcards: catalogue.without_rankings(SPECS[wildcards.network]),
    "budgets": BUDGETS,
    "whole_graph": HAS_HORIZON,
}


rule fetch:
    output:
        archive=f"{OUT}/networks/{{network}}.csv.zip",
        origin=f"{OUT}/networks/{{network}}.origin.json",
    log:
        f"{OUT}/logs/fetch/{{network}}/fetch.log",
    priority: FIRST
    localrule: True
    threads: cores_for_reading
    resources:
        mem_mb=growing(1000),
        runtime=growing(30),
    params:
        source=lambda wildcards: SPECS[wildcards.network]["source"],
        ask_direction=lambda wildcards: SPECS[wildcards.network]["directed"] is None,
    run:
        networks.fetch(locals())


rule prepare:
    input:
        unpack(graph_source),
        node_files=node_files,
    output:
        network=f"{OUT}/networks/{{network}}.npz",
        summary=f"{OUT}/networks/{{network}}.summary.json",
        constraints=f"{OUT}/networks/{{network}}.constraints.json",
        names=f"{OUT}/networks/{{network}}.names.json",
    log:
        f"{OUT}/logs/prepare/{{network}}/prepare.log",
    priority: FIRST
    threads: cores_for_reading
    resources:
        mem_mb=growing(1500),
        runtime=growing(10),
    params:
        **READING,
        campaign=CAMPAIGN,
        contents=contents(graph_file, node_files),
        code=source_digest("networks"),
    run:
        networks.prepare(locals())

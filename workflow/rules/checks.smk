# Independent checks of the experiment.
REFERENCE = reference_files("provenance.json", "tables/fixation.csv")


rule simulate_forward:
    input:
        network=rules.prepare.output.network,
        constraints=rules.prepare.output.constraints,
        seeds=rules.greedy_seeds.output.greedy,
    output:
        rows=f"{OUT}/jobs/{{network}}/{{r}}/forward_{{shard}}.json",
    log:
        f"{OUT}/logs/simulate_forward/{{network}}/{{r}}/{{shard}}.log",
    priority: -1  # little waits for these, so they fill the cores while the figure is drawn
    resources:
        mem_mb=growing(800),
        runtime=growing(10),
    params:
        update_rule=config["rule"],
        horizon=HORIZON,
        runs=config["forward_runs"],
        shards=config["forward_shards"],
        random_seed=config["random_seed"],
        code=source_digest("sampling"),
    run:
        sampling.simulate_forward(locals())


rule compare_with_forward:
    input:
        shards=every_point(rules.simulate_forward.output.rows, shard=range(config["forward_shards"])),
        fixation=table("fixation"),
    output:
        table=captioned(table("forward")),
    log:
        f"{OUT}/logs/tables/compare_with_forward.log",
    localrule: True
    resources:
        mem_mb=growing(800),
        runtime=growing(5),
    params:
        code=source_digest("tables"),
    run:
        tables.compare_with_forward(locals())


rule check_heuristics:
    input:
        networks=every_network(rules.prepare.output.network),
        rankings=every_network(rules.heuristic_seeds.output.rankings),
    output:
        table=captioned(table("centrality_check")),
    log:
        f"{OUT}/logs/check_heuristics/all.log",
    priority: 1  # it is long, and should not be left for the end
    conda:
        ENVIRONMENT
    resources:
        mem_mb=growing(1500),
        runtime=growing(10),
    params:
        networks=network_names,
        convention=config["convention"],
        whole_graph=HAS_HORIZON,
        code=source_digest("centralities"),
    script:
        "../scripts/check_heuristics.py"


rule compare_with_reference:
    input:
        fixation=table("fixation"),
        reference=REFERENCE,
    output:
        table=captioned(table("reference_check")),
    log:
        f"{OUT}/logs/tables/compare_with_reference.log",
    localrule: True
    resources:
        mem_mb=growing(800),
        runtime=growing(5),
    params:
        config={key: config[key] for key in tables.COMPARED_KEYS},
        networks=list(SPECS),
        contents=list(map(file_digest, REFERENCE)),
        code=source_digest("tables"),
    run:
        tables.compare_with_reference(locals())

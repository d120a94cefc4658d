SAMPLING = {
    "update_rule": config["rule"],
    "horizon": HORIZON,
    "tolerance": config["tolerance"],
    "relative_tolerance": config["relative_tolerance"],
    "random_seed": config["random_seed"],
    "code": source_digest("sampling"),
}


rule heuristic_seeds:
    input:
        network=rules.prepare.output.network,
        constraints=rules.prepare.output.constraints,
    output:
        seeds=f"{OUT}/jobs/{{network}}/heuristic_seeds.json",
        rankings=f"{OUT}/jobs/{{network}}/rankings.json",
    log:
        f"{OUT}/logs/heuristic_seeds/{{network}}/all.log",
    resources:
        mem_mb=growing(1500),
        runtime=growing(30),
    params:
        strategies=[s for s in config["strategies"] if not STRATEGIES[s].bias_aware],
        convention=config["convention"],
        horizon=HORIZON,
        update_rule=config["rule"],
        budgets=BUDGETS,
        random_seed=config["random_seed"],
        code=source_digest("sampling"),
    run:
        sampling.heuristic_seeds(locals())


rule ranking_seeds:
    input:
        unpack(graph_source),
        rankings=ranking_files,
        constraints=rules.prepare.output.constraints,
    output:
        seeds=f"{OUT}/jobs/{{network}}/ranking_seeds.json",
    log:
        f"{OUT}/logs/ranking_seeds/{{network}}/all.log",
    priority: FIRST
    threads: cores_for_reading
    resources:
        mem_mb=growing(1500),
        runtime=growing(10),
    params:
        **READING,
        rankings=lambda wildcards: rankings_of(wildcards.network),
        contents=contents(graph_file, node_files, ranking_files),
        code=source_digest("rankings"),
    run:
        rankings.ranking_seeds(locals())


rule greedy_seeds:
    input:
        network=rules.prepare.output.network,
        constraints=rules.prepare.output.constraints,
    output:
        greedy=f"{OUT}/jobs/{{network}}/{{r}}/seeds_greedy.json",
        refined=f"{OUT}/jobs/{{network}}/{{r}}/seeds_refined.json",
    log:
        f"{OUT}/logs/greedy_seeds/{{network}}/{{r}}/all.log",
    resources:
        mem_mb=growing(2000),
        runtime=growing(10),
    params:
        **SAMPLING,
        budgets=BUDGETS,
    run:
        sampling.greedy_seeds(locals())


rule bias_aware_seeds:
    input:
        network=rules.prepare.output.network,
        constraints=rules.prepare.output.constraints,
    output:
        seeds=f"{OUT}/jobs/{{network}}/{{r}}/seeds_{{strategy}}.json",
    log:
        f"{OUT}/logs/bias_aware_seeds/{{network}}/{{r}}/{{strategy}}.log",
    wildcard_constraints:
        strategy="|".join(OTHER_SEARCHES),
    resources:
        mem_mb=growing(1500),
        runtime=growing(10),
    params:
        **SAMPLING,
        budgets=BUDGETS,
    run:
        sampling.bias_aware_seeds(locals())

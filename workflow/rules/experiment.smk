SAMPLING = {
    "update_rule": config["rule"],
    "horizon": HORIZON,
    "tolerance": config["tolerance"],
    "relative_tolerance": config["relative_tolerance"],
    "random_seed": config["random_seed"],
    "code": source_digest("sampling"),
}


rule centrality_seeds:
    input:
        network=rules.prepare.output.network,
        constraints=rules.prepare.output.constraints,
    output:
        seeds=f"{OUT}/jobs/{{network}}/centrality_seeds.json",
        rankings=f"{OUT}/jobs/{{network}}/rankings.json",
    log:
        f"{OUT}/logs/centrality_seeds/{{network}}/all.log",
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
        sampling.centrality_seeds(locals())


rule refine:
    input:
        network=rules.prepare.output.network,
        constraints=rules.prepare.output.constraints,
    output:
        greedy=f"{OUT}/jobs/{{network}}/{{r}}/seeds_greedy.json",
        refined=f"{OUT}/jobs/{{network}}/{{r}}/seeds_refined.json",
    log:
        f"{OUT}/logs/refine/{{network}}/{{r}}/all.log",
    resources:
        mem_mb=growing(2000),
        runtime=growing(10),
    params:
        **SAMPLING,
        budgets=BUDGETS,
    run:
        sampling.refine(locals())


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


rule evaluate_shard:
    input:
        network=rules.prepare.output.network,
        constraints=rules.prepare.output.constraints,
        seeds=seed_files,
    output:
        chains=f"{OUT}/jobs/{{network}}/{{r}}/chains_{{shard}}.npz",
    log:
        f"{OUT}/logs/evaluate_shard/{{network}}/{{r}}/{{shard}}.log",
    resources:
        mem_mb=growing(800),
        runtime=growing(10),
    params:
        **SAMPLING,
        strategies=config["strategies"],
        shards=config["evaluation_shards"],
    run:
        sampling.evaluate_shard(locals())


rule evaluate:
    input:
        network=rules.prepare.output.network,
        constraints=rules.prepare.output.constraints,
        seeds=seed_files,
        shards=evaluation_shards,
    output:
        rows=f"{OUT}/jobs/{{network}}/{{r}}/evaluation.json",
        refined=f"{OUT}/jobs/{{network}}/{{r}}/refined.json",
    log:
        f"{OUT}/logs/evaluate/{{network}}/{{r}}/all.log",
    resources:
        mem_mb=growing(800),
        runtime=growing(10),
    params:
        **SAMPLING,
        strategies=config["strategies"],
    run:
        sampling.evaluate(locals())


rule simulate_forward:
    input:
        network=rules.prepare.output.network,
        constraints=rules.prepare.output.constraints,
        seeds=rules.refine.output.greedy,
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


rule gather:
    input:
        evaluations=every_point(rules.evaluate.output.rows),
        refined=every_point(rules.evaluate.output.refined),
        networks=every_network(rules.prepare.output.summary),
        names=every_network(rules.prepare.output.names),
    output:
        fixation=captioned(table("fixation")),
        refined=captioned(table("refined")),
        networks=captioned(table("networks")),
        seeds=table("seeds"),
        typeset=typeset("fixation", "refined", "networks"),
    log:
        f"{OUT}/logs/tables/gather.log",
    localrule: True
    resources:
        mem_mb=growing(800),
        runtime=growing(5),
    params:
        networks=network_names,
        code=source_digest("tables"),
    run:
        tables.gather(locals())

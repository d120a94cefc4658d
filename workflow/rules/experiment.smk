SAMPLING = {
    "update_rule": config["rule"],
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
    log:
        f"{OUT}/logs/centrality_seeds/{{network}}/all.log",
    resources:
        mem_mb=growing(1500),
        runtime=growing(30),
    params:
        strategies=[s for s in config["strategies"] if not STRATEGIES[s].bias_aware],
        convention=config["convention"],
        update_rule=config["rule"],
        budget=config["budget"],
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
        budget=config["budget"],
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
        budget=config["budget"],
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
        networks=expand(rules.prepare.output.summary, network=NETWORKS),
        names=expand(rules.prepare.output.names, network=NETWORKS),
    output:
        fixation=captioned(table("fixation")),
        refined=captioned(table("refined")),
        networks=captioned(table("networks")),
        seeds=table("seeds"),
    log:
        f"{OUT}/logs/tables/gather.log",
    localrule: True
    resources:
        mem_mb=growing(800),
        runtime=growing(5),
    params:
        networks=NETWORKS,
        code=source_digest("tables"),
    run:
        tables.gather(locals())


rule gather_forward:
    input:
        shards=every_point(rules.simulate_forward.output.rows, shard=range(config["forward_shards"])),
        fixation=table("fixation"),
    output:
        table=captioned(table("forward")),
    log:
        f"{OUT}/logs/tables/gather_forward.log",
    localrule: True
    resources:
        mem_mb=growing(800),
        runtime=growing(5),
    params:
        code=source_digest("tables"),
    run:
        tables.gather_forward(locals())


rule require_forward_agreement:
    input:
        table=table("forward"),
    output:
        passed=touch(f"{OUT}/jobs/forward.passed"),
    log:
        f"{OUT}/logs/tables/require_forward_agreement.log",
    localrule: True
    resources:
        mem_mb=growing(800),
        runtime=growing(5),
    run:
        tables.require_forward_agreement(locals())


rule plot_heuristics:
    input:
        table=table("fixation"),
    output:
        figure("heuristics"),
    log:
        f"{OUT}/logs/figures/heuristics.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=growing(800),
        runtime=growing(5),
    params:
        titles={name: SPECS[name]["title"] for name in NETWORKS},
        missing=[SPECS[name]["title"] for name in MISSING],
        code=source_digest("figures"),
    script:
        "../scripts/plot_heuristics.py"


rule experiment:
    input:
        rules.gather.output,
        rules.plot_heuristics.output,
        rules.require_forward_agreement.output,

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


rule evaluate_rankings:
    input:
        network=rules.prepare.output.network,
        constraints=rules.prepare.output.constraints,
        seeds=rules.ranking_seeds.output.seeds,
    output:
        rows=f"{OUT}/jobs/{{network}}/{{r}}/rankings_evaluation.json",
    log:
        f"{OUT}/logs/evaluate_rankings/{{network}}/{{r}}/all.log",
    resources:
        mem_mb=growing(800),
        runtime=growing(10),
    params:
        **SAMPLING,
    run:
        sampling.evaluate_rankings(locals())


rule tabulate_fixation:
    input:
        evaluations=evaluations,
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
        f"{OUT}/logs/tables/tabulate_fixation.log",
    localrule: True
    resources:
        mem_mb=growing(800),
        runtime=growing(5),
    params:
        networks=network_names,
        code=source_digest("tables"),
    run:
        tables.tabulate_fixation(locals())

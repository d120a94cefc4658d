# Two independent checks of the experiment. Either fails the run if it disagrees.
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


rule check_centralities:
    input:
        networks=every_network(rules.prepare.output.network),
        rankings=every_network(rules.centrality_seeds.output.rankings),
    output:
        rows=f"{OUT}/jobs/centrality_check.json",
    log:
        f"{OUT}/logs/check_centralities/all.log",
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
        "../scripts/check_centralities.py"


rule gather_centrality_checks:
    input:
        rows=rules.check_centralities.output.rows,
    output:
        table=captioned(table("centrality_check")),
    log:
        f"{OUT}/logs/tables/gather_centrality_checks.log",
    localrule: True
    resources:
        mem_mb=growing(800),
        runtime=growing(5),
    params:
        code=source_digest("tables"),
    run:
        tables.gather_centrality_checks(locals())


rule require_standard_heuristics:
    input:
        table=table("centrality_check"),
    output:
        passed=touch(f"{OUT}/jobs/centralities.passed"),
    log:
        f"{OUT}/logs/tables/require_standard_heuristics.log",
    localrule: True
    resources:
        mem_mb=growing(800),
        runtime=growing(5),
    run:
        tables.require_standard_heuristics(locals())

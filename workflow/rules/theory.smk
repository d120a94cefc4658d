rule check_theory:
    output:
        results=f"{OUT}/jobs/theory_{{part}}.json",
    log:
        f"{OUT}/logs/check_theory/{{part}}.log",
    priority: 1  # these jobs are the longest, and their figures should not be left for the end
    conda:
        ENVIRONMENT
    resources:
        mem_mb=growing(1000),
        runtime=growing(10),
    params:
        topics=lambda wildcards: THEORY_JOBS[wildcards.part],
        nodes=config["theory_nodes"],
        random_seed=config["random_seed"],
        code=source_digest("theory"),
    script:
        "../scripts/check_theory.py"


rule gather_theory:
    input:
        theory=expand(rules.check_theory.output.results, part=THEORY_JOBS),
    output:
        tables=[table(name) for name in THEORY_FIGURES],
    log:
        f"{OUT}/logs/tables/gather_theory.log",
    priority: 1
    localrule: True
    resources:
        mem_mb=growing(800),
        runtime=growing(5),
    params:
        code=source_digest("tables"),
    run:
        tables.gather_theory(locals())


rule gather_claims:
    input:
        theory=expand(rules.check_theory.output.results, part=THEORY_JOBS),
        fixation=table("fixation"),
    output:
        claims=captioned(table("claims")),
        evidence=table("claim_evidence"),
    log:
        f"{OUT}/logs/tables/gather_claims.log",
    localrule: True
    resources:
        mem_mb=growing(800),
        runtime=growing(5),
    params:
        tolerance=config["tolerance"],
        random_seed=config["random_seed"],
        code=source_digest("tables"),
    run:
        tables.gather_claims(locals())


rule require_theory:
    input:
        claims=table("claims"),
    output:
        passed=touch(f"{OUT}/jobs/theory.passed"),
    log:
        f"{OUT}/logs/tables/require_theory.log",
    localrule: True
    resources:
        mem_mb=growing(800),
        runtime=growing(5),
    run:
        tables.require_theory(locals())


rule plot_theory:
    input:
        tables=rules.gather_theory.output.tables,
    output:
        [path for name in THEORY_FIGURES for path in figure(name)],
    log:
        f"{OUT}/logs/figures/theory.log",
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=growing(800),
        runtime=growing(5),
    params:
        code=source_digest("figures"),
    script:
        "../scripts/plot_theory.py"


rule theory:
    input:
        rules.gather_claims.output,
        rules.plot_theory.output,
        rules.require_theory.output,

THEOREM_FIGURES = ["two_stars", "absorption_times", "weak_selection", "vertex_cover_limit"]
# Topics that solve the same graphs share a job.
THEORY_JOBS = {
    "theorems": ["structure", "duality", *THEOREM_FIGURES],
    "any_graph": ["slope"],
}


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
        theory=results_on_topic,
    output:
        table=table("{topic}"),
    log:
        f"{OUT}/logs/tables/gather_{{topic}}.log",
    wildcard_constraints:
        topic="|".join([*THEOREM_FIGURES, "slope"]),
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
        typeset=typeset("claims"),
    log:
        f"{OUT}/logs/tables/gather_claims.log",
    localrule: True
    resources:
        mem_mb=growing(800),
        runtime=growing(5),
    params:
        departure=DEPARTURE,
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


rule gather_theorems:
    input:
        theory=expand(rules.check_theory.output.results, part="theorems"),
    output:
        table=captioned(table("theorems")),
        verdict=f"{OUT}/jobs/theorems.txt",
    log:
        f"{OUT}/logs/tables/gather_theorems.log",
    localrule: True
    resources:
        mem_mb=growing(800),
        runtime=growing(5),
    params:
        code=source_digest("tables"),
    run:
        tables.gather_theorems(locals())


rule require_theorems:
    input:
        claims=table("theorems"),
    output:
        passed=touch(f"{OUT}/jobs/theorems.passed"),
    log:
        f"{OUT}/logs/tables/require_theorems.log",
    localrule: True
    resources:
        mem_mb=growing(800),
        runtime=growing(5),
    run:
        tables.require_theory(locals())


rule plot_theory:
    input:
        tables=[table(name) for name in THEOREM_FIGURES],
    output:
        [path for name in THEOREM_FIGURES for path in figure(name)],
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


rule plot_slope:
    input:
        tables=[table("slope")],
    output:
        figure("slope"),
    log:
        f"{OUT}/logs/figures/slope.log",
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


rule theorems:
    input:
        rules.gather_theorems.output,
        rules.plot_theory.output,
        rules.require_theorems.output,


rule theory:
    input:
        rules.gather_claims.output,
        rules.plot_theory.output,
        rules.plot_slope.output,
        rules.require_theory.output,

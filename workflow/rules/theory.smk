THEOREM_FIGURES = ["two_stars", "absorption_times", "weak_selection", "vertex_cover_limit"]
THEORY = {"nodes": config["theory_nodes"], "random_seed": config["random_seed"], "code": source_digest("theory")}


rule check_theorems:
    output:
        findings=f"{OUT}/jobs/theorem_findings.json",
        curves=[table(name) for name in THEOREM_FIGURES],
        table=captioned(table("theorems")),
        verdict=f"{OUT}/jobs/theorems.txt",
    log:
        f"{OUT}/logs/check_theory/theorems.log",
    priority: 1  # these jobs are the longest, and their figures should not be left for the end
    conda:
        ENVIRONMENT
    resources:
        mem_mb=growing(1000),
        runtime=growing(10),
    params:
        **THEORY,
    script:
        "../scripts/check_theorems.py"


rule check_slope:
    output:
        findings=f"{OUT}/jobs/slope_findings.json",
        curves=[table("slope")],
    log:
        f"{OUT}/logs/check_theory/any_graph.log",
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=growing(1000),
        runtime=growing(10),
    params:
        **THEORY,
    script:
        "../scripts/check_slope.py"


rule judge_claims:
    input:
        theory=[rules.check_theorems.output.findings, rules.check_slope.output.findings],
        fixation=table("fixation"),
    output:
        claims=captioned(table("claims")),
        typeset=typeset("claims"),
    log:
        f"{OUT}/logs/tables/judge_claims.log",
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
        tables.judge_claims(locals())


rule plot_theorems:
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

EXPERIMENT_FIGURES = ["heuristics", "budgets"] if len(BUDGETS) > 1 else ["heuristics"]
DRAWING = {
    "titles": lambda wildcards: {name: SPECS[name]["title"] for name in network_names()},
    "with_costs": lambda wildcards: [name for name in network_names() if "costs" in SPECS[name]],
    "missing": lambda wildcards: list(missing_titles()),
    "code": source_digest("figures"),
}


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
        **DRAWING,
    script:
        "../scripts/plot_heuristics.py"


rule plot_budgets:
    input:
        table=table("fixation"),
    output:
        figure("budgets"),
    log:
        f"{OUT}/logs/figures/budgets.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=growing(800),
        runtime=growing(5),
    params:
        **DRAWING,
    script:
        "../scripts/plot_budgets.py"

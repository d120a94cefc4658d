rule score_reading:
    input:
        network=rules.prepare.output.network,
    output:
        rows=f"{OUT}/jobs/{{network}}/sensitivity/{{variant}}.json",
    log:
        f"{OUT}/logs/sensitivity/{{network}}/{{variant}}.log",
    resources:
        mem_mb=growing(1500),
        runtime=growing(20),
    params:
        biases=[float(r) for r in BIASES],
        update_rule=config["rule"],
        relative_tolerance=config["relative_tolerance"],
        tolerance=config["tolerance"],
        random_seed=config["random_seed"],
        code=source_digest("sensitivity"),
    run:
        sensitivity.score_reading(locals())


rule judge_readings:
    input:
        variants=sensitivity_variants,
    output:
        table=table("sensitivity"),
        readings=table("readings"),
        verdict=f"{OUT}/jobs/readings.txt",
    log:
        f"{OUT}/logs/sensitivity/judge.log",
    localrule: True
    resources:
        mem_mb=growing(800),
        runtime=growing(5),
    params:
        specs=paper_specs,
        departure=DEPARTURE,
        tolerance=config["tolerance"],
        random_seed=config["random_seed"],
        code=source_digest("sensitivity"),
    run:
        sensitivity.judge_readings(locals())


rule plot_sensitivity:
    input:
        table=table("sensitivity"),
    output:
        figure("sensitivity"),
    log:
        f"{OUT}/logs/sensitivity/plot.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=growing(800),
        runtime=growing(5),
    params:
        code=source_digest("figures"),
    script:
        "../scripts/plot_sensitivity.py"

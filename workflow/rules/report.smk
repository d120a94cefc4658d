# Forward runs check fp, which a run with a horizon does not estimate.
EXPERIMENT_CHECKS = ["centrality_check"] if HAS_HORIZON else ["forward", "centrality_check"]
EXPERIMENT = [
    *rules.tabulate_fixation.output,
    *(f"{OUT}/figures/{name}.{kind}" for name in EXPERIMENT_FIGURES for kind in ("png", "pdf")),
    *map(table, EXPERIMENT_CHECKS),
]
REPORTED_TABLES = ["fixation", "networks", "refined", "claims", *EXPERIMENT_CHECKS, "reference_check"]
STORED_READINGS = [] if DEPARTURE else reference_files("tables/readings.csv")
REPORTED_FIGURES = [*EXPERIMENT_FIGURES, *THEOREM_FIGURES, "slope"]


rule record_experiment:
    input:
        EXPERIMENT,
        networks=table("networks"),
    output:
        recorded=touch(f"{OUT}/jobs/experiment.recorded"),
    log:
        f"{OUT}/logs/record_experiment.log",
    localrule: True
    resources:
        mem_mb=growing(800),
        runtime=growing(5),
    params:
        config=dict(config),
        code=source_digest("report"),
    run:
        writing.record_experiment(locals())


rule write_report:
    input:
        tables=[table(name) for name in REPORTED_TABLES],
        figures=[f"{OUT}/figures/{name}.png" for name in REPORTED_FIGURES],
        stored=STORED_READINGS,
    output:
        page=f"{OUT}/report.html",
        verdict=f"{OUT}/verdict.txt",
        provenance=f"{OUT}/provenance.json",
    log:
        f"{OUT}/logs/report.log",
    localrule: True
    resources:
        mem_mb=growing(800),
        runtime=growing(5),
    params:
        config=dict(config),
        missing=missing_titles,
        contents=list(map(file_digest, STORED_READINGS)),
        code=source_digest("report"),
    run:
        writing.write_report(locals())

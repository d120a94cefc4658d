# Forward runs check fp, which a run with a horizon does not estimate.
EXPERIMENT = [
    *rules.gather.output,
    *(path for name in EXPERIMENT_FIGURES for path in (f"{OUT}/figures/{name}.png", f"{OUT}/figures/{name}.pdf")),
    *([] if HAS_HORIZON else rules.require_forward_agreement.output),
    *rules.require_standard_heuristics.output,
]
REPORTED_TABLES = [
    "fixation",
    "networks",
    "refined",
    "claim_evidence",
    *([] if HAS_HORIZON else ["forward"]),
    "centrality_check",
    "reference_check",
]
REPORTED_FIGURES = [*EXPERIMENT_FIGURES, *THEOREM_FIGURES, "slope"]


rule compare_with_reference:
    input:
        fixation=table("fixation"),
        reference=reference_files(),
    output:
        table=captioned(table("reference_check")),
    log:
        f"{OUT}/logs/tables/compare_with_reference.log",
    localrule: True
    resources:
        mem_mb=growing(800),
        runtime=growing(5),
    params:
        config={key: config[key] for key in tables.COMPARED_KEYS},
        networks=list(SPECS),
        code=source_digest("tables"),
    run:
        tables.compare_with_reference(locals())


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


rule experiment:
    input:
        EXPERIMENT,
        rules.record_experiment.output,


rule write_report:
    input:
        tables=[table(name) for name in REPORTED_TABLES],
        figures=[f"{OUT}/figures/{name}.png" for name in REPORTED_FIGURES],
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
        code=source_digest("report"),
    run:
        writing.write_report(locals())


onstart:
    claim_results(Path(rules.write_report.output.page).parent)
    stop_idle_polling(workflow)


# Not `onsuccess`, which is skipped when the results are already up to date.
if is_main_process(workflow):
    atexit.register(announce_verdict, rules.write_report.output.page, rules.gather_theorems.output, Path.cwd())

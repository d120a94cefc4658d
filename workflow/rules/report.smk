MAIN_TABLES = ["fixation", "claims", "networks", "refined"]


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


rule typeset_tables:
    input:
        tables=[table(name) for name in MAIN_TABLES],
    output:
        markdown=[table(name, "md") for name in MAIN_TABLES],
        latex=[table(name, "tex") for name in MAIN_TABLES],
    log:
        f"{OUT}/logs/tables/typeset.log",
    localrule: True
    resources:
        mem_mb=growing(800),
        runtime=growing(5),
    params:
        code=source_digest("report"),
    run:
        writing.typeset_tables(locals())


rule write_report:
    input:
        tables=[table(name) for name in [*MAIN_TABLES, "claim_evidence", "forward", "reference_check"]],
        figures=[f"{OUT}/figures/{name}.png" for name in ["heuristics", *THEORY_FIGURES]],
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
        missing={SPECS[name]["title"]: why for name, why in MISSING.items()},
        code=source_digest("report"),
    run:
        writing.write_report(locals())


onstart:
    claim_results(Path(rules.write_report.output.page).parent)
    stop_idle_polling(workflow)


# Not `onsuccess`, which is skipped when the results are already up to date.
if workflow.is_main_process:
    atexit.register(announce_verdict, rules.write_report.output.page, Path.cwd())

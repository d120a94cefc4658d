THEORY_RESULTS = [*rules.judge_claims.output, *rules.plot_theorems.output, *rules.plot_slope.output]
RESULTS = {
    "all": [*EXPERIMENT, *THEORY_RESULTS, *rules.write_report.output],
    "experiment": [*EXPERIMENT, *rules.record_experiment.output],
    "theorems": [*rules.check_theorems.output, *rules.plot_theorems.output],
    "theory": THEORY_RESULTS,
}
# The tables in which a failed check fails the target.
CHECKS = {
    "all": [*EXPERIMENT_CHECKS, "claims"],
    "experiment": EXPERIMENT_CHECKS,
    "theorems": ["theorems"],
    "theory": ["claims"],
}


# It comes last, so that a failed check costs none of the results that explain it.
rule enforce_checks:
    input:
        results=lambda wildcards: RESULTS[wildcards.target],
        checks=lambda wildcards: list(map(table, CHECKS[wildcards.target])),
    output:
        passed=touch(f"{OUT}/jobs/{{target}}.passed"),
    log:
        f"{OUT}/logs/tables/enforce_{{target}}.log",
    wildcard_constraints:
        target="|".join(CHECKS),
    localrule: True
    resources:
        mem_mb=growing(800),
        runtime=growing(5),
    run:
        checks.enforce_checks(locals())


rule experiment:
    input:
        target("experiment"),


rule theorems:
    input:
        target("theorems"),


rule theory:
    input:
        target("theory"),


rule sensitivity:
    input:
        rules.judge_readings.output,
        rules.plot_sensitivity.output,


onstart:
    stop_idle_polling(workflow)


# Not `onsuccess`, which is skipped when the results are already up to date.
if is_main_process(workflow):
    verdicts = rules.write_report.output.page, rules.check_theorems.output, rules.judge_readings.output
    atexit.register(announce_verdict, *verdicts, Path.cwd())

from fixmax.pipeline.steps.theory import check_theory

check_theory(snakemake)

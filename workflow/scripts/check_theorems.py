from fixmax.pipeline.steps.theory import check_theorems

check_theorems(snakemake)

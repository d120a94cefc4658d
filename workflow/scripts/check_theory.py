from fixmax.pipeline.theory import check_theory

check_theory(snakemake)

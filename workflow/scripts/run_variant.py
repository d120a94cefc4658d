from fixmax.pipeline.sensitivity import run_variant

run_variant(snakemake)

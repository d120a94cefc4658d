from fixmax.pipeline.networks import prepare

prepare(snakemake)

"""What the workflow's jobs do. A step takes Snakemake's view of a job, and nothing here imports Snakemake."""

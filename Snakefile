# The workflow is in workflow/, where Snakemake's catalog and its modules look for it.
include: "workflow/Snakefile"

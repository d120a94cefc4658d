# The workflow is in workflow/, where Snakemake's catalog and its modules look for it.
include: "workflow/Snakefile"


# An included file cannot set the default target.
rule default:
    default_target: True
    input:
        rules.all.input,

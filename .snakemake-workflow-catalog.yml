usage:
  mandatory-flags:
    desc: >-
      The rules import the library, so install it beside Snakemake first, with `pip install .` in a clone.
      Short jobs are fastest as threads.
    flags: "--force-use-threads"
  software-stack-deployment:
    conda: false # one environment, environment.yml, holds Snakemake and the library together
    singularity: false
    singularity+conda: false
  report: true

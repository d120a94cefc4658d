usage:
  mandatory-flags:
    desc: >-
      The rules import the library, so install it beside Snakemake first, with `pip install .` in a clone.
      Short jobs are fastest as threads.
    flags: "--force-use-threads"
  software-stack-deployment:
    conda: true # the scripts then run in environment.yml, where graph-tool checks the heuristics
    apptainer: false
    apptainer+conda: false
  report: true

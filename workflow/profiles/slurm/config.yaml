# snakemake --workflow-profile slurm [--default-resources slurm_partition=NAME slurm_account=NAME]
# Memory and run time are set in the rules, and double with each retry. Downloads and tables are local rules.
executor: slurm
jobs: 100
cores: 4 # the most that one SLURM job asks for
local-cores: 2
retries: 2
latency-wait: 60
slurm-init-seconds-before-status-checks: 10

set-threads:
  evaluate_shard: 4
  run_variant: 4

# A SLURM job takes seconds to start, which is longer than most of these run.
groups:
  prepare: networks
  centrality_seeds: networks
  evaluate: scoring
  simulate_forward: simulating
  refine: refining
group-components:
  scoring: 10
  simulating: 20
  refining: 4
# A group's jobs take turns, and its request is sized for that: see rules/groups.smk.
set-resource-scopes:
  turn: local

# See the default profile for these.
force-use-threads: true
scheduler: greedy
rerun-incomplete: true
keep-going: true
nolock: true

# snakemake --workflow-profile workflow/profiles/slurm [--default-resources slurm_partition=NAME slurm_account=NAME]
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
  score_reading: 4
  # On one machine these take every core if the config has files of the user's own: see rules/networks.smk.
  fetch: 1
  prepare: 1
  ranking_seeds: 1

# A SLURM job takes seconds to start, which is longer than most of these run.
groups:
  prepare: networks
  heuristic_seeds: networks
  evaluate: scoring
  evaluate_rankings: scoring
  simulate_forward: simulating
  greedy_seeds: refining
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

# The paper's experiment under the Moran process. Other keys come from config.yaml.
name: birth_death
rule: birth-death
tolerance: 0.005
forward_runs: 200

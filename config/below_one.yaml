# The paper's experiment for a trait that is disfavoured. Other keys come from config.yaml.
name: below_one
biases: [0.5, 0.9, 1]
relative_tolerance: 1
forward_runs: 200

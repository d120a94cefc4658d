# The paper's experiment for a trait that is disfavoured. Other keys come from config.yaml.
name: below_one
biases: [0.95, 0.97, 0.98, 0.99, 1]
relative_tolerance: 0.3
forward_runs: 200

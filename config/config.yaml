# The paper's experiment. README.md in this folder explains every key.
config_version: 1
name: paper
networks: [elegans, polblogs, twitter, wiki]
strict: false
rule: death-birth
budget: 5%
biases: [1, 1.002, 1.005, 1.01, 1.02, 1.05, 1.1, 1.2, 1.5, 2]
horizon: null
commit: false
noise: 0
opposed_hubs: 0
strategies: [degree, strength, temperature, pagerank, eigenvector, betweenness, closeness, greedy]
convention: outgoing
tolerance: 0.002
relative_tolerance: null
random_seed: 2022
evaluation_shards: 1
forward_runs: 1000
forward_shards: 2
theory_nodes: 7

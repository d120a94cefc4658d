# Every rule of the default target, roughly, on the two bundled networks. Other keys come from config.yaml.
name: quick
networks: [elegans, polblogs]
biases: [1, 1.02, 1.1]
tolerance: 0.01
evaluation_shards: 2
forward_runs: 200
theory_nodes: 5

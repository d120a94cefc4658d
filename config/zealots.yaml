# The paper's comparison for ten committed nodes, against a rival who holds the ten of highest degree. The value is the
# share of the whole network in the long run. Other keys come from config.yaml.
name: zealots
commit: true
opposed_hubs: 10
budget: 10
biases: [1, 1.05]
strategies: [degree, strength, temperature, pagerank, betweenness, closeness, greedy]

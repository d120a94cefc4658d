# The paper's comparison on the whole networks, for the share of mutants at a given time. Other keys come from config.yaml.
name: horizon
horizon: 10
budget: 10
biases: [1, 1.05, 1.2]
# Eigenvector centrality is left out, since none of the four is strongly connected.
strategies: [degree, strength, temperature, pagerank, betweenness, closeness, greedy]

# A config of version 1 that uses every key. Never update it: later releases must read it as it is.
config_version: 1
name: stored
networks:
  - elegans
  - polblogs
  - name: own
    source: own.csv
    title: My own
    directed: true
    weight: trust
    reverse: true
    fingerprint: wl1-98feb21bfefa6f2c
    credit: Ann and Bo
  - {name: plain, source: own.csv, directed: false, weight: null}
  - twitter
  - wiki
strict: false
budget: 50%
biases: [0.9, 1, 1.05]
strategies: [degree, temperature, pagerank, eigenvector, betweenness, closeness, betweenness-sampled,
             closeness-sampled, random, neutral, greedy, exhaustive, refined]
convention: incoming
tolerance: 0.02
random_seed: 7
evaluation_shards: 2
forward_runs: 100
forward_shards: 2
theory_nodes: 4

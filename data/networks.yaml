# The paper names its networks only as Elegans, Polblogs, Twitter and Wiki. The Netzschleuder entries are inferred.
# A fingerprint is that of the largest strongly connected component, with the weights, and edges as stored.
elegans:
  title: Elegans
  source: ns:celegansneural
  directed: true
  weight: value
  labels: index
  fingerprint: wl1-a23b602548e49b1f
  credit: White et al. 1986; Watts and Strogatz 1998
polblogs:
  title: Polblogs
  source: ns:polblogs
  directed: true
  weight: null
  labels: index
  fingerprint: wl1-0a8e115e01807e91
  credit: Adamic and Glance 2005
twitter:
  title: Twitter
  source: ns:twitter
  directed: true
  weight: null
  labels: index
  fingerprint: wl1-6e12750a438f3114
  credit: De Choudhury et al. 2010
wiki:
  title: Wiki
  source: ns:wiki_science
  directed: false
  weight: CosineSimilarity
  labels: index
  fingerprint: wl1-227034c74bdc17e3
  credit: Calderone 2020

cores: all
# Sampling jobs take about a second, as does starting Python and numba. So they run as threads of this
# process, which their kernels do not block.
force-use-threads: true
scheduler: greedy
rerun-incomplete: true
# A failed check should not cost the report that explains it.
keep-going: true
# Snakemake's lock outlives a killed run and blocks the next one. The workflow takes a lock that does not.
nolock: true

cores: all
# Sampling jobs take about a second, as does starting Python and numba. So they run as threads of this
# process, which their kernels do not block.
force-use-threads: true
scheduler: greedy
rerun-incomplete: true

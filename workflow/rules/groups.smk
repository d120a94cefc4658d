from fixmax.pipeline.running.snakemake_internals import is_main_process, take_turns_in_groups

# The SLURM plugin runs a group's jobs one after another, but Snakemake sizes the group as if they ran side by side.
# If each job takes the only turn there is, the group asks for its largest job's CPUs and memory, and for all their time.
# The slurm profile switches this on by giving each SLURM job a turn of its own. It could not set the rest, as a user's
# --resources, --set-resources or --default-resources replaces the profile's.
if is_main_process(workflow):
    take_turns_in_groups(workflow)

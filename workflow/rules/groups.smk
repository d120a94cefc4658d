# The SLURM plugin runs a group's jobs one after another, but Snakemake sizes the group as if they ran side by side.
# If each job takes the only turn there is, the group asks for its largest job's CPUs and memory, and for all their time.
# The slurm profile switches this on by giving each SLURM job a turn of its own. It could not set the rest, as a user's
# --resources, --set-resources or --default-resources replaces the profile's.
def turns_taken(wildcards, rulename):
    return 0 if workflow.is_local(workflow.get_rule(rulename)) else 1


if workflow.is_main_process and workflow.resource_scopes.get("turn") == "local":
    workflow.register_resource("turn", 1)
    for each in workflow.rules:
        each.resources["turn"] = turns_taken

def growing(first):
    """A resource that doubles with each retry."""
    return lambda wildcards, attempt: first * 2 ** (attempt - 1)


def cores_for_reading(wildcards):
    has_own_files = not all(isinstance(network, str) for network in config["networks"])
    return workflow.cores if has_own_files else 1

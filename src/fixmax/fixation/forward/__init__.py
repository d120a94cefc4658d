"""The process run forwards, from the seeds."""

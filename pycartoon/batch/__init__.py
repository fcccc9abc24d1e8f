"""Many files: which output each gets, and running them in parallel."""

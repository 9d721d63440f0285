"""How a job runs and is measured: its threads, its progress bar, its work and its machine."""

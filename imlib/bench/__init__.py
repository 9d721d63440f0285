"""The benchmark: imlib beside its peers, and on ever larger networks."""

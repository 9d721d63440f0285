"""The algorithms that the papers compare themselves with."""

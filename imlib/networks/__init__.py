"""Graphs, the files they come from and the catalogue of named networks."""

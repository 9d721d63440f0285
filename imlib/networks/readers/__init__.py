"""Readers of network files and tables. `file.file_edges` leads to the others."""

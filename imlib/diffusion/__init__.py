"""The spreading models, and their simulation."""

"""A sample of the model as a covering problem: RR sets, worlds, the cover and the ceiling."""

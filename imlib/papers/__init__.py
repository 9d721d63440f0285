"""A folder for each paper: its chapter's code in `__init__.py`, its kernels and its own rivals."""

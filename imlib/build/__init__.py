"""Execute the notebooks and turn them into the site."""


class BuildError(RuntimeError):
    """A notebook or the site could not be built."""

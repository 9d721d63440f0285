"""What the chapters share: sweeps, comparisons, verdicts and exhibits."""

from imlib.selection import lookup
from imlib.study.claims import Mean
from imlib.study.page import findings, listing, plain
from imlib.study.results import Results
from imlib.study.study import Study

__all__ = ["Mean", "Results", "Study", "findings", "listing", "lookup", "plain"]

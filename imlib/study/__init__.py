"""What the chapters share: sweeps, comparisons, verdicts and exhibits."""

from imlib.selection import lookup
from imlib.study import bands
from imlib.study.intervals import Mean
from imlib.study.page import findings, listing, plain, span
from imlib.study.results import Results
from imlib.study.study import Study

__all__ = ["Mean", "Results", "Study", "bands", "findings", "listing", "lookup", "plain", "span"]

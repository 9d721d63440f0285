"""Influence maximization: load a network, choose seeds and estimate how far they spread."""

from imlib import moved
from imlib.checks import InputError
from imlib.comparison import compare, plot_comparison
from imlib.covering.ceiling import ceiling
from imlib.diffusion.history import cascade
from imlib.diffusion.models import IC, LT, SI, SIR, WeightedCascade
from imlib.diffusion.spread import reach, spread, spread_over_time
from imlib.interface import algorithm
from imlib.networks.graph import Graph
from imlib.networks.load import load
from imlib.networks.temporal import snapshots
from imlib.selection import algorithms, measure, select

moved.install()

__version__ = "0.2.0"
__all__ = [
    "IC",
    "LT",
    "SI",
    "SIR",
    "Graph",
    "InputError",
    "WeightedCascade",
    "algorithm",
    "algorithms",
    "cascade",
    "ceiling",
    "compare",
    "load",
    "measure",
    "plot_comparison",
    "reach",
    "select",
    "snapshots",
    "spread",
    "spread_over_time",
]

"""Influence maximization: load a network, choose seeds and estimate how far they spread."""

from imlib.checks import InputError
from imlib.diffusion.algorithm import algorithm
from imlib.diffusion.ceiling import ceiling
from imlib.diffusion.models import IC, LT, SI, SIR, WeightedCascade
from imlib.diffusion.spread import spread, spread_over_time
from imlib.networks.graph import Graph
from imlib.networks.load import load
from imlib.networks.temporal import snapshots
from imlib.selection import algorithms, measure, select

__version__ = "0.1.0"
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
    "ceiling",
    "load",
    "measure",
    "select",
    "snapshots",
    "spread",
    "spread_over_time",
]

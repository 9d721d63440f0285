"""A fixed sample for networks on which a cascade can take off.

There a few RR sets are huge. They fill the memory and say little, since any good seeds cover
them, while it is the small sets that tell good seeds apart. So the two kinds are sampled
separately: many small sets, and a few huge ones that each stand for many. This is stratified
sampling, and it estimates the same spread.
"""

import numpy as np

from imlib.checks import whole_number
from imlib.diffusion.cover import Cover
from imlib.diffusion.models import Model
from imlib.diffusion.sampling import MEMORY_MB, RRSample, fixed_sample, pilot_sample, room_for
from imlib.diffusion.tables import is_symmetric
from imlib.networks.graph import Graph

LARGEST_SMALL = 128
PILOT_COVERED = 1000
RUNS_PER_ROOT = 400  # at 10,000 runs, each node is the root of about 25 sets


def stratified_sample(
    graph: Graph,
    model: Model,
    k: int,
    runs: int,
    rng: np.random.Generator,
    memory_mb: float = MEMORY_MB,
) -> Cover:
    """Like `fixed_sample`, but in two strata if huge RR sets would take much of the memory."""
    covered = 5 * whole_number("runs", runs)
    if is_symmetric(graph, model) or covered <= PILOT_COVERED or graph.n_nodes <= LARGEST_SMALL:
        return fixed_sample(graph, model, k, runs, rng, memory_mb)
    pilot, share = pilot_sample(graph, model, k, PILOT_COVERED, rng, memory_mb / 2)
    if pilot.stored * covered / share > pilot.count * room_for(memory_mb) / 4:
        few = pilot.cover()
        hits = few.hits(few.greedy(k))[np.diff(few.sets.set_ptr) > LARGEST_SMALL]
        if np.count_nonzero(hits) > 0.9 * len(hits):
            count = max(covered / share, graph.n_nodes * runs / RUNS_PER_ROOT)
            small = RRSample(graph, model, rng, memory_mb / 2, LARGEST_SMALL).grow(count)
            return _joined(small, few)
    return fixed_sample(graph, model, k, runs, rng, memory_mb)


def _joined(small: RRSample, few: Cover) -> Cover:
    """The small sets, with the huge sets of `few` sharing the weight of those abandoned."""
    many, sizes = small.cover(), np.diff(few.sets.set_ptr)
    huge = sizes > LARGEST_SMALL
    shares = np.diff(np.linspace(0, small.abandoned, np.count_nonzero(huge) + 1).round())
    return Cover(
        many.n_nodes,
        np.concatenate([np.diff(many.sets.set_ptr), sizes[huge]]),
        np.concatenate([many.sets.members, few.sets.members[np.repeat(huge, sizes)]]),
        np.concatenate([many.sets.weight, shares]),
        many.scale,
    )

"""One layer of LAIM's recursion."""

import numpy as np

from imlib.arrays import Floats, Ints
from imlib.kernels.jit import kernel


@kernel
def next_layer(
    indptr: Ints,
    heads: Ints,
    chance: Floats,
    bounce: Floats,
    last: Floats,
    before: Floats,
    cutoff: float,
) -> Floats:
    """What each node gets from its neighbours' `last` layer, less what bounces back from it."""
    layer = np.zeros(len(last))
    for node in range(len(last)):
        total, own = 0.0, before[node]
        for arc in range(np.uint64(indptr[node]), np.uint64(indptr[node + 1])):
            passed = last[np.uint32(heads[arc])] - bounce[arc] * own
            total += chance[arc] * passed if passed > cutoff else 0.0
        layer[node] = total
    return layer

"""How much of a sample fits in memory."""

from imlib.checks import real_number

MEMORY_MB = 1024
# A member is stored as drawn and twice in the cover, 4 bytes each. A stored set has two
# members or more, and costs up to 32 bytes in sizes, pointers, weights, hits and prices.
BYTES_PER_MEMBER = 12 + 32 // 2
BUFFER_MEMBERS = 2**20
MOST_SETS = 2**31 - 64  # weights are 32-bit counts


def room_for(memory_mb: float) -> int:
    """How many members of sets fit in the budget."""
    return int(real_number("memory_mb", memory_mb, exclusive=True) * 2**20 / BYTES_PER_MEMBER)

"""How much memory the process uses, and how much it may."""

import os
import sys

MIB = 1 << 20


def resident() -> int | None:
    """The bytes of the process that are in memory now, where the system tells."""
    try:
        with open("/proc/self/statm", "rb") as stream:
            return int(stream.read().split()[1]) * os.sysconf("SC_PAGE_SIZE")
    except OSError:
        return None


def default_cap() -> int:
    """Half of what the machine and the process's limits allow."""
    if sys.platform == "win32":
        return 4096 * MIB
    import resource

    limits = [resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA)]
    physical = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return min(limit for limit in [*limits, physical] if limit != resource.RLIM_INFINITY) // 2

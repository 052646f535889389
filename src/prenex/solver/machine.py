"""The cores and the memory that the process may use, and the memory that it does."""

import os
import sys

MIB = 1 << 20


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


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

"""How much more memory this process can have, so that what cannot fit is refused at once."""

import math
import os
from contextlib import suppress
from pathlib import Path

from chainsim.core.errors import InputError

_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
_SMALL = 50_000_000  # bytes that are not worth asking about


def check_room(size: int, what: str) -> None:
    if size > _SMALL and size > (room := _room()):
        raise InputError(
            f"{what} need about {size / 1e9:,.1f} GB of memory, and there is room for "
            f"{max(room, 0) / 1e9:,.1f} GB; use fewer"
        )


def _room() -> float:
    """The least that the machine, a container and `ulimit` leave, as far as they tell."""
    mapped = resident = 0
    with suppress(OSError, ValueError):
        pages = Path("/proc/self/statm").read_text().split()[:2]
        mapped, resident = (int(count) * os.sysconf("SC_PAGE_SIZE") for count in pages)
    rooms = [math.inf]
    with suppress(AttributeError, OSError, ValueError):
        rooms.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") - resident)
    for file in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            rooms.append(int(Path(file).read_text()) - resident)
    with suppress(ImportError):
        import resource

        for kind in resource.RLIMIT_AS, resource.RLIMIT_DATA:
            if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                rooms.append(limit - mapped)
    return min(rooms)

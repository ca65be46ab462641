"""Keeping Python's garbage collector off books and networks, which are large and no garbage."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused(keeps_much: bool = False) -> Iterator[None]:
    """Pause it for some work. If that `keeps_much`, also spare it one scan of all that is new."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if keeps_much and not gc.get_freeze_count():  # a program's own freeze must stay
            # This moves everything to the oldest generation, without looking at it.
            gc.freeze()
            gc.unfreeze()
        if was_on:
            gc.enable()

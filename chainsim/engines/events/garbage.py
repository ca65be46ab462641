"""Keeping Python's garbage collector off the books, which are large and are not garbage."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused(keeps_much: bool) -> Iterator[None]:
    """Pause it for a run. If that `keeps_much`, also spare it one scan of all that is new."""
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

"""A pause in the search for garbage, which is slow among millions of objects and deaf to Ctrl-C."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

# So many new objects take the collector a tenth of a second to go through.
_MANY_OBJECTS = 1_000_000


@contextmanager
def without_collection() -> Iterator[None]:
    """Stop looking for garbage during work that makes many objects, and keeps them."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on and gc.get_count()[0] > _MANY_OBJECTS and not gc.get_freeze_count():
            # This files them all as old at once, so that the next collection passes them over.
            gc.freeze()
            gc.unfreeze()
        if was_on:
            gc.enable()

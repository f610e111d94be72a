"""Work in a process of its own, which can be stopped and has its own peak memory."""

import multiprocessing
import warnings


def run(function, *arguments, limit=None):
    """Give the function's result, or None if it takes more than `limit` seconds."""
    context = multiprocessing.get_context("spawn")
    with context.Pool(1, warnings.simplefilter, ("ignore",)) as pool:
        try:
            return pool.apply_async(function, arguments).get(limit)
        except multiprocessing.TimeoutError:
            return None

"""Warnings as text, for callers that report them beside a result."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def caught_warnings() -> Iterator[list[str]]:
    """A list that, once the block has ended, holds the message of each warning in it."""
    messages: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RuntimeWarning)
        yield messages
    messages.extend(str(warning.message) for warning in caught)

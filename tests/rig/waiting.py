"""Bounded waits. A test waits for an event; the limit only ends one that has already failed."""
import time

LIMIT = 20.0


class Deadline:
    def __init__(self, what, limit=LIMIT):
        self.what = what
        self.end = time.monotonic() + limit

    def left(self):
        """Seconds to go. Fails the test if there are none."""
        left = self.end - time.monotonic()
        if left <= 0:
            raise AssertionError(f"gave up waiting for {self.what}")
        return left


def until(what, probe):
    """Polls what announces itself in no other way, and returns its first true value."""
    deadline = Deadline(what)
    while not (value := probe()):
        time.sleep(min(0.005, deadline.left()))
    return value


def take(items, wanted):
    """Removes and returns the first item that is wanted, or returns None."""
    for at, item in enumerate(items):
        if wanted(item):
            return items.pop(at)
    return None

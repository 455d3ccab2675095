"""Keeps a thread from changing a scene or a mesh while another renders."""

from __future__ import annotations

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager


class ReadersAndWriter:
    """Any number of readers, or one writer. A writer that waits holds new readers back, so it cannot starve."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self._turn = threading.Lock()
        self._changed = threading.Condition(threading.Lock())
        self._readers = 0

    @contextmanager
    def reading(self) -> Iterator[None]:
        with self._turn, self._changed:
            self._readers += 1
        try:
            yield
        finally:
            with self._changed:
                self._readers -= 1
                self._changed.notify()

    @contextmanager
    def writing(self) -> Iterator[None]:
        with self._turn:
            self._wait_for_readers()
            yield

    def _wait_for_readers(self) -> None:
        with self._changed:
            self._changed.wait_for(lambda: not self._readers)

    def before_fork(self) -> None:
        """The child must not get anything that is half changed, or a lock that no thread will release."""
        self._turn.acquire()
        self._wait_for_readers()

    def after_fork(self) -> None:
        self._turn.release()


shared = ReadersAndWriter()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=shared.before_fork, after_in_parent=shared.after_fork, after_in_child=shared.reset)

"""The thread in which HiGHS is called, or waited for."""

from __future__ import annotations

import threading
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from queue import SimpleQueue
from typing import Any


class Worker(threading.Thread):
    """A thread that never ends, since HiGHS can deadlock on Windows when one that has called it does.

    One serves all runs. Another starts only while all are busy, so that no run waits for a cancelled one's solve.
    They are daemons, where an executor's threads would hold up the exit of QGIS.
    """

    def __init__(self) -> None:
        super().__init__(name="HiGHS", daemon=True)
        self._jobs: SimpleQueue[tuple[Callable[[], Any], Future[Any]]] = SimpleQueue()
        self.start()

    @classmethod
    def idle(cls) -> Worker:
        try:
            worker = _idle_workers.pop()
        except IndexError:
            return cls()
        # A forked process inherits the list without its threads.
        return worker if worker.is_alive() else cls.idle()

    def submit(self, work: Callable[[], Any]) -> Future[Any]:
        future: Future[Any] = Future()
        self._jobs.put((work, future))
        return future

    def run(self) -> None:
        while True:
            self._attend(*self._jobs.get())

    def _attend(self, work: Callable[[], Any], future: Future[Any]) -> None:
        try:
            answer = partial(future.set_result, work())
        except Exception as error:
            answer = partial(future.set_exception, error)
        # Idle before it answers, or the caller's next solve would start a second thread.
        _idle_workers.append(self)
        answer()


_idle_workers: list[Worker] = []

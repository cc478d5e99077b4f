"""Running independent jobs on the caller's executor, or one after another without one."""

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from hxreport.deadline import Deadline

T = TypeVar("T")

THREADS = 2
SWITCH_INTERVAL = 5e-4  # s that a thread back from compiled code may have to wait for the interpreter

Job = Callable[[Deadline], T]
"""Work that returns its best result by a deadline. It must be picklable: a `functools.partial` of a function."""


def width(executor: Executor | None) -> int:
    """How many jobs run at once. The standard pools do not say so in public; any other is taken to have every core."""
    return 1 if executor is None else int(getattr(executor, "_max_workers", None) or os.cpu_count() or 1)


@dataclass(frozen=True)
class Pool:
    """The caller's executor, or this process."""

    executor: Executor | None = None

    @property
    def width(self) -> int:
        return width(self.executor)

    def run(self, jobs: Sequence[Job[T]], deadline: Deadline, sizes: Sequence[float]) -> list[T]:
        """The results in order. The largest jobs start first, so that the cores finish together.

        Each gets, by its size, a share of the time that is left when it starts.
        """
        order, futures = sorted(range(len(jobs)), key=lambda k: -sizes[k]), {}
        for place, k in enumerate(order):
            waited_for = place < len(jobs) - self.width
            share = min(1.0, self.width * sizes[k] / sum(sizes[n] for n in order[place:])) if waited_for else 1.0
            futures[k] = submit(self.executor, partial(_run, jobs[k], deadline, share))
        return [futures[k].result() for k in range(len(jobs))]

    @contextmanager
    def or_threads(self) -> Iterator["Pool"]:
        """Without an executor, two threads. Only for jobs that use no solver and are mostly compiled code."""
        if self.executor is not None or (os.cpu_count() or 1) < THREADS:
            yield self
            return
        threads, usual = ThreadPoolExecutor(THREADS), sys.getswitchinterval()
        sys.setswitchinterval(min(usual, SWITCH_INTERVAL))
        try:
            yield Pool(threads)
        finally:
            threads.shutdown(cancel_futures=True)
            sys.setswitchinterval(usual)

    def start(self, job: Job[T], deadline: Deadline) -> Future[T]:
        return submit(self.executor, partial(job, deadline))


def submit(executor: Executor | None, job: Callable[[], T]) -> Future[T]:
    """Without an executor the job is done at once."""
    if executor is not None:
        return executor.submit(job)
    future: Future[T] = Future()
    future.set_result(job())
    return future


def _run(job: Job[T], deadline: Deadline, share: float) -> T:
    return job(deadline.share(share))

"""Spread jobs over an executor, and lose none of them to a worker that dies.

A lost job is sent again. One that is lost twice then runs with no other beside it, since a dying process
takes its whole pool along; only if it is lost there too does it count as failed.
"""

import math
import multiprocessing
from collections import Counter, deque
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, ThreadPoolExecutor
from functools import cached_property
from queue import Empty, SimpleQueue
from typing import Any, Self

import loky  # type: ignore[import-untyped]

from ..errors import InputError
from .ranges import whole
from .samples import Problem
from .workers import ONE_THREAD, Job, Outcome, described, ignore_interrupts, packed, run_jobs

BATCH_SECONDS = 0.2  # long enough to hide the cost of sending, short enough to lose little
START_SECONDS = 3.0  # about what processes need to start and import
MOST_PENDING = 256  # on an executor of unknown size
MAX_WORKERS = 1024
_LOSSES_IN_COMPANY, _MOST_LOSSES = 2, 3


def check_choice(executor: Executor | None, workers: int | None) -> None:
    if executor is not None and (workers is not None or not isinstance(executor, Executor)):
        raise InputError("give either a concurrent.futures.Executor or a number of workers")
    if workers is not None:
        whole("workers", workers, 1, MAX_WORKERS)


class Runner:
    """Runs jobs on ``executor``, or else in ``workers`` processes of its own; one worker is this process.

    With neither, it starts processes as soon as they would pay. ``seconds`` is a guess at one job's time.

    Attributes:
        notes: What the user should be warned of.
    """

    def __init__(
        self, problem: Problem, executor: Executor | None, workers: int | None, *, seconds: float
    ) -> None:
        self._problem, self._executor, self._workers, self._seconds = problem, executor, workers, seconds
        self._parcel: bytes | None = None
        self._pool: Any = None
        self._seconds_here = 0.0 if executor is not None or workers else START_SECONDS
        # The worker of another pool may not have children.
        if workers == 1 or (self._seconds_here and multiprocessing.current_process().daemon):
            self._seconds_here = math.inf
        self.notes: list[str] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._close_pool()

    def expect_longer(self, times: float) -> None:
        self._seconds *= times

    def run(self, jobs: Sequence[Job]) -> Generator[tuple[int, Outcome], None, None]:
        """Yield each job's index and outcome, as they finish."""
        waiting = deque(range(len(jobs)))
        while waiting and self._seconds * len(waiting) < self._seconds_here:
            (outcome,) = run_jobs(self._problem, [jobs[waiting[0]]])
            self._seconds, self._seconds_here = outcome.seconds, self._seconds_here - outcome.seconds
            yield waiting.popleft(), outcome
        if waiting:
            self._seconds_here = 0.0
            yield from self._spread(jobs, waiting)

    def _spread(self, jobs: Sequence[Job], waiting: deque[int]) -> Iterator[tuple[int, Outcome]]:
        suspects = deque[int]()
        losses = Counter[int]()
        pending: dict[Future, list[int]] = {}
        finished: SimpleQueue[Future] = SimpleQueue()
        try:
            while waiting or suspects or pending:
                while batch := self._next_batch(waiting, suspects, len(pending)):
                    future = self._submit([jobs[index] for index in batch])
                    pending[future] = batch
                    future.add_done_callback(finished.put)
                future = _next(finished)
                batch = pending.pop(future)
                if (error := CancelledError() if future.cancelled() else future.exception()) is None:
                    self._seconds = sum(outcome.seconds for outcome in future.result()) / len(batch)
                    yield from zip(batch, future.result(), strict=True)
                    continue
                losses.update(batch)
                for index in batch:
                    if losses[index] == _MOST_LOSSES:
                        reason = described(error).partition("\n")[0][:300]
                        yield index, Outcome(None, f"its worker was lost {_MOST_LOSSES} times ({reason})")
                    else:
                        (waiting if losses[index] < _LOSSES_IN_COMPANY else suspects).append(index)
        finally:
            if self._executor is not None:
                for future in pending:
                    future.cancel()

    def _next_batch(self, waiting: deque[int], suspects: deque[int], pending: int) -> list[int]:
        if not waiting:
            return [suspects.popleft()] if suspects and not pending else []
        room = MOST_PENDING if self._executor is not None else 2 * self._processes
        if pending >= room:
            return []
        size = min(int(BATCH_SECONDS / max(self._seconds, 1e-4)), len(waiting) // room)
        return [waiting.popleft() for _ in range(max(size, 1))]

    def _submit(self, jobs: list[Job]) -> Future:
        if self._executor is not None:
            problem = self._problem if isinstance(self._executor, ThreadPoolExecutor) else self._packed()
            try:
                return self._executor.submit(run_jobs, problem, jobs)
            except Exception as error:  # each kind of executor has its own for being broken or closed
                self.notes.append(f"the executor failed ({described(error)}); local processes did the rest")
                self._executor = None
        if self._pool is not None:
            try:
                return self._pool.submit(run_jobs, self._packed(), jobs)
            except BrokenExecutor:
                self._close_pool()
        # The standard pool would either fork threads or run the user's script again in every worker.
        parcel = self._packed()
        self._pool = loky.ProcessPoolExecutor(self._processes, initializer=ignore_interrupts, env=ONE_THREAD)
        return self._pool.submit(run_jobs, parcel, jobs)

    @cached_property
    def _processes(self) -> int:
        return self._workers or loky.cpu_count()

    def _packed(self) -> bytes:
        self._parcel = self._parcel or packed(self._problem)
        return self._parcel

    def _close_pool(self) -> None:
        if self._pool is not None:
            self._pool.shutdown(kill_workers=True)
            self._pool = None


def _next(finished: SimpleQueue[Future]) -> Future:
    while True:
        try:
            return finished.get(timeout=0.5)  # on Windows, Ctrl-C cannot break an endless wait
        except Empty:
            pass

"""Spread jobs over an executor, and lose none of them to a worker that dies.

A lost job is sent again. One that is lost twice then runs with no other beside it, since a dying process
takes its whole pool along; only if it is lost there too does it count as failed.
"""

from collections import Counter, deque
from collections.abc import Generator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, ThreadPoolExecutor
from queue import Empty, SimpleQueue
from typing import Any, Self

from ..errors import InputError
from .ranges import whole
from .samples import Problem
from .workers import ONE_THREAD, Job, Outcome, described, ignore_interrupts, packed, run_jobs

BATCH_SECONDS = 0.2  # long enough to hide the cost of sending, short enough to lose little
MOST_PENDING = 256  # on an executor of unknown size
MAX_WORKERS = 1024
_LOSSES_IN_COMPANY, _MOST_LOSSES = 2, 3


class Runner:
    """Runs jobs on ``executor``, or else in ``workers`` processes of its own; one worker is this process.

    Attributes:
        notes: What the user should be warned of.
    """

    def __init__(self, problem: Problem, executor: Executor | None, workers: int | None) -> None:
        if executor is not None and (workers is not None or not isinstance(executor, Executor)):
            raise InputError("give either a concurrent.futures.Executor or a number of workers")
        self._workers = None if workers is None else whole("workers", workers, 1, MAX_WORKERS)
        self._problem, self._executor = problem, executor
        self._parcel: bytes | None = None
        self._pool: Any = None
        self._seconds = BATCH_SECONDS
        self.notes: list[str] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._close_pool()

    def run(self, jobs: Sequence[Job]) -> Generator[tuple[int, Outcome], None, None]:
        """Yield each job's index and outcome, as they finish."""
        if self._workers == 1:
            for index, job in enumerate(jobs):
                yield index, run_jobs(self._problem, [job])[0]
            return
        waiting, suspects = deque(range(len(jobs))), deque[int]()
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
        room = MOST_PENDING if self._executor is not None else 2 * self._processes()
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
        from loky import ProcessPoolExecutor

        parcel = self._packed()
        self._pool = ProcessPoolExecutor(self._processes(), initializer=ignore_interrupts, env=ONE_THREAD)
        return self._pool.submit(run_jobs, parcel, jobs)

    def _processes(self) -> int:
        from loky import cpu_count

        return self._workers or cpu_count()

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

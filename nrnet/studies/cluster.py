"""An executor on a Dask cluster."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from fieldsolvers.checks import positive

from ..errors import InputError, warn


@contextmanager
def dask_executor(address: str, *, timeout: float = 10.0) -> Iterator[Executor]:
    """Connect to a running Dask scheduler, such as ``"tcp://host:8786"``, for the length of a ``with``.

    Its workers need the same nrnet installed, but none of the design's files. ``timeout`` is the seconds to
    wait for the scheduler.
    """
    if not isinstance(address, str) or not address.strip():  # Dask would start a cluster of its own
        raise InputError(f"a scheduler's address is text such as tcp://host:8786, not {address!r}")
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs the dask extra; add it with: pip install distributed") from None
    seconds = positive("timeout", timeout)
    try:
        client = Client(address, timeout=seconds, set_as_default=False)
    except Exception as error:  # Dask has many for a wrong address
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from error
    try:
        if not client.nthreads():
            warn(f"{address} has no workers yet; a study waits for one")
        yield client.get_executor(pure=False)
    finally:
        client.close()

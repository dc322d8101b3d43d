"""Independent pieces of work, on this machine's cores or on a Dask cluster."""

import logging
import operator
import os
import sys
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np

from .numerics import whole_number

JOBS, SCHEDULER = "LFRPS_JOBS", "LFRPS_SCHEDULER"  # environment variables: the defaults
_PATIENCE = 5  # seconds to wait for a scheduler; twice that for a first worker, 4 times for a new


class ClusterLost(RuntimeError):
    """The scheduler, or every worker, went away during a run."""


def entropy(seed: Any) -> tuple[int, ...]:
    """A seed as whole numbers. Each piece of work appends its own, and so has its own stream."""
    if seed is None:
        return (int(np.random.default_rng().integers(2**63)),)
    if isinstance(seed, np.random.Generator):
        return (int(seed.integers(2**63)),)
    parts = seed if isinstance(seed, tuple | list) else [seed]
    return tuple(whole_number("seed", part) for part in parts)


def stream(seed: tuple[int, ...], piece: int) -> np.random.Generator:
    return np.random.default_rng(np.random.SeedSequence(seed[0], spawn_key=(*seed[1:], piece)))


def workers(jobs: int | None) -> int:
    """How many cores to use: all by default, and for -1."""
    from joblib import cpu_count

    jobs = int(os.environ.get(JOBS) or -1) if jobs is None else jobs
    return cpu_count() if jobs == -1 else whole_number("jobs", jobs, least=1)


def run(
    function: Callable[..., Any],
    pieces: Sequence[tuple[Any, ...]],
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: str | None = None,
) -> list[Any]:
    """`function(*piece)` for each piece, in order. `progress` labels a progress bar."""
    from joblib import Parallel, delayed
    from tqdm import tqdm

    class Bar(tqdm):
        monitor_interval = 0  # it would need a thread, which a browser cannot start

    def collect(results: Iterator[Any]) -> list[Any]:
        pause = 0.1 if sys.stderr.isatty() else 2.0
        return list(Bar(results, progress, len(pieces), disable=not progress, mininterval=pause))

    if address := scheduler or os.environ.get(SCHEDULER):
        with cluster(address) as client:
            return collect(_remote(client, [partial(function, *piece) for piece in pieces]))
    # The kernels release the interpreter lock, so threads suffice and leave nothing behind.
    count = min(workers(jobs), len(pieces) or 1)
    try:
        pool = Parallel(count, prefer="threads", return_as="generator")
    except ValueError:  # the user has chosen a backend that gives all its results at the end
        pool = Parallel(count)
    return collect(pool(delayed(function)(*piece) for piece in pieces))


@contextmanager
def cluster(address: str) -> Iterator[Any]:
    """A Dask client with at least one worker, or a ValueError that says what is missing."""
    try:
        from distributed import Client
    except ImportError:
        raise ValueError("a scheduler needs Dask: install lfrps with its [dask] extra") from None
    try:
        client = Client(address, timeout=_PATIENCE, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ValueError(f"no Dask scheduler answers at {address}: {error}") from None
    log = logging.getLogger("distributed.client")
    was, log.disabled = log.disabled, True  # it tells of a lost scheduler in pages of tracebacks
    try:
        with client:
            try:
                client.wait_for_workers(1, timeout=2 * _PATIENCE)
            except TimeoutError:
                raise ValueError(f"the Dask scheduler at {address} has no workers") from None
            yield client
    finally:
        log.disabled = was


def _remote(client: Any, work: list[Callable[[], Any]]) -> Iterator[Any]:
    """Each result in turn. All work is done on the cluster, however few its workers."""
    address = client.scheduler.address
    try:
        futures = deque(client.map(operator.call, work, pure=False))
        while futures:
            try:
                yield futures[0].result(timeout=1)
                futures.popleft()
            except TimeoutError:
                _require_a_worker(client, address)
    except (CancelledError, OSError):
        raise ClusterLost(f"the Dask scheduler at {address} was lost during the run") from None


def _require_a_worker(client: Any, address: str) -> None:
    if client.nthreads():
        return
    wait = 4 * _PATIENCE
    print(f"lfrps: the cluster has no worker left; waiting {wait} s for one", file=sys.stderr)
    try:
        client.wait_for_workers(1, timeout=wait)
    except TimeoutError:
        raise ClusterLost(f"the Dask scheduler at {address} lost its last worker") from None
